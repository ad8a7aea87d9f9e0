"""Assumptions as a page or the PDF tells them. A result that an older release saved has none."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from service.calculations.assumptions.declared import DECLARED
from service.calculations.assumptions.judging import TOGETHER
from service.values.documents import Document
from service.values.shapes import Caution

SAID_BY_ASSUMPTIONS = {one.warning: one.code for one in DECLARED.values() if one.warning}
"""For a warning's code, the assumption that says the same."""


class Told(NamedTuple):
    code: str
    assumed: str
    otherwise: str
    figure: str
    """The headline under the other reading."""
    remark: str
    field: str | None
    decides: bool


def in_words(codes: Iterable[str]) -> str:
    return (
        ", ".join("its assumptions together" if code == TOGETHER else code.replace("_", " ") for code in codes) or "–"
    )


def deciding(result: Document) -> list[str]:
    codes = [one["code"] for one in result.get("assumptions", []) if one["decides"]]
    return [TOGETHER] if result.get("verdict") == "depends" and not codes else codes


def other_warnings(result: Document) -> list[Caution]:
    """Those that no assumption has said already."""
    assumed = {one["code"] for one in result.get("assumptions", [])}
    return [one for one in result["warnings"] if SAID_BY_ASSUMPTIONS.get(one["code"]) not in assumed]


def told(result: Document, shown: Callable[[float | None, bool], str]) -> list[Told]:
    """``shown`` words a value, given whether it fails."""
    assumptions, only_together = result.get("assumptions", []), deciding(result) == [TOGETHER]
    rows = [
        Told(
            code=one["code"],
            assumed=one["assumed"],
            otherwise=one["otherwise"],
            figure="not known" if one["reason"] else shown(one["value"], one["decides"]),
            remark=one["reason"]
            or ("Judged against a factor of 1." if one["group"] == "scatter" and result["verdict"] else ""),
            field=one["field"],
            decides=one["decides"] or (only_together and one["group"] == "fact"),
        )
        for one in assumptions
    ]
    if (together := result.get("together")) and (only_together or not together["decides"]):
        facts = in_words(one["code"] for one in assumptions if one["group"] == "fact" and not one["reason"])
        rows.append(
            Told(
                code=TOGETHER,
                assumed="None of these decides alone." if only_together else "All of these hold.",
                otherwise=f"All are otherwise: {facts}.",
                figure="not known" if together["reason"] else shown(together["value"], together["decides"]),
                remark=together["reason"] or "",
                field=None,
                decides=only_together,
            )
        )
    return rows
