"""What a form and its table of load cases make together, said in words."""

from collections.abc import Collection

from service.mechanics.cycles import MODES, TERMS
from service.reports import labels, listing
from service.values.documents import Document, get_path, leaves, with_path

_OTHER_TERM = {"mean": "amplitude", "amplitude": "mean"}
_CYCLES = [f"{owner}.{mode}" for owner in ("loads", "stresses") for mode in MODES]


def _zeros(case: Document, columns: Collection[str]) -> list[str]:
    """As in any form, a mean or an amplitude that stands alone has a zero beside it."""
    zeros = []
    for cycle in _CYCLES:
        given = [term for term in TERMS if f"{cycle}.{term}" in columns or term in (get_path(case, cycle) or {})]
        if len(given) == 1 and given[0] in _OTHER_TERM:
            zeros.append(f"{cycle}.{_OTHER_TERM[given[0]]}")
    return zeros


def completed(case: Document, columns: Collection[str]) -> Document:
    """The form starts with a round section, too. If nothing makes use of that, it leaves the case."""
    for path in _zeros(case, columns):
        case = with_path(case, path, 0)
    given = (case.keys() - {"section"}) | {path.partition(".")[0] for path in columns}
    is_untouched = case.get("section") == {"shape": "round"} and not given & {"section", "notch", "loads"}
    return {name: value for name, value in case.items() if not (is_untouched and name == "section")}


def notes(case: Document, columns: Collection[str], us: bool) -> list[str]:
    """The form may hold loads that were typed for another calculation."""
    typed = dict(leaves(case))

    def told(path: str) -> str:
        return f"{labels.label(path)} {listing.typed(typed[path], labels.field_at(None, path), us)}"

    loads = [path for path in typed if path.rpartition(".")[0] in _CYCLES and path not in columns]
    lists = {
        "Every row also has, from the form": [
            told(path) for path in loads if str(typed[path]).partition(" ")[0] != "0"
        ],
        "The table takes the place of the form's": [told(path) for path in typed if path in columns],
        "Neither the table nor the form gives these, so they are zero": list(map(labels.label, _zeros(case, columns))),
    }
    return [f"{opening}: {'; '.join(items)}." for opening, items in lists.items() if items]
