"""The report of a version, from what the version stored. Nothing is calculated again."""

import threading
from functools import cache
from importlib.resources import files
from typing import Any

from service.calculations.kinds import KINDS
from service.calculations.part.material import display_name
from service.reports import drawing, listing
from service.reports.answer import Answer, answer
from service.values.documents import Document, only, to_text
from service.values.notation import runs
from service.values.shapes import ShownVersion, Snapshot

_STATUS_NOTES = {
    "draft": "This is a draft. It has not been reviewed.",
    "submitted": "This version awaits review. It is not approved.",
    "rejected": "This version was rejected.",
    "superseded": "This version has been superseded by a later one.",
}
_typesetting = threading.Lock()


@cache
def _compiler() -> Any:
    import typst

    fonts = files("matplotlib") / "mpl-data" / "fonts" / "ttf"  # DejaVu Sans, which has Czech, Greek and Cyrillic
    return typst.Compiler(str(files("service.reports") / "report.typ"), font_paths=[str(fonts)])


def _title_block(version: ShownVersion) -> list[tuple[str, str]]:
    def signed(status: str) -> str:
        steps = [one for one in version["reviews"] if one["status"] == status]
        return f"{steps[0]['author']}, {listing.moment(steps[0]['created_at'])}" if steps else "–"

    return [
        ("Project", version["project"] or "–"),
        ("Part number", version["part_number"] or "–"),
        ("Record", f"Analysis {version['id']}, version {version['version']}"),
        ("Calculation", KINDS[version["kind"]].title),
        ("Author", f"{version['author']}, {listing.moment(version['created_at'])}"),
        ("Approved by", signed("approved")),
    ]


def _material(data: Snapshot) -> list[tuple[str, str]]:
    if not (record := data.get("material")):
        return []
    rows = [("Material", display_name(record)), ("Revision", f"{record['revision']} of {record['id']}")]
    about = only(record, "standard", "source", "basis", "notes")
    return rows + [(key.capitalize(), text) for key, text in about.items() if text]


def _summary(told: Answer, kind: str) -> Document:
    deciding = [one._asdict() | {"field": one.field and listing.title_of(kind, one.field)} for one in told.deciding]
    others = [f"{one.assumed.removesuffix('.')} ({one.figure})." for one in told.others if one.field]
    return {
        **only(vars(told.summary), "label", "value", "remark", "facts"),
        **only(told._asdict(), "verdict", "word", "notice", "quantity"),
        "deciding": deciding,
        "others_title": f"{told.others_title} (in brackets, the {told.quantity.lower()} otherwise)",
        "others": " ".join(others),
        "grids": [grid._asdict() for grid in told.summary.grids],
    }


def _content(version: ShownVersion) -> Document:
    result, told = version["result"], answer(version["result"])
    notices = [_STATUS_NOTES[version["status"]]] if version["status"] in _STATUS_NOTES else []
    if version["outdated"]:
        notices.append(
            f"Data that it used has been revised since: {', '.join(version['outdated_data'][:10]).replace('/', ' ')}."
        )
    return {
        **only(version, "id", "version", "title", "status", "note", "software_version", "audit"),
        "block": _title_block(version),
        "notices": notices + (["The analysis is archived."] if version["archived"] else []),
        "summary": _summary(told, version["kind"]),
        "warnings": [warning["message"] for warning in told.warnings],
        "diagram": version["diagram"]
        and {
            "title": version["diagram"]["title"],
            "svg": drawing.picture(version["diagram"], transparent=True).decode(),
        },
        "inputs": listing.inputs(version["kind"], version["input"]),
        "material": _material(version["data"]),
        "steps": [
            (group, [step | {key: list(runs(step[key])) for key in ("symbol", "formula", "numbers")} for step in steps])
            for group, steps in listing.step_groups(result["steps"])
        ],
        "sources": list(listing.sources(result["steps"]).items()),
        "reviews": [
            [
                one["status"].capitalize(),
                one["author"],
                listing.moment(one["created_at"]),
                str(one["audit_sequence"]),
                one["comment"] or "",
            ]
            for one in version["reviews"]
        ],
    }


def report(version: ShownVersion) -> bytes:
    """All text goes in as data, so none of it is ever read as markup."""
    content = to_text(_content(version))
    with _typesetting:
        pdf: bytes = _compiler().compile(format="pdf", sys_inputs={"content": content})
    return pdf
