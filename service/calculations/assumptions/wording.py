"""Assumptions as a page or the PDF tells them. A result that an older release saved has none."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from service.calculations.assumptions.declared import DECLARED
from service.calculations.assumptions.replies import TOGETHER
from service.values.documents import Document, only
from service.values.shapes import Caution

SAID_BY_ASSUMPTIONS = {one.warning: one.code for one in DECLARED.values() if one.warning}
"""For a warning's code, the assumption that says the same."""

Shown = Callable[[float | None, bool], str]
"""Words a value, given whether it is judged against the required factor."""


class Told(NamedTuple):
    code: str
    assumed: str
    otherwise: str
    figure: str
    """The headline under the other reading."""
    remark: str
    field: str | None
    decides: bool
    matters: bool
    """Whether it stands beside the verdict: it decides, alone or with the other facts."""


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


def _figure(outcome: Document, shown: Shown) -> str:
    """The one that was judged."""
    if outcome["reason"]:
        return "not known"
    return shown(outcome.get("judged_value", outcome["value"]), outcome.get("group") != "scatter")


def _one(result: Document, assumption: Document, shown: Shown) -> Told:
    is_fact = assumption["group"] == "fact"
    against_one = "" if is_fact or not result["verdict"] else "Judged against a factor of 1."
    return Told(
        **only(assumption, "code", "assumed", "otherwise", "field", "decides"),
        figure=_figure(assumption, shown),
        remark=assumption["reason"] or against_one,
        matters=assumption["decides"] or (is_fact and deciding(result) == [TOGETHER]),
    )


def _together(result: Document, facts: list[Document], shown: Shown) -> Told:
    together = result["together"]
    return Told(
        code=TOGETHER,
        assumed="None of these decides alone." if together["decides"] else "All of these hold.",
        otherwise=f"All at once: {in_words(one['code'] for one in facts if not one['reason'])}.",
        figure=_figure(together, shown),
        remark=together["reason"] or "",
        field=None,
        decides=together["decides"],
        matters=together["decides"],
    )


def told(result: Document, shown: Shown) -> list[Told]:
    """The facts, then those together unless one decides by itself, then scatter."""
    assumptions = result.get("assumptions", [])
    facts, scatter = ([one for one in assumptions if one["group"] == group] for group in ("fact", "scatter"))
    rows = [_one(result, one, shown) for one in facts]
    if result.get("together") and deciding(result) in ([], [TOGETHER]):
        rows.append(_together(result, facts, shown))
    return rows + [_one(result, one, shown) for one in scatter]
