"""A spreadsheet on its way to becoming a spec. It is read in memory, afresh for each choice of the user."""

import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from tdalbpc.errors import InputError, SpecError, TdalbpcWarning
from tdalbpc.importers.table.book import task_table
from tdalbpc.importers.table.cells.current import current_columns
from tdalbpc.importers.table.doubts import AmbiguityError, Clarification
from tdalbpc.importers.table.exported import exported_sheets
from tdalbpc.importers.table.finding.table import find_table
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.opening.files import open_sheets
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.read import TableImport, read
from tdalbpc.importers.table.review.summary import column_uses
from tdalbpc.importers.table.sheet import Sheet, letter
from tdalbpc.importers.table.words import has_word
from tdalbpc.importers.update import SpecUpdate, updated
from tdalbpc.line import Line
from tdalbpc.lowering.lift import to_plan
from tdalbpc.plan import Plan
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.pace_and_pins import Pace
from tdalbpc.syntax.settings import overrides

PACE = ("takt", "heads", "parallel")
# The page's choices, with the type of each. All but the pace are fields of `TableOptions`.
CHOICES: dict[str, type] = {
    **dict.fromkeys(("sheet", "id", "time", "after", "precedences", "encoding", "skills", "skills_are"), str),
    **{"in_order": bool, "name_stations": bool, "models": dict, "attributes": dict},
    **dict.fromkeys(PACE, str),
}
MOST_DIGITS = 9  # of a count; the spec's own check then names the limit
SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_CHARACTERS = 500, 60, 200
_OWN_WORDS = {("id", "row"): "Number the rows", ("after", "none"): "No precedences"}


class TableReading:
    """It has either `found` or `error`. `table` is the likeliest, to be shown in both cases.

    If it has tasks of the open spec, `into`, it also has an `update` of that or the reason why it has none.
    """

    def __init__(
        self, name: str, data: bytes, choices: Mapping[str, Any], into: Document | None = None
    ) -> None:
        self.name, self.data, self.choices = name, data, _checked(choices)
        self.sheets: list[Sheet] = []
        self.found: TableImport | None = None
        self.error: InputError | None = None
        self.current: Plan | None = None  # from a column of current stations
        self.update: SpecUpdate | InputError | None = None
        options = TableOptions(**{k: v for k, v in self.choices.items() if hasattr(TableOptions, k)})
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TdalbpcWarning)
            try:
                self._read(options)
                self.update = self._update_of(into, options) if into else None
            except InputError as error:
                self.error = error
            self.table = self.found.table if self.found else self._likeliest_table(options)
        ours = (warning for warning in caught if warning.category is TdalbpcWarning)
        self.warnings = list(dict.fromkeys(str(warning.message) for warning in ours))

    @property
    def has_pace(self) -> bool:
        """Operators are a head count too."""
        is_given = bool(self.choices.keys() & {"takt", "heads", "skills"})
        return is_given or bool(self.found and self.found.is_exported)

    def _read(self, options: TableOptions) -> None:
        self.sheets = open_sheets(self.name, self.data, options)
        # The importer would take any other name for the path of a file.
        for name in (options.precedences, options.skills):
            if name and name not in [sheet.name for sheet in self.sheets]:
                raise InputError(f"{self.name} has no sheet '{name}'")
        pace = overrides(**self._pace(options))
        try:
            self.found = read(self.name, self.sheets, options, pace, for_plan=True)
            placements, ids = self.found.placed
        except SpecError as error:  # the second reading fails too, unless only the stations are at fault
            self.found, fault = read(self.name, self.sheets, options, pace), error.diagnostics[0]
            message = f"{fault.place}: the current stations were not read: {fault.message}"
            warnings.warn(message, TdalbpcWarning, stacklevel=1)
        else:
            self.current = to_plan(self.found.line, placements, ids) if placements else None

    def _update_of(self, into: Document, options: TableOptions) -> SpecUpdate | InputError | None:
        if not (self.found and into.mentions("task").keys() & self.found.line.index.keys()):
            return None
        takt = self.choices.get("takt")
        try:
            pace = overrides(**{Pace("takt", takt).keyword(False): takt}) if takt else []
            return updated(into, self.name, self.sheets, replace(options, name_stations=False), pace)
        except InputError as error:
            return error

    def _pace(self, options: TableOptions) -> dict[str, Any]:
        """Until the user gives a pace, one station stands in, so that the columns can be shown as read."""
        parallel = self._count("parallel")
        if takt := self.choices.get("takt"):
            return {Pace("takt", takt).keyword(bool(parallel)): takt, "parallel": parallel}
        heads = self._count("heads")
        if heads is None and (options.skills or exported_sheets(self.sheets, options)):  # with their own
            return {"parallel": parallel}
        return {
            Pace("heads", "").keyword(bool(parallel)): 1 if heads is None else heads,
            "parallel": parallel,
        }

    def _count(self, choice: str) -> int | None:
        typed = self.choices.get(choice, "").strip()
        if typed and not (typed.isdecimal() and len(typed) <= MOST_DIGITS):
            raise InputError(f"a number of workers must be a whole number, not '{typed}'")
        return int(typed) if typed else None

    def _likeliest_table(self, options: TableOptions) -> Table | None:
        with suppress(InputError):
            return task_table(self.name, self.sheets, options) if self.sheets else None
        used = [sheet for sheet in self.sheets if sheet.used]
        shown = [sheet for sheet in used if sheet.name == options.sheet] or used
        return find_table(shown[0], options.numbers_rows) if shown else None


