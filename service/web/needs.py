"""What a calculation needs: marked in the form, and asked for all at once. A calculation stops at its first refusal."""

from collections.abc import Iterator

from service.calculations.part import notch, section
from service.errors import FieldError
from service.values.documents import Document, get_path
from service.web.forms import Form

_WITHOUT_A_PART = ("load-cases", "multiaxial", "nodes", "probability", "sn-fit")
"""Their part is optional, or a table may give any of it."""
_UNDER_A_LOAD = ("safety-factor", "compare", "capacity", "size", "material-selection")
_ROUGH_SHAPES = ",".join(["", *(shape for shape in notch.SHAPES if shape not in ("keyseat", "press_fit"))])
_INSTEAD = {"roughness": "factors.surface"}
_WHY = {"roughness": "DIN 743 needs it.", "heat_treatment_diameter": "DIN 743 needs that of the bar or blank."}


def _of_shapes(owner: str, shapes: dict[str, tuple[str, ...]]) -> dict[str, str]:
    sizes = dict.fromkeys(size for some in shapes.values() for size in some if size != "keys")
    having = {size: ",".join(shape for shape, some in shapes.items() if size in some) for size in sizes}
    return {f"{owner}.{size}": f"{owner}.shape={listed}" for size, listed in having.items()}


def of(kind: str) -> dict[str, str]:
    """Each field, and the condition under which it is needed."""
    if kind in _WITHOUT_A_PART:
        return {}
    if kind == "shaft":  # whose rows say what they need themselves
        return dict.fromkeys(_WHY, "method=din743")
    needs = _of_shapes("section", section.SHAPES) | _of_shapes("notch", notch.SHAPES)
    diameter = needs.pop("section.diameter")  # the form starts with a round section, which stresses can do without
    if kind in _UNDER_A_LOAD and kind != "size":
        needs = {"section.diameter": f"{diameter}&stated_as=shaft,loads"} | needs
    return needs | {
        "roughness": f"method=din743&notch.shape={_ROUGH_SHAPES}",
        "heat_treatment_diameter": "method=din743",
    }


def missing(kind: str, form: Form, request: Document) -> Iterator[FieldError]:
    """Only ever added to a refusal, so it refuses nothing that could be calculated."""
    if kind not in (*_WITHOUT_A_PART, "material-selection", "notch") and "material" not in request:
        yield {"field": "material", "message": "Give a material: its name, or its properties."}
    if kind in _UNDER_A_LOAD and not request.keys() & {"loads", "stresses"}:
        yield {"field": "loads", "message": "Give at least one load or stress."}
    for path, condition in of(kind).items():
        ways = (path, f"{path}_ratio", _INSTEAD.get(path, path))
        if form.holds(condition) and all(get_path(request, way) is None for way in ways):
            yield {"field": path, "message": _WHY.get(path, "This is needed.")}
