"""A form's file: keeping it, saying what its columns are, and a template to start from."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from flask import request

from service import gate
from service.accounts import drafts
from service.calculations import batch
from service.context import Context
from service.errors import FieldError, Invalid
from service.materials import headings
from service.mechanics.multiaxial import COMPONENTS
from service.reports import labels
from service.runs.nodes.vocabulary import NAMES, STEPS
from service.tables import account, cells
from service.tables.table import IGNORED, LABEL, ReadingSchema, Table, place_of
from service.values import units
from service.values.documents import Document, digest, printable
from service.values.fields import plain_fields
from service.web.forms import Form

T = TypeVar("T")

READING = plain_fields(ReadingSchema())
LARGEST_KEPT = 10 * 1024**2
"""A larger file stays in the browser, which sends it again."""


class Upload(NamedTuple):
    """One kind of file. The names of its controls start with its own, so that a form can carry another's along."""

    name: str
    meanings: Mapping[str, str]
    """What a column can be, and its title."""
    template: str
    """With a place for each unit."""
    part: str = "file"
    """The name of its input."""
    is_optional: bool = False

    def control(self, *parts: str) -> str:
        return ":".join(("file", self.name, *parts))

    def file_name(self, form: Form) -> str:
        return form.values.get(self.control("name"), "")

    def take(self, context: Context, form: Form, content: bytes, name: str) -> None:
        if form.values.get(self.control("digest")) != digest(content):
            self.forget(form)  # what was said of another file's columns
        key = drafts.keep(context, "file", content) if len(content) <= LARGEST_KEPT else ""
        told = {"key": key, "digest": digest(content), "name": printable(name, 200)}
        form.values |= {self.control(part): text for part, text in told.items()}

    def forget(self, form: Form) -> None:
        form.values = {name: text for name, text in form.values.items() if not name.startswith(self.control(""))}

    def receive(self, context: Context, form: Form) -> bytes | None:
        """The file that came with the request, if one did."""
        if not (file := request.files.get(self.part)):
            return None
        content = bytes(file.read())
        self.take(context, form, content, file.filename or "")
        return content

    def kept(self, context: Context, form: Form) -> bytes:
        if (content := drafts.find(context, "file", form.values.get(self.control("key"), ""))) is None:
            raise Invalid.at(self.part, "Choose the file again." if self.file_name(form) else "Choose a file.")
        if len(content) > gate.HEAVY_BYTES:
            gate.enter()
        return content

    def _said(self, form: Form, about: str) -> dict[str, str]:
        prefix = self.control(about, "")
        typed = {name: text.strip() for name, text in form.values.items() if name.startswith(prefix)}
        return {name.removeprefix(prefix): text for name, text in typed.items() if text}

    def options(self, form: Form) -> dict[str, str]:
        """How to read it."""
        meanings, stated = self._said(form, "meaning"), self._said(form, "unit")
        chosen, ignored = [form.values.get("column", "")], [form.values.get("ignore", "")]
        for letter in meanings | stated:
            meaning, unit = meanings.get(letter, ""), stated.get(letter, "")
            if meaning == IGNORED:
                ignored.append(f"column {letter}")
            else:
                chosen.append(f"column {letter}={f'{meaning} [{unit}]' if meaning and unit else meaning or unit}")
        guessed = {"delimiter": form.values.get("delimiter") or form.values.get(self.control("delimiter"), "")}
        lists = guessed | {"column": "|".join(filter(None, chosen)), "ignore": "|".join(filter(None, ignored))}
        return {name: text for name in READING if (text := (form.values | lists).get(name))}

    def read(self, form: Form, reader: Callable[[dict[str, str]], T]) -> T:
        """With no known heading, a text file is not even parted into columns. Its refusal then shows them by the first
        delimiter that parts it, so that the user can say what they are."""
        try:
            return reader(self.options(form))
        except Invalid as refusal:
            if "delimiter" in self.options(form) or _width(refusal) != 1:
                raise
            for delimiter in ("tab", "semicolon", "comma"):
                try:
                    reader(self.options(form) | {"delimiter": delimiter})
                except Invalid as parted:
                    if _width(parted) > 1 and parted.extra["read_as"]["heading_lines"]:
                        form.values[self.control("delimiter")] = delimiter
                        raise parted from None
            raise


