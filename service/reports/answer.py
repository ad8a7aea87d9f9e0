"""A result's answer, as a page or the PDF gives it: the verdict, what it rests on, and the warnings."""

from typing import NamedTuple

from service.calculations.assumptions import wording
from service.calculations.kinds import KINDS
from service.calculations.methods import METHODS
from service.calculations.summary import Grid, Summary
from service.reports import prose
from service.values.documents import Document
from service.values.shapes import Caution

UNJUDGED = "Saved before assumptions were judged, so it may pass only as assumed. Recalculate it to see."


class Answer(NamedTuple):
    summary: Summary
    verdict: str | None
    word: str
    notice: str
    quantity: str
    """What the assumptions' figures are."""
    deciding: list[wording.Told]
    others: list[wording.Told]
    warnings: list[Caution]

    @property
    def others_title(self) -> str:
        return "Assumed, without deciding" if self.verdict in ("passes", "depends") else "Assumed in the part's favour"


def verdict_of(verdict: str | None, passes: bool | None) -> str | None:
    """The same for a version that was saved before there were verdicts."""
    return verdict or {True: "passes", False: "fails", None: None}[passes]


def word_for(verdict: str | None, passes: bool | None) -> str:
    """A size or a capacity is made to pass. It holds; whether the load as given passes is another matter."""
    return "holds" if verdict == "passes" and passes is None else verdict_of(verdict, passes) or ""


def _in_plain_words(told: wording.Told, us: bool) -> wording.Told:
    otherwise, remark = (prose.plain(text, us) for text in (told.otherwise, told.remark))
    return told._replace(otherwise=otherwise, remark=remark)


def _grid_in_plain_words(grid: Grid, us: bool) -> Grid:
    """Only whole sentences: a name or a label is the user's."""
    rows = [[prose.plain(cell, us) if cell.endswith(".") else cell for cell in row] for row in grid.rows]
    return grid._replace(rows=rows)


def answer(result: Document, us: bool = False) -> Answer:
    kind = KINDS[result["kind"]]
    summary = kind.sum_up(result, us)
    if method := result.get("method"):
        summary.facts.append(("Method", METHODS[method].title if method in METHODS else method.capitalize()))
    headline = summary.headline or kind.headline
    assumptions = wording.told(
        result, lambda value, is_fact: headline.shown(value, us, summary.required if is_fact else 1)
    )
    assumptions = [_in_plain_words(one, us) for one in assumptions]
    summary.remark = prose.plain(summary.remark or "", us)
    summary.grids = [_grid_in_plain_words(grid, us) for grid in summary.grids]
    return Answer(
        summary=summary,
        verdict=verdict_of(result.get("verdict"), summary.passes),
        word=word_for(result.get("verdict"), summary.passes).capitalize(),
        notice=UNJUDGED if "verdict" not in result and kind.passes(result) else "",
        quantity=headline.label,
        deciding=[one for one in assumptions if one.matters],
        others=[one for one in assumptions if not one.matters],
        warnings=[one | {"message": prose.plain(one["message"], us)} for one in wording.other_warnings(result)],
    )
