"""The report of a version, from what the version stored. Where it stands today is a notice above that."""

from collections.abc import Iterator

from service import gate
from service.calculations.kinds import KINDS
from service.calculations.part.material import display_name
from service.calculations.summary import Grid
from service.reports import drawing, labels, listing, prose, sketch, standing, steps, typesetting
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
_NO_FONT = (
    "Some characters are printed as boxes, as the server has no font for them. The saved version has them whole. "
    "The service's operator can install one, such as Noto."
)
MOST_ROWS = 500
"""Of a table such as a ranking. It bounds the time and memory of typesetting."""


def _signed(step: Document) -> str:
    return f"{step['author']}, {listing.moment(step['created_at'])}"


def _title_block(version: ShownVersion) -> list[tuple[str, str]]:
    approvals = [_signed(one) for one in version["reviews"] if one["status"] == "approved"]
    return [
        ("Project", version["project"] or "–"),
        ("Part number", version["part_number"] or "–"),
        ("Record", f"Analysis {version['id']}, version {version['version']}"),
        ("Calculation", KINDS[version["kind"]].title),
        ("Author", f"{version['author']}, {listing.moment(version['created_at'])}"),
        ("Approved by", approvals[0] if approvals and not version["withdrawn"] else "–"),
    ]


def _material(data: Snapshot) -> list[tuple[str, str]]:
    if not (record := data.get("material")):
        return []
    rows = [("Material", display_name(record)), ("Revision", str(record["revision"]))]
    about = only(record, "standard", "source", "basis", "notes")
    return rows + [(key.capitalize(), text) for key, text in about.items() if text]


def _shortened(grid: Grid) -> Document:
    rest = f"These are the first {MOST_ROWS} of {len(grid.rows):,} rows. The saved version has them all."
    return grid._asdict() | {"rows": grid.rows[:MOST_ROWS], "rest": rest if len(grid.rows) > MOST_ROWS else None}


def _summary(told: Answer, kind: str) -> Document:
    deciding = [one._asdict() | {"field": one.field and labels.label(one.field, kind)} for one in told.deciding]
    others = [f"{one.assumed.removesuffix('.')} ({one.figure})." for one in told.others if one.field]
    return {
        **only(vars(told.summary), "label", "value", "remark", "facts"),
        **only(told._asdict(), "verdict", "word", "notice", "quantity"),
        "deciding": deciding,
        "others_title": f"{told.others_title} (in brackets, the {told.quantity.lower()} otherwise)",
        "others": " ".join(others),
        "grids": [_shortened(grid) for grid in told.summary.grids],
    }


def _notices(version: ShownVersion, us: bool) -> Iterator[str]:
    if version["withdrawn"]:
        step = version["reviews"][-1]
        yield f"Its approval was withdrawn by {_signed(step)}: {step['comment']}"
    elif version["status"] in _STATUS_NOTES:
        yield _STATUS_NOTES[version["status"]]
    if version["outdated"]:
        yield standing.revised(version)
    if version["today"] and (version["outdated"] or version["today"]["effect"] != "none"):
        yield standing.today(version, us)
    if version["archived"]:
        yield "The analysis is archived."


def _comment(step: Document) -> str:
    concerns = [prose.plain(concern["message"]) for concern in step.get("told", {}).get("concerns", [])]
    told = f"The approver was told: {' '.join(concerns)}" if concerns else None
    return "\n".join(filter(None, [step["comment"], told]))


def _content(version: ShownVersion, us: bool) -> Document:
    result, told = version["result"], answer(version["result"], us)
    drawn = sketch.of(version["input"], us)
    return {
        **only(version, "id", "version", "title", "note", "software_version", "audit"),
        "status": standing.status(version),
        "block": _title_block(version),
        "notices": list(_notices(version, us)),
        "remarks": [remark for one in version["reviews"] for remark in one.get("remarks", [])],
        "is_overtaken": standing.is_worse(version["today"], version),
        "summary": _summary(told, version["kind"]),
        "warnings": [warning["message"] for warning in told.warnings],
        "diagram": version["diagram"]
        and {
            "title": version["diagram"]["title"],
            "leads": version["diagram"]["name"] in ("shaft", "fit"),
            "svg": drawing.picture(version["diagram"], us=us, transparent=True).decode(),
        },
        "inputs": listing.inputs(version["kind"], version["input"], us),
        "sketch": drawn and drawn._asdict(),
        "is_in_us_units": us,
        "material": _material(version["data"]),
        "steps": [
            (group, [step | {key: list(runs(step[key])) for key in ("symbol", "formula", "numbers")} for step in some])
            for group, some in steps.groups(result["steps"], us)
        ],
        "sources": list(steps.sources(result["steps"]).items()),
        "reviews": [
            [
                one["status"].capitalize(),
                one["author"],
                listing.moment(one["created_at"]),
                str(one["audit_sequence"]),
                _comment(one),
            ]
            for one in version["reviews"]
        ],
    }


def report(version: ShownVersion, us: bool = False) -> bytes:
    """All text goes in as data, so none of it is ever read as markup."""
    content = _content(version, us)
    text = to_text(content)
    if len(text) > gate.HEAVY_BYTES:
        gate.enter()
    if not typesetting.can_print(text):
        text = to_text(content | {"remarks": [*content["remarks"], _NO_FONT]})
    return typesetting.report(text)
