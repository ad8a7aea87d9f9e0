"""The audit trail as a file. Both formats keep the hashed text exactly, so that a file verifies by itself."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, TextIO

from service.audit.chain import COLUMNS
from service.tables.formulas import guarded, unguarded
from service.values.documents import from_text, to_text

FORMATS = {"jsonl": "application/x-ndjson", "csv": "text/csv"}

_DETAILS = ',"details":'


def write(format_: str, entries: Iterable[Sequence[Any]]) -> Iterator[bytes]:
    remaining = iter(entries)
    if format_ == "csv":
        yield _csv([COLUMNS]).encode("utf-8-sig")
    while some := list(islice(remaining, 1000)):
        yield (_csv(some) if format_ == "csv" else "".join(map(_line, some))).encode()


def _line(entry: Sequence[Any]) -> str:
    return f"{to_text(dict(zip(COLUMNS[:-1], entry, strict=False)))[:-1]}{_DETAILS}{entry[-1]}}}\n"


def _csv(rows: Iterable[Sequence[Any]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([guarded(str(cell)) for cell in row] for row in rows)
    return buffer.getvalue()


def read(file: TextIO) -> Iterator[Sequence[Any]]:
    """The entries of an export in either format. Raises ``ValueError`` at a line that is not one."""
    first = file.readline()
    if first.lstrip().startswith("{"):
        for line in filter(str.strip, chain([first], file)):
            start, _, details = line.strip().partition(_DETAILS)
            fields = from_text(start + "}")
            if not details.endswith("}") or set(fields) != set(COLUMNS[:-1]):
                raise ValueError("a line does not have the fields of an entry")
            yield *(fields[name] for name in COLUMNS[:-1]), details[:-1]
    elif first.strip() == ",".join(COLUMNS):
        csv.field_size_limit(2**31 - 1)
        for sequence, *cells in filter(None, csv.reader(file)):
            yield int(sequence), *map(unguarded, cells)
    else:
        raise ValueError("it is not an export of the audit trail")
