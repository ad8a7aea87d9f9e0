"""Commands for users and tokens."""

import click

from service.accounts import sessions, tokens, users
from service.cli.common import operator, print_table
from service.context import ROLES
from service.settings import Settings
from service.storage import paging
from service.values.documents import timestamp
from service.values.fields import MAX_ID


@click.group()
def user() -> None:
    """Add, list and change users."""


@user.command("add")
@click.argument("name")
@click.option("--role", type=click.Choice(ROLES), required=True)
def add_user(name: str, role: str) -> None:
    """Add a user."""
    click.echo(f"Added {users.create(operator(), {'name': name, 'role': role})['name']} as {role}.")


@user.command("link")
@click.argument("name")
def password_link(name: str) -> None:
    """Print a one-time link with which a user sets their password."""
    click.echo(Settings.from_environment().default_url + sessions.issue_link(operator(), name))


@user.command("list")
def list_users() -> None:
    """List the users."""
    context = operator()
    print_table(paging.every_item(lambda query: users.search(context, query)), "name", "role", "active", "created_at")


@user.command("change")
@click.argument("name")
@click.option("--role", type=click.Choice(ROLES))
@click.option("--activate/--deactivate", "active", default=None, help="Deactivating revokes their tokens.")
@click.option("--reason", help="For the audit trail.")
def change_user(name: str, **fields: str | bool | None) -> None:
    """Change a user's role, or deactivate them."""
    changed = users.change(operator(), name, {key: value for key, value in fields.items() if value is not None}, "*")
    print_table([changed], "name", "role", "active")


@click.group()
def token() -> None:
    """Issue, list, expire and revoke API tokens."""


@token.command("issue")
@click.argument("name")
@click.option("--label", default="From the command line", help="What the token is for.")
@click.option("--expires", metavar="TIME", help="In ISO 8601. Never, unless stated.")
def issue_token(name: str, label: str, expires: str | None) -> None:
    """Print a new token for a user. This also replaces a lost administrator's token."""
    click.echo(tokens.issue(operator(), name, {"label": label, "expires_at": expires})["token"])


@token.command("list")
@click.argument("name")
def list_tokens(name: str) -> None:
    """List a user's tokens."""
    context = operator()
    found = paging.every_item(lambda query: tokens.search(context, name, query))
    print_table(found, "id", "label", "state", "created_at", "expires_at")


@token.command("expire")
@click.argument("name")
@click.argument("token_id", type=click.IntRange(1, MAX_ID))
@click.option("--at", metavar="TIME", help="In ISO 8601. Now, unless stated.")
def expire_token(name: str, token_id: int, at: str | None) -> None:
    """Bring a token's expiry forward."""
    print_table(
        [tokens.expire(operator(), name, token_id, {"expires_at": at or timestamp()})], "id", "state", "expires_at"
    )


@token.command("revoke")
@click.argument("name")
@click.argument("token_id", type=click.IntRange(1, MAX_ID))
def revoke_token(name: str, token_id: int) -> None:
    """Revoke a token."""
    tokens.revoke(operator(), name, token_id)
    click.echo(f"Token {token_id} is revoked.")