def first_reading(name: str, data: bytes, into: Document | None, earlier: Mapping[str, Any]) -> TableReading:
    """A newer sheet of the open line is read with the `earlier` choices, and with that line's models."""
    plain = TableReading(name, data, {}, into)
    if not (into and (line := into.checked.line) and plain.table) or (
        plain.found and plain.found.is_exported
    ):
        return plain
    known = {key: value for key, value in earlier.items() if key not in PACE} | _models_of(line, plain.table)
    for choices in filter(None, [known | {"name_stations": True} if line.declared else {}, known]):
        if (reading := TableReading(name, data, choices, into)).update:
            return reading
    return plain


def _models_of(line: Line, table: Table) -> dict[str, Any]:
    """The choice of models, if each of the line's heads a column, perhaps with a unit in brackets."""
    named = {re.sub(r"\s*[(\[].*", "", column.header).casefold(): column for column in table.columns}
    if not line.models or any(model.name.casefold() not in named for model in line.models):
        return {}
    return {"models": {_spelt(table, named[name.casefold()]): f"{volume:f}" for name, volume in line.models}}


def _spelt(table: Table, column: Column) -> str:
    return table.spelling(column).strip('"')


def _checked(choices: Mapping[str, Any]) -> dict[str, Any]:
    """Those that were made."""
    for name, value in choices.items():
        texts = value.values() if isinstance(value, dict) else ()
        if not isinstance(value, CHOICES.get(name, ())) or not all(isinstance(text, str) for text in texts):
            raise InputError(f"the choice of {name} cannot be read")
    return {name: value for name, value in choices.items() if value}


def table_view(reading: TableReading) -> dict[str, Any]:
    table, found, error = reading.table, reading.found, reading.error
    return {
        "name": reading.name,
        "choices": reading.choices,
        "sheets": [sheet.name for sheet in reading.sheets if sheet.name],
        "columns": [{"title": str(c), "value": _spelt(table, c)} for c in table.columns] if table else [],
        "grid": _grid(table, found) if table else None,
        "faults": _faults(error) if error else [],
        "answers": list(map(_answer, error.answers)) if isinstance(error, AmbiguityError) else [],
        "warnings": reading.warnings,
        "tasks": len(found.line.tasks) if found else 0,
        "precedences": len(found.line.precedences) if found else 0,
        "operators": len(found.line.operators) if found else 0,
        "skillSheets": _skill_sheets(reading),
        "hasCurrent": bool(reading.current),
        "hasPace": reading.has_pace,
        "update": _update(reading.update) if reading.update else None,
    }


def _skill_sheets(reading: TableReading) -> list[str]:
    """The unread sheets whose names suggest a skill matrix."""
    if not (found := reading.found) or found.line.operators or "skills" in reading.choices:
        return []
    others = (sheet for sheet in reading.sheets if sheet.name != found.table.sheet.name and not sheet.hidden)
    return [sheet.name for sheet in others if has_word(sheet.name, "skill", "people", "efficiency")]


def _update(update: SpecUpdate | InputError) -> dict[str, Any]:
    if isinstance(update, InputError):
        return {"changes": [], "faults": _faults(update)}
    return {"changes": list(map(str, update.changes)), "faults": []}


def _grid(table: Table, found: TableImport | None) -> dict[str, Any]:
    sheet, uses = table.sheet, _uses(found) if found else {}
    rows, tasks = sheet.used[:SHOWN_ROWS], set(found.rows.values() if found else table.sample)
    columns = range(min(max((len(sheet.rows[row]) for row in rows), default=0), SHOWN_COLUMNS))
    return {
        "sheet": sheet.name,
        "columns": [{"letter": letter(column), "use": uses.get(column, "")} for column in columns],
        "rows": [
            {
                "number": row + 1,
                "kind": "header" if row == table.header else "task" if row in tasks else "other",
                "cells": [sheet.cell(row, column).text[:SHOWN_CHARACTERS] for column in columns],
            }
            for row in rows
        ],
        "moreRows": len(sheet.used) - len(rows),
    }


def _uses(found: TableImport) -> dict[int, str]:
    columns = found.columns
    return {
        **{column.index: "stations today" for column in current_columns(found.table)},
        **{column.index: what for what, column in column_uses(columns)},
        **{model.column.index: f"model {model.name}" for model in columns.models},
        **{attribute.column.index: f"attribute {attribute.name}" for attribute in columns.attributes},
    }


def _faults(error: InputError) -> list[dict[str, str]]:
    """A question goes without its answers and their totals, which the page offers as buttons."""
    if not isinstance(error, SpecError):
        return [{"message": str(error), "place": "", "hint": ""}]
    has_answers = isinstance(error, AmbiguityError) and error.answers
    return [
        {
            "message": fault.message.partition("; in all, ")[0] if has_answers else fault.message,
            "place": fault.place or "".join(span.source for span in fault.spans[:1]),
            "hint": "" if has_answers else fault.hint,
        }
        for fault in error.diagnostics
    ]


def _answer(answer: Clarification) -> dict[str, Any]:
    title = ", ".join(_OWN_WORDS.get(choice, choice[1]) for choice in answer.options.items())
    meaning = answer.meaning if answer.meaning != title else ""
    return {"title": title, "meaning": meaning, "total": answer.total, "choices": dict(answer.options)}
