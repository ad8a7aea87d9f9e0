"""Checking that a run of entries is an unbroken chain. Needs no database."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from service.audit.chain import GENESIS, entry_hash
from service.values.documents import Document
from service.values.fields import Integer, Nested, Schema, Text


class CheckpointSchema(Schema):
    sequence = Integer(1, 2**53, "Sequence", required=True)
    hash = Text(64, "Hash", required=True)


class VerifySchema(Schema):
    checkpoint = Nested(CheckpointSchema, allow_none=True)


NO_ENTRY = 0
"""The sequence of a fault that belongs to no entry."""


class Fault(NamedTuple):
    sequence: int
    code: str
    message: str


@dataclass
class Walk:
    entries: int
    fault: Fault | None

    def report(self, checkpoint: Document | None, records: int | None = None) -> Document:
        unchecked = [] if checkpoint else ["Without a checkpoint, a cut tail or a whole rewrite cannot be seen."]
        if checkpoint and self.entries > checkpoint["sequence"]:
            unchecked.append(
                f"A cut or a rewrite after entry {checkpoint['sequence']} needs a later checkpoint to be seen."
            )
        if records is None:
            unchecked.append("Versions, reviews and revisions were not compared with the chain.")
        return {
            "intact": self.fault is None,
            "entries": self.entries,
            "records": records or 0,
            "fault": self.fault._asdict() if self.fault else None,
            "checkpoint_checked": checkpoint is not None,
            "not_checked": unchecked,
        }


def walk(entries: Iterable[Sequence[Any]], checkpoint: Document | None) -> Walk:
    """Follow the chain from its first entry to its first fault."""
    count, previous = 0, GENESIS
    marked = checkpoint["sequence"] if checkpoint else None
    try:
        for sequence, time, actor, action, subject, stored, details in entries:
            if sequence != count + 1:
                return Walk(count, Fault(count + 1, "gap", f"Entry {count + 1} is missing: {sequence} stands there."))
            previous = entry_hash(previous, sequence, time, actor, action, subject, details)
            if stored != previous:
                return Walk(count, Fault(sequence, "altered", f"Entry {sequence} was altered or moved."))
            if sequence == marked and checkpoint and stored != checkpoint["hash"].lower():
                message = f"Entry {sequence} differs from the checkpoint: the chain was rewritten at or before it."
                return Walk(count, Fault(sequence, "rewritten", message))
            count += 1
    except (ValueError, csv.Error) as error:
        return Walk(count, Fault(count + 1, "unreadable", f"Entry {count + 1} cannot be read: {error}."))
    if count < (marked or 1):
        reach = f"the checkpoint is at {marked}" if marked else "no service leaves it empty"
        return Walk(count, Fault(count + 1, "truncated", f"The chain was cut: it ends at entry {count}, and {reach}."))
    return Walk(count, None)
