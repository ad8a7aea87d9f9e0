"""A sketch of the part. The form has every shape in it, and shows those that are chosen; here they are picked out."""

from importlib.resources import files
from typing import NamedTuple
from xml.etree import ElementTree

from service.reports import labels, listing
from service.reports.palette import ACCENT, INK
from service.values.documents import Document, get_path

EVERY_SHAPE = (files("service.reports") / "sketch.svg").read_text("utf-8")

_STYLE = f"""
    .metal {{ fill: #e4e9ee; stroke: {INK}; stroke-width: 1.3; stroke-linejoin: round }}
    .void {{ fill: #fff; stroke: {INK}; stroke-width: 1.3 }}
    .hub {{ fill: #c4ccd5; stroke: {INK} }}
    .axis {{ fill: none; stroke: #5c6875; stroke-width: .6; stroke-dasharray: 10 3 2 3 }}
    .dimension {{ fill: none; stroke: {INK}; stroke-width: .8 }}
    marker path {{ fill: context-stroke }}
    text {{ fill: {INK}; font-style: italic; font-size: 14px; font-family: "Libertinus Serif", Georgia, serif }}
    .loads path {{ fill: none; stroke: {ACCENT}; stroke-width: 1.3 }}
    .loads text {{ fill: {ACCENT} }}
"""
_LETTERS = {
    "section.diameter": "d",
    "section.inner_diameter": "bore",
    "section.width": "b",
    "section.height": "h",
    "notch.outer_diameter": "D",
    "notch.radius": "r",
    "notch.hole_diameter": "hole",
    "notch.width": "m",
}


class Sketch(NamedTuple):
    svg: str
    caption: str


def _is_shown(element: ElementTree.Element, request: Document, loaded: set[str]) -> bool:
    if (mode := element.get("data-loaded")) and mode not in loaded:
        return False
    path, _, values = element.get("data-when", "").partition("=")
    return not path or (get_path(request, path) or "") in values.split(",")


def _loaded_modes(request: Document) -> set[str]:
    modes = {*request.get("loads", ()), *request.get("stresses", ()), request.get("mode", "")}
    return modes | {path.split(".")[1] for path in request.get("columns", ()) if path.startswith(("loads", "stresses"))}


def _sizes(request: Document, us: bool) -> list[str]:
    sizes = []
    for path, letter in _LETTERS.items():
        if (length := get_path(request, path)) is not None:
            size = listing.typed(length, labels.field_at(None, path), us).partition(" (")[0]
            sizes.append(f"{letter}\u00a0=\u00a0{size}")
        elif (ratio := get_path(request, f"{path}_ratio")) is not None:
            sizes.append(f"{letter}\u00a0=\u00a0{ratio}\u00a0d")
    return sizes


def of(request: Document, us: bool = False) -> Sketch | None:
    """None for an input that has no section."""
    if not get_path(request, "section.shape"):
        return None
    root, loaded = ElementTree.fromstring(EVERY_SHAPE), _loaded_modes(request)
    root.set("xmlns", "http://www.w3.org/2000/svg")
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if _is_shown(child, request, loaded)]
    ElementTree.SubElement(root, "style").text = _STYLE
    turning = ["turning"] if request.get("rotating") in (True, "true") else []
    caption = " · ".join([*_sizes(request, us), *turning, "not to scale"])
    return Sketch(ElementTree.tostring(root, "unicode"), caption)
