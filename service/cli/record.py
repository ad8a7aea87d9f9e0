"""Commands that check the record."""

import codecs
from pathlib import Path

import click

from service.analyses import replaying
from service.audit import exports, links
from service.cli.common import operator
from service.oversight import trail
from service.upkeep import installation, verification
from service.values.documents import Document, from_text, to_text
from service.values.fields import load

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def _encoding(path: Path) -> str:
    """PowerShell's ``>`` writes UTF-16."""
    with path.open("rb") as file:
        return "utf-16" if file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"


@click.command()
def checkpoint() -> None:
    """Print a checkpoint of the audit trail, to keep elsewhere."""
    click.echo(to_text(trail.checkpoint(operator())))


@click.command()
@click.option("--checkpoint", "kept", type=FILE, help="A checkpoint taken earlier.")
@click.option("--file", "export", type=FILE, help="Verify this export, with no database.")
def verify(kept: Path | None, export: Path | None) -> None:
    """Verify the audit trail and all that it seals. Exits with 1 at a fault."""
    try:
        mark = load(links.CheckpointSchema(), from_text(kept.read_text(_encoding(kept)))) if kept else None
    except ValueError:
        raise click.ClickException(f"{kept} is not a checkpoint, which is JSON with a sequence and a hash.") from None
    if export:
        with export.open(encoding=_encoding(export), errors="replace", newline="") as file:
            print_verification(links.walk(exports.read(file), mark).report(mark))
    else:
        print_verification(verification.verify(operator(), {"checkpoint": mark}))


def print_verification(report: Document) -> None:
    if fault := report["fault"]:
        place = f", at entry {fault['sequence']}" if fault["sequence"] else ""
        raise click.ClickException(f"The record is NOT intact. First fault{place}: {fault['message']}")
    records = f" and {report['records']} sealed records" if report["records"] else ""
    click.echo("\n".join([f"Intact: {report['entries']} entries{records}.", *report["not_checked"]]))


@click.command()
def protect() -> None:
    """Put back the triggers that protect sealed rows, if any are gone. The audit trail records it."""
    names = installation.protect(operator())
    click.echo(f"Put back: {', '.join(names)}." if names else "Every trigger is in place.")


@click.command()
def replay() -> None:
    """Recalculate every saved version, as after an upgrade. Exits with 1 if any differs."""
    count = differing = 0
    for outcome in replaying.replay_all(operator()):
        count += 1
        if not outcome["matches"]:
            differing += 1
            click.echo(f"Analysis {outcome['id']}, version {outcome['version']} (saved with {outcome['saved_with']}):")
        for change in outcome["changes"]:
            click.echo(f"  {change['path']}: {change['from']} -> {change['to']}")
        for error in outcome["errors"]:
            click.echo(f"  now refused: {error['field']}: {error['message']}")
    click.echo(f"Versions replayed: {count}. Differing: {differing}.")
    click.get_current_context().exit(1 if differing else 0)
