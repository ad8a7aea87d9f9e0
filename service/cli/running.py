"""Commands that prepare and run the service."""

import shlex
from contextlib import closing
from functools import partial

import click

from service import __version__
from service.accounts import sessions
from service.errors import SetupError
from service.materials import seeding
from service.settings import Settings
from service.storage import fitness
from service.storage.database import Database
from service.storage.migrate import require_current
from service.upkeep import installation
from service.values.documents import to_text

_FIRST_CASE = {"material": "AISI 1040", "stresses": {"bending": {"mean": 30, "amplitude": 70}}}


def _prepare(settings: Settings, address: str) -> list[str]:
    """Make the database ready, and return what to tell the operator."""
    database = Database(settings.database_url)
    token = installation.prepare(database, settings.admin_token)
    lines = [f"  Database   {database}"]
    if kept := seeding.left_alone(database):
        lines += ["", "Of the starting catalog, these were left alone:", "", *(f"  {line}" for line in kept)]
    # A scripted set-up may never set a password, and must not get a new way in written to its log at every start.
    if (token or not settings.admin_token) and (link := sessions.first_link(database)):
        lines += [
            "",
            "To set the administrator's password and open the calculator, follow this once:",
            "",
            f"  {address}{link}",
        ]
    database.close()
    if token and not settings.admin_token:
        lines += ["", "The administrator's token, shown this once:", "", f"  {token}"]
    if token:
        bearer = "$FATIGUE_ADMIN_TOKEN" if settings.admin_token else token
        lines += [
            "",
            "Try it:",
            "",
            (
                f'  curl {address}/api/v1/calculations/safety-factor -H "Authorization: Bearer {bearer}" '
                f'-H "Content-Type: application/json" -d {shlex.quote(to_text(_FIRST_CASE))}'
            ),
        ]
    else:
        lines += ["", "For a new token: fatigue-service token issue admin"]
    return lines


def _on_standby(settings: Settings) -> list[str]:
    """What to tell the operator of a database that is read-only. It is served, as it may be promoted at any time."""
    with closing(Database(settings.database_url)) as database:
        if not fitness.is_read_only(database):
            return []
        try:
            require_current(database)
        except SetupError:
            raise SetupError(f"{database} is read-only, as a standby is, and so cannot be migrated.") from None
    advice = "It is read-only, as a standby is. Until it can be written, calculations and /readyz get 503."
    return [f"  Database   {database}", "", advice]


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes any free port.")
@click.option("--workers", type=click.IntRange(1, 64), default=2, show_default=True)
def serve(host: str, port: int, workers: int) -> None:
    """Migrate, seed, and serve."""
    try:
        from service.cli import server
    except ModuleNotFoundError as missing:
        advice = "On Windows, use the Docker image or WSL. The other commands do without it."
        raise SetupError(f"Serving needs gunicorn, and {missing.name} is not on this system. {advice}") from None
    from service.app import create_app

    settings, listener = Settings.from_environment(), server.listen(host, port)
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = settings.public_url or f"http://{shown}:{listener.getsockname()[1]}"
    lines = ["", f"fatigue-service {__version__}", "", f"  Address    {address}", f"  API docs   {address}/api/docs"]
    # Said before gunicorn starts, so that the token is not lost if it fails to. The port queues requests meanwhile.
    click.echo("\n".join([*lines, *(_on_standby(settings) or _prepare(settings, address)), ""]))
    server.run(partial(create_app, settings), listener, workers)


@click.command()
def migrate() -> None:
    """Migrate and seed, without serving."""
    settings = Settings.from_environment()
    click.echo("\n".join(["The database is ready.", "", *_prepare(settings, settings.default_url)]))