def _width(refusal: Invalid) -> int:
    return len(refusal.extra.get("read_as", {}).get("columns", ()))


def ask_about_figures(table: Table) -> None:
    """A column of figures under an unknown heading may be a load. Only the first is taken to number the rows."""
    unread = [at for at, use in account.uses(table).items() if at and use.taken_for == LABEL]
    message = "It holds figures, and is not known. Say what it is under “Taken for”, or set it to “Leave out”."
    errors = [FieldError(field=place_of(at), message=message) for at in unread if cells.is_numeric(table.columns[at])]
    if errors:
        raise Invalid.of(errors, read_as=account.read_as(table))


def ask_for_units(read_as: Document) -> None:
    """For a reader who works in US units. A column with no unit is in SI units, which they cannot be taken to mean."""
    bare = [one for one in read_as["columns"] if one["unit_from"] == "default"]
    errors = [
        FieldError(
            field=f"column {one['column']}", message=f"'{one['heading']}' has no unit. Type it under “Unit”: {us}?"
        )
        for one in bare
        if (us := units.us_unit(one["unit"])) != one["unit"]
    ]
    if errors:
        raise Invalid.of(errors, read_as=read_as)


def _loads_first(path: str) -> bool:
    return not path.startswith(("loads.", "stresses."))


LOAD_CASES = Upload(
    "load-cases",
    {path: labels.label(path) for path in sorted([*batch.NUMERIC, "material"], key=_loads_first)}
    | {
        "loads.bending.mean": "Bending moment, mean (or on a turning shaft)",
        "loads.torsion.mean": "Torque, mean (or steady)",
    },
    "Case,Bending moment mean [{moment}],Bending moment amplitude [{moment}],"
    "Torque mean [{moment}],Torque amplitude [{moment}]\r\nIdling,120,0,80,0\r\nFull load,185,0,200,20\r\n",
)
HISTORY = Upload(
    "history",
    {
        name.replace("_", " "): labels.choice(name)
        for name in (
            "stress",
            "bending_stress",
            "axial_stress",
            "shear_stress",
            "axial_force",
            "bending_moment",
            "torque",
            "time",
        )
    }
    | {name: f"Of a block: {name}" for name in ("amplitude", "range", "mean", "cycles", "hours", "speed")},
    "Time [s],Bending stress [{stress}]\r\n0,0\r\n1,45\r\n2,-20\r\n3,30\r\n4,0\r\n",
    is_optional=True,
)
SPECIMENS = Upload(
    "specimens",
    {
        "amplitude": "Amplitude",
        "range": "Range",
        "cycles": "Cycles",
        "outcome": "Outcome",
        "runout": "Ran out: yes or no",
        "failed": "Failed: yes or no",
    },
    "Specimen,Amplitude [{stress}],Cycles,Outcome\r\n",
)
MATERIALS = Upload(
    "materials",
    {path: labels.in_words(path) for path in headings.PATHS},
    "Designation,Condition,Family,Ultimate strength [{stress}],Yield strength [{stress}],"
    "Bending endurance limit [{stress}],Source\r\n",
)
ONE_END = Upload(
    "stresses",
    {name: f"Stress {name}" for name in COMPONENTS} | {name: name.capitalize() for name in (*NAMES, *STEPS)},
    "Node," + ",".join(f"S{name.upper()} [{{stress}}]" for name in COMPONENTS) + "\r\n1,120,-40,10,60,20,25\r\n",
)
OTHER_END = ONE_END._replace(name="other-end", template="", part="second_file", is_optional=True)
UPLOADS = {one.name: one for one in (LOAD_CASES, HISTORY, SPECIMENS, MATERIALS, ONE_END)}


def template(upload: Upload, us: bool) -> bytes:
    return upload.template.format(moment="lbf*in" if us else "N*m", stress="ksi" if us else "MPa").encode()
