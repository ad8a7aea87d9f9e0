"""A table that gives a material once for each size class, as standards do."""

from collections import defaultdict

from service.calculations.part.material import STATIC_STRENGTHS
from service.materials.headings import SIZE_UP_TO
from service.materials.import_rows import ImportRow
from service.values import names
from service.values.documents import Document, leaves, with_path, without
from service.values.shapes import MaterialRecord


def _join(first: ImportRow, others: list[ImportRow]) -> None:
    """The thinnest class has the material's own figures. The others may repeat its other cells, or leave them empty."""
    stated, places, sizes = dict(leaves(first.request)), first.places or {}, []
    for index, row in enumerate([first, *others]):
        size = {"up_to": row.request.pop(SIZE_UP_TO)}
        sizes.append(size | {name: row.request[name] for name in STATIC_STRENGTHS if name in row.request})
        cells = row.places or {}
        places |= {f"sizes.{index}.{name}": cells[name] for name in STATIC_STRENGTHS if name in cells}
        places[f"sizes.{index}.up_to"] = cells[SIZE_UP_TO]
    for row in others:
        for path, value in leaves(row.request):
            if path not in (*STATIC_STRENGTHS, "designation", "condition") and stated.get(path) != value:
                row.refuse(path, f"A size class has only its strengths. This differs from row {first.number}.")
        first.errors += row.errors
    if "sizes" in first.request:
        first.refuse("sizes", "Give the classes as this list or as a row each, not both.")
    first.request = with_path(first.request, "sizes", sizes)
    first.is_by_size = True


def joined(rows: list[ImportRow]) -> list[ImportRow]:
    """Rows with a size, as one row for each material."""
    groups = defaultdict(list)
    for row in rows:
        if row.places is None or SIZE_UP_TO not in row.request:
            continue
        if row.request[SIZE_UP_TO] is None:
            row.refuse(SIZE_UP_TO, "Give a size, or leave it empty for the material's own figures.")
        else:
            groups[tuple(names.key(row.request.get(name, "")) for name in ("id", "designation", "condition"))].append(
                row
            )
    merged = set()
    for group in groups.values():
        first, *others = sorted(group, key=lambda row: row.request[SIZE_UP_TO])
        _join(first, others)
        merged |= {row.number for row in others}
    return [row for row in rows if row.number not in merged]


def with_stored_yields(request: Document, stored: MaterialRecord) -> Document:
    """An empty cell leaves the yield strength that is stored for that size."""

    def filled(size: Document) -> Document:
        covering = next((one for one in stored["sizes"] if one["up_to"] >= size["up_to"]), None)
        return {"yield_strength": covering["yield_strength"]} | size if covering else size

    return request | {"sizes": list(map(filled, request["sizes"]))}


def beside_stored(fields: Document, stored: MaterialRecord) -> Document:
    """Rows change the classes that they span, and the material's own figures only if they start with thin stock."""
    first, last = fields["sizes"][0]["up_to"], fields["sizes"][-1]["up_to"]
    thinner = [size for size in stored["sizes"] if size["up_to"] < first]
    thicker = [size for size in stored["sizes"] if size["up_to"] > last]
    is_thick = bool(thinner) or first > (stored["reference_diameter"] or first)
    kept = without(fields, *STATIC_STRENGTHS) if is_thick else fields
    return kept | {"sizes": [*thinner, *fields["sizes"], *thicker]}
