"""Routes for users and tokens."""

from urllib.parse import quote

from flask import Response

from service.accounts import tokens, users
from service.api import http
from service.api.routing import PREFIX, Routes
from service.context import ROLES, Context
from service.storage.paging import PageQuerySchema
from service.values import replies as r
from service.values.documents import Document

api = Routes("Accounts", name="admin", token_id=2)

User = r.reply(
    "User",
    name=r.text(),
    role=r.one_of(ROLES),
    active=r.flag(),
    revision=r.integer(),
    created_at=r.text(),
    has_password=r.flag(),
)
Token = r.reply(
    "Token",
    id=r.integer(),
    label=r.text(),
    state=r.one_of(("active", "expired", "revoked")),
    created_at=r.text(),
    expires_at=r.text(null=True),
    revoked_at=r.text(null=True),
)


@api("GET", "/me", reply=User)
def get_own_account(context: Context) -> Document:
    """Whose token this is."""
    return users.me(context)


@api("GET", "/users", query=PageQuerySchema, reply=r.page_of(User))
def list_users(context: Context) -> Document:
    """List the users."""
    return users.search(context, http.query())


@api(
    "POST", "/users", body=users.NewUserSchema, example={"name": "cad-plugin", "role": "reader"}, reply=User, status=201
)
def add_user(context: Context) -> Response:
    """Add a user."""
    user = users.create(context, http.body())
    return http.json_response(user, 201, user["revision"], f"{PREFIX}/users/{quote(user['name'])}")


@api("GET", "/users/<name>", reply=User)
def get_user(context: Context, name: str) -> Response:
    """One user."""
    user = users.get(context, name)
    return http.json_response(user, revision=user["revision"])


@api("PATCH", "/users/<name>", body=users.UserChangeSchema, example={"active": True}, reply=User, headers=("If-Match",))
def change_user(context: Context, name: str) -> Response:
    """Change a user's role, or deactivate them. The last administrator stays."""
    user = users.change(context, name, http.body(), http.if_match())
    return http.json_response(user, revision=user["revision"])


@api("GET", "/users/<name>/tokens", query=PageQuerySchema, reply=r.page_of(Token))
def list_tokens(context: Context, name: str) -> Document:
    """A user's tokens, without their secrets."""
    return tokens.search(context, name, http.query())


@api(
    "POST",
    "/users/<name>/tokens",
    body=tokens.NewTokenSchema,
    example={"label": "CAD plug-in"},
    status=201,
    reply=r.reply("IssuedToken", Token, token=r.text("Shown this once.")),
)
def issue_token(context: Context, name: str) -> Document:
    """Issue a token."""
    return tokens.issue(context, name, http.body())


@api(
    "PATCH",
    "/users/<name>/tokens/<id:token_id>",
    body=tokens.TokenChangeSchema,
    example={"expires_at": "2030-01-01T00:00:00Z"},
    reply=Token,
)
def expire_token(context: Context, name: str, token_id: int) -> Document:
    """Bring a token's expiry forward."""
    return tokens.expire(context, name, token_id, http.body())


@api("DELETE", "/users/<name>/tokens/<id:token_id>", status=204)
def revoke_token(context: Context, name: str, token_id: int) -> Response:
    """Revoke a token. It stops at once."""
    tokens.revoke(context, name, token_id)
    return Response(status=204)
