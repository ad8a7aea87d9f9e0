"""What a column's heading means: the field that it names, and its unit."""

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, starmap
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from service.errors import FieldError, Invalid
from service.tables.reading import is_empty
from service.tables.table import Table
from service.values import names, units
from service.values.documents import Document, printable
from service.values.fields import nearest

_BRACKETED = re.compile(r"(.*?)[\s,]*[\[({](?:in )?([^\[\](){}]*)[\])}]")


class Column(NamedTuple):
    at: int
    heading: str
    path: str
    unit: str


def _keys(name: str) -> tuple[str, str]:
    """Alike whatever the case and punctuation; the second, whatever the order of words too."""
    words = [word.replace(".", "") for word in names.words(name)]
    return "".join(words), " ".join(sorted(words))


class Vocabulary:
    """The ways in which people head the columns for a set of fields."""

    def __init__(
        self,
        spellings: Mapping[str, Iterable[str]],
        harmless: Iterable[str] = (),
        suspect: Callable[[str, str], str | None] = lambda name, unit: None,
    ) -> None:
        """``harmless`` headings are never taken for a misspelling. ``suspect`` says what is wrong with an unknown
        name and unit that it would be unsafe to leave out."""
        self._suspect = suspect
        self._paths = {key: path for path, known in spellings.items() for name in known for key in _keys(name)}
        self._spelt = {_keys(name)[0]: name for known in spellings.values() for name in known}
        self._harmless = {_keys(name)[0] for name in harmless}

    def _path(self, name: str) -> str | None:
        return next((self._paths[key] for key in _keys(name) if key in self._paths), None)

    def _readings(self, heading: str) -> list[tuple[str, str]]:
        """Each way to cut a heading into a name and a unit."""
        heading = heading.strip()[:200]
        bracketed = _BRACKETED.fullmatch(heading)
        endings = [(heading[: cut.start()], heading[cut.end() :]) for cut in re.finditer(r"\s+in\s+|[\s,/_]+", heading)]
        with_unit = [(name, unit) for name, unit in endings if units.dimension_of(unit)]
        return [(heading, ""), *([(bracketed[1], bracketed[2].strip(" -–"))] if bracketed else with_unit)]

    def meaning(self, heading: str) -> tuple[str, str] | None:
        return next(((path, unit) for name, unit in self._readings(heading) if (path := self._path(name))), None)

    def recognises(self, heading: str) -> bool:
        return self.meaning(heading) is not None

    def _objection_to(self, heading: str) -> str | None:
        keys = [_keys(name)[0] for name, _ in self._readings(heading)]
        close = (nearest(key, self._spelt, 0.84) for key in keys if len(key) > 3)
        objections = chain(
            starmap(self._suspect, self._readings(heading)),
            (f"Did you mean '{self._spelt[key]}'?" for key in close if key),
        )
        return None if keys[0] in self._harmless else next(filter(None, objections), None)

    def columns(self, table: Table, options: Document) -> list[Column]:
        """The columns that are inputs. Adds a warning about the others, and refuses a near miss."""
        ignored = {_keys(name)[0] for name in options.get("ignore", "").split("|")} - {""}
        found: dict[str, Column] = {}
        unused: list[str] = []
        errors: list[FieldError] = []
        for index, heading in enumerate(table.headings):
            letter, shown = xl_col_to_name(index), printable(heading, 80)
            skipped = any(_keys(name)[0] in ignored for name, _ in self._readings(heading))
            if not skipped and (meaning := self.meaning(heading)):
                if twin := found.get(meaning[0]):
                    errors.append(
                        {"field": f"column {letter}", "message": f"'{shown}' means the same as '{twin.heading}'."}
                    )
                found[meaning[0]] = Column(index, shown, *meaning)
            elif not skipped and (objection := self._objection_to(heading)):
                message = f"'{shown}' is not known. {objection} To leave it out, name it in the parameter ignore."
                errors.append({"field": f"column {letter}", "message": message})
            elif heading or not is_empty(table.columns[index]).all():
                unused.append(shown or f"column {letter}")
        if errors:
            raise Invalid.of(errors)
        if unused:
            table.warnings.append(
                {"code": "unused_columns", "message": f"These columns were not used: {', '.join(unused)}."}
            )
        return list(found.values())
