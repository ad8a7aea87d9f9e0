"""Giving each column its use. What could change the answer is used or refused; the rest is reported."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from xlsxwriter.utility import xl_col_to_name

from service.errors import FieldError, Invalid, refuse
from service.tables import cells, choices, column_units, headings, remarks, suspects, unit_columns, unit_words
from service.tables.headings import Vocabulary
from service.tables.suspects import Suspect
from service.tables.table import ANOTHER_HEADING, IGNORED, UNIT, Aside, Column, Table, Use, place_of
from service.values.documents import Document, printable

_UNCALCULATED = (
    "The cell has a formula that was not calculated when the workbook was saved. Open it in a spreadsheet program, "
    "recalculate, and save it; or write values in place of formulas."
)
_LISTED = 20


@dataclass(frozen=True)
class Rules:
    """What one kind of table takes, and what it cannot safely leave out."""

    vocabulary: Vocabulary
    objection: Callable[[Table, int, set[Suspect]], str | None]
    """Why an unknown column, which seems to hold those things, cannot be left out."""
    picked: str | None = None
    """The field of a column that the parameter picks, if its heading names none."""
    group: Callable[[str], str] = lambda path: path
    """Of the fields in one group, a table may give only one."""
    accepts: Callable[[Table, Column], bool] = lambda table, column: True
    """Whether a column's unit and cells bear out what its heading seems to mean."""
    by_cells: Callable[[Table, int], str | None] = lambda table, at: None
    """The field that an unknown column's cells show it to be."""
    unmet: Callable[[Aside], str | None] = lambda aside: None
    """What a remark gives that could change the answer, and would not be used."""


def advised(advice: Mapping[Suspect, str], found: set[Suspect]) -> str | None:
    return next((told for suspect, told in advice.items() if suspect in found), None)


def _is_displaced(path: str, chosen: list[Column], rules: Rules) -> bool:
    return any(rules.group(path) == rules.group(column.path) for column in chosen)


def _recognised(table: Table, rules: Rules, free: list[int], chosen: list[Column]) -> list[Column]:
    """A column that the parameter names goes before any other for its field, and any other before a fallback."""
    known: list[Column] = []
    guessed: list[Column] = []
    for at in free:
        heading = printable(table.headings[at], 80)
        if meaning := rules.vocabulary.meaning(table.headings[at]):
            column = Column(at, heading, *meaning)
            if rules.accepts(table, column):
                (guessed if rules.vocabulary.is_fallback(heading) else known).append(column)
        elif path := rules.by_cells(table, at):
            guessed.append(Column(at, heading, path, headings.name_and_unit(heading)[1]))
    found = chosen + [column for column in known if not _is_displaced(column.path, chosen, rules)]
    for column in guessed:
        rivals = [other for other in found if other.path == column.path]
        if all(other in guessed and _are_in_two_units(column, other) for other in rivals):
            found.append(column)
    return sorted(found)


def _are_in_two_units(one: Column, other: Column) -> bool:
    return unit_words.is_unit(one.unit) and unit_words.is_unit(other.unit) and not unit_words.same(one.unit, other.unit)


def twin_errors(columns: list[Column], group: Callable[[str], str] = str) -> list[FieldError]:
    """Two columns may give one field only in two units."""
    errors: list[FieldError] = []
    for index, column in enumerate(columns):
        rivals = (other for other in columns[:index] if group(other.path) == group(column.path))
        if twin := next((one for one in rivals if one.path != column.path or not _are_in_two_units(column, one)), None):
            told = f"'{column.heading}' is a second column for the {group(column.path)}, beside '{twin.heading}'."
            advice = "Pick one with the parameter column, or name the other in ignore."
            errors.append({"field": column.place, "message": f"{told} {advice}"})
    return errors


def _objection(table: Table, at: int, rules: Rules) -> str | None:
    heading = table.headings[at]
    if rules.vocabulary.is_harmless(heading) or cells.is_empty(table.columns[at]).all():
        return None
    advice = rules.objection(table, at, suspects.in_column(table, at))
    hint = None if rules.vocabulary.meaning(heading) else rules.vocabulary.near_miss(heading)
    told = hint if hint and hint.endswith("?") else advice or hint
    ways_out = "Say what it is with the parameter column, or name it in ignore to leave it out."
    return told and f"'{printable(heading, 80) or place_of(at)}' is not known. {told} {ways_out}"


