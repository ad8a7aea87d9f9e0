"""Where a version stands today, in words that a page, the PDF and a review share."""

import re
from collections.abc import Mapping
from typing import Any

from service.calculations.kinds import KINDS
from service.calculations.part.material import display_name
from service.reports import prose
from service.values.shapes import ShownVersion, Today

_TODAY = {"passes": "It passes today", "depends": "Today it passes only as assumed", "fails": "It would fail today"}


def status(version: Mapping[str, Any]) -> str:
    return "withdrawn" if version["withdrawn"] else str(version["status"])


def headline(value: float | None, kind: str, passes: bool | None = None, us: bool = False) -> str:
    """One that fails is rounded down, so that it never looks as if it passed."""
    if value is None:
        return "–"
    return KINDS[kind].headline.shown(value, us, required=round(value, 2) if passes is False else 1)


def is_worse(now: Today | None, version: Mapping[str, Any]) -> bool:
    """Whether the saved verdict would flatter the version. That includes one that was saved with no verdict."""
    if not now:
        return False
    return now["effect"] == "worse" or (now["verdict"] == "depends" and version["verdict"] is None)


def revised(version: ShownVersion) -> str:
    material = version["data"].get("material")
    named = {f"material/{material['id']}": f"the material {display_name(material)}"} if material else {}
    subjects = [named.get(subject) or re.sub("[/_-]", " ", subject) for subject in version["outdated_data"]]
    more = f" and {len(subjects) - 5} more" if subjects[5:] else ""
    return f"Data that it used has been revised since: {'; '.join(subjects[:5])}{more}."


def today(version: ShownVersion, us: bool = False) -> str:
    return prose.plain(_today(version), us)


def _today(version: ShownVersion) -> str:
    now = version["today"]
    if not now:
        return ""
    if now["errors"]:
        return f"It cannot be calculated today. {now['errors'][0]['message']}"
    if now["effect"] == "none" and now["verdict"] in ("passes", None):
        return "Calculated today, it comes out the same."
    words = now["in_words"] or {}
    opening = _TODAY.get(now["verdict"] or "", "It is weaker today" if now["effect"] == "worse" else "It differs today")
    compared = "as saved" if words["saved"] == words["today"] else f"where {words['saved']} was saved"
    return f"{opening}. {words['quantity']}: {words['today']}, {compared}."
