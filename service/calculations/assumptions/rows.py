"""The verdict of many checks at once. It is what ``judging`` gives for each alone, less the values."""

from collections.abc import Sequence

import numpy as np

from service.calculations.assumptions.declared import FACTS, SCATTER, Assumption
from service.calculations.assumptions.judging import changed, sets_of
from service.calculations.assumptions.readings import Reading
from service.calculations.assumptions.replies import TOGETHER, VERDICTS
from service.calculations.check import Rate
from service.calculations.sheet import Assumed, RowSheet
from service.errors import Invalid
from service.mechanics.arrays import Flags, Indices, Mask, narrowed
from service.mechanics.criteria import meets


def _failing(
    rate: Rate, reading: Reading, assumptions: Sequence[Assumption], rows: Flags, covered: bool = False
) -> Flags:
    """Those of the rows that fail under the other reading, or cannot be calculated so."""
    sheet = RowSheet(len(rows), heeds_warnings=False)
    try:
        rating = rate(sheet, *changed(reading, assumptions))
    except Invalid:
        return rows
    required = 1 if covered else rating.required
    return rows & ~(sheet.valid & meets(np.minimum(rating.fatigue, rating.static), required))


def _failing_together(rate: Rate, assumed: dict[Assumed, Mask], reading: Reading, rows: Flags) -> Flags:
    """A fact that only harms leaves alone the rows that do not assume it. One that may help is kept from them."""
    failing = np.zeros_like(rows)
    facts = [one for one in FACTS if one.code in assumed and narrowed(rows, assumed[one.code]).any()]
    for some in sets_of(facts):
        concerned = rows
        for one in some:
            if one.may_help:
                concerned = narrowed(concerned, assumed[one.code])
        if len(some) > 1 and concerned.any():
            failing |= _failing(rate, reading, some, concerned)
    return failing


def deciding_rows(rate: Rate, assumed: dict[Assumed, Mask], reading: Reading, passes: Flags) -> dict[str, Flags]:
    """By code, the rows that depend on each assumption."""
    deciding: dict[str, Flags] = {}
    undecided = passes
    for one in (*FACTS, *SCATTER):
        if one.code in assumed and (concerned := narrowed(passes, assumed[one.code])).any():
            deciding[one.code] = _failing(rate, reading, [one], concerned, covered=one in SCATTER)
            undecided = undecided & ~deciding[one.code]
    deciding[TOGETHER] = _failing_together(rate, assumed, reading, undecided)
    return {code: where for code, where in deciding.items() if where.any()}


def row_verdicts(passes: Flags, deciding: dict[str, Flags]) -> Indices:
    """Each row's index into :data:`VERDICTS`."""
    depends: Flags = np.logical_or.reduce([np.zeros_like(passes), *deciding.values()])
    # As sums, which take a fraction of the time of a choice by row. A row that passes is 0.
    return depends * np.int8(VERDICTS.index("depends")) + ~passes * np.int8(VERDICTS.index("fails"))