def _check_formulas(table: Table, used: list[int]) -> None:
    """In a label, a formula's value does no harm. In a heading, it might have made a label an input."""
    if not table.storage:
        return
    first = min(table.heading_lines, default=0)
    ignored = {aside.line for aside in table.asides if aside.reason == IGNORED}
    places = [
        f"{xl_col_to_name(at)}{line}"
        for at, lines in table.storage.uncalculated.items()
        for line in [line for line in lines if line >= first and line not in ignored][:_LISTED]
        if at in used or line in table.heading_lines or not used
    ]
    refuse([{"field": place, "message": _UNCALCULATED} for place in places])


def _looks_like_data(table: Table, aside: Aside) -> bool:
    figures = [cells.is_figure(cell) for cell in aside.cells]
    shape = [cells.is_figure(cell) for cell in table.row(0)]
    is_alike = figures[: len(shape)] == shape and not cells.is_comment(aside.cells)
    return is_alike and any(shape) and (all(shape) or sum(shape) > 1) and len(aside.text.split()) <= 2 * len(shape)


def _fault_of(table: Table, aside: Aside, rules: Rules) -> str | None:
    if aside.reason == "title" and _looks_like_data(table, aside):
        return "This looks like a row of data, but it stands above the heading. Move it below."
    if remarks.scales(aside):
        return "This seems to scale the figures, which the reader does not do. Give them as they are meant."
    if told := rules.unmet(aside):
        return f"'{printable(told, 60)}' is given here, where it would not be used. Put it in the case or a column."
    return None


def _check_asides(table: Table, rules: Rules) -> None:
    errors: list[FieldError] = []
    for aside in table.asides + column_units.remarks_in_headings(table):
        if aside.reason == ANOTHER_HEADING:
            message = f"'{printable(aside.text, 80)}' heads a second table. Send each table in a file of its own."
            errors.append({"field": aside.place, "message": message})
        elif aside.reason != IGNORED and (fault := _fault_of(table, aside, rules)):
            way_out = f"To leave it out, add '{aside.place}' to the parameter ignore."
            errors.append({"field": aside.place, "message": f"{fault} {way_out}"})
    refuse(errors[:_LISTED])


def check_without_placing(table: Table, unmet: Callable[[Aside], str | None]) -> None:
    """For a table all of whose columns are used, whatever their headings."""
    _check_formulas(table, list(range(len(table.columns))))
    _check_asides(table, Rules(Vocabulary({}), lambda table, at, found: None, unmet=unmet))


def place(table: Table, rules: Rules, options: Document) -> list[Column]:
    """The columns that are inputs. Notes each column's use in the table."""
    chosen = choices.chosen_columns(table, rules.vocabulary, options, rules.picked)
    ignored = choices.ignored_columns(table, options) - chosen.keys()
    table.uses |= {at: Use(IGNORED) for at in ignored}
    free = [at for at in range(len(table.headings)) if at not in table.uses and at not in chosen]
    inputs = _recognised(table, rules, free, list(chosen.values()))
    table.uses |= {column.at: Use(column.path) for column in inputs}
    of_units = [at for at in free if at not in table.uses and unit_columns.holds_units(table, at)]
    _check_formulas(table, [column.at for column in inputs] + of_units)
    if not len(table):
        raise Invalid.at("file", "The table has no rows of data.")
    errors = twin_errors(inputs, rules.group)
    for at in free:
        meaning = rules.vocabulary.meaning(table.headings[at])
        is_displaced = meaning and _is_displaced(meaning.path, list(chosen.values()), rules)
        if at in of_units:
            table.uses[at] = Use(UNIT)
        elif at not in table.uses and not is_displaced and (objection := _objection(table, at, rules)):
            table.uses[at] = Use("unknown")
            errors.append({"field": place_of(at), "message": objection})
    refuse(errors)
    _check_asides(table, rules)
    return inputs
