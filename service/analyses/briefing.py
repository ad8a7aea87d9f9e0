"""What an approver is told about a version. The page shows it, and the review keeps it."""

from service.calculations.assumptions import wording
from service.reports import standing
from service.reports.answer import answer, verdict_of
from service.values.documents import Document, only
from service.values.shapes import Caution, ShownVersion


def _concerns(version: ShownVersion) -> list[Caution]:
    verdict, today = verdict_of(version.get("verdict"), version["passes"]), version["today"]
    rests_on = wording.in_words(wording.deciding(version["result"]))
    summary = answer(version["result"]).summary
    concerns: list[Caution] = []
    if verdict == "fails":
        concerns.append({"code": "fails", "message": f"It fails. {summary.label}: {summary.value}."})
    if verdict == "depends":
        concerns.append({"code": "depends", "message": f"It passes only as assumed, and depends on {rests_on}."})
    if version["outdated"]:
        concerns.append({"code": "outdated", "message": standing.revised(version)})
    if today and (today["verdict"] in ("fails", "depends") or today["effect"] == "worse"):
        concerns.append({"code": f"{today['verdict'] or 'weaker'}_today", "message": standing.today(version)})
    return concerns


def told(version: ShownVersion) -> Document:
    return {
        **only(version, "headline", "passes", "verdict", "outdated", "outdated_data"),
        "today": version["today"] and only(version["today"], "effect", "headline", "passes", "verdict"),
        "warnings": sorted({warning["code"] for warning in version["result"]["warnings"]}),
        "concerns": _concerns(version),
    }
