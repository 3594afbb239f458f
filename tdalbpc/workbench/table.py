"""A spreadsheet on its way to becoming a spec. It is read in memory, afresh for each choice of the user."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from tdalbpc.errors import InputError, SpecError, TdalbpcWarning
from tdalbpc.importers.table.book import task_table
from tdalbpc.importers.table.cells.current import current_columns
from tdalbpc.importers.table.doubts import AmbiguityError, Clarification
from tdalbpc.importers.table.exported import exported_sheets
from tdalbpc.importers.table.finding.table import find_table
from tdalbpc.importers.table.layout import Table
from tdalbpc.importers.table.opening.files import open_sheets
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.read import TableImport, read
from tdalbpc.importers.table.review.summary import column_uses
from tdalbpc.importers.table.sheet import Sheet, letter
from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.syntax.pace_and_pins import Pace
from tdalbpc.syntax.settings import overrides

# The page's choices, with the type of each. All but the last three are fields of `TableOptions`.
CHOICES: dict[str, type] = {
    **dict.fromkeys(("sheet", "id", "time", "after", "precedences", "encoding"), str),
    **{"in_order": bool, "models": dict, "attributes": dict},
    **dict.fromkeys(("takt", "heads", "parallel"), str),
}
MOST_DIGITS = 9  # of a count; the spec's own check then names the limit
SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_CHARACTERS = 500, 60, 200
_OWN_WORDS = {("id", "row"): "Number the rows", ("after", "none"): "No precedences"}


class TableReading:
    """It has either `found` or `error`. `table` is the likeliest, to be shown in both cases."""

    def __init__(self, name: str, data: bytes, choices: Mapping[str, Any]) -> None:
        self.name, self.data, self.choices = name, data, _checked(choices)
        self.sheets: list[Sheet] = []
        self.found: TableImport | None = None
        self.error: InputError | None = None
        self.current: Plan | None = None  # from a column of current stations
        options = TableOptions(**{k: v for k, v in self.choices.items() if hasattr(TableOptions, k)})
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TdalbpcWarning)
            try:
                self._read(options)
            except InputError as error:
                self.error = error
            self.table = self.found.table if self.found else self._likeliest_table(options)
        ours = (warning for warning in caught if warning.category is TdalbpcWarning)
        self.warnings = list(dict.fromkeys(str(warning.message) for warning in ours))

    @property
    def has_pace(self) -> bool:
        return (
            "takt" in self.choices or "heads" in self.choices or bool(self.found and self.found.is_exported)
        )

    def _read(self, options: TableOptions) -> None:
        self.sheets = open_sheets(self.name, self.data, options)
        # The importer would take any other name for the path of a file.
        if options.precedences and options.precedences not in [sheet.name for sheet in self.sheets]:
            raise InputError(f"{self.name} has no sheet '{options.precedences}'")
        self.found = read(self.name, self.sheets, options, overrides(**self._pace(options)))
        try:
            self.current = _plan_of(self.found.current)
        except SpecError as error:
            fault = error.diagnostics[0]
            message = f"{fault.place}: the current stations were not read: {fault.message}"
            warnings.warn(message, TdalbpcWarning, stacklevel=1)

    def _pace(self, options: TableOptions) -> dict[str, Any]:
        """Until the user gives a pace, one station stands in, so that the columns can be shown as read."""
        parallel = self._count("parallel")
        if takt := self.choices.get("takt"):
            return {Pace("takt", takt).keyword(bool(parallel)): takt, "parallel": parallel}
        heads = self._count("heads")
        if heads is None and exported_sheets(self.sheets, options):  # which has its own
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


def _checked(choices: Mapping[str, Any]) -> dict[str, Any]:
    """Those that were made."""
    for name, value in choices.items():
        texts = value.values() if isinstance(value, dict) else ()
        if not isinstance(value, CHOICES.get(name, ())) or not all(isinstance(text, str) for text in texts):
            raise InputError(f"the choice of {name} cannot be read")
    return {name: value for name, value in choices.items() if value}


def _plan_of(stations: Mapping[str, int]) -> Plan | None:
    """Only who does what: a draft fills in the times."""
    entries: list[list[Entry]] = [[] for _ in range(max(stations.values(), default=0))]
    for task, station in stations.items():
        entries[station - 1].append(Entry(task, Decimal(0)))
    plan = tuple(Station(number, Decimal(0), tuple(tasks)) for number, tasks in enumerate(entries, 1))
    return Plan("", "unknown", plan=plan) if plan else None


def table_view(reading: TableReading) -> dict[str, Any]:
    table, found, error = reading.table, reading.found, reading.error
    return {
        "name": reading.name,
        "choices": reading.choices,
        "sheets": [sheet.name for sheet in reading.sheets if sheet.name],
        "columns": [{"title": str(c), "value": table.spelling(c).strip('"')} for c in table.columns]
        if table
        else [],
        "grid": _grid(table, found) if table else None,
        "faults": _faults(error) if error else [],
        "answers": list(map(_answer, error.answers)) if isinstance(error, AmbiguityError) else [],
        "warnings": reading.warnings,
        "tasks": len(found.line.tasks) if found else 0,
        "precedences": len(found.line.precedences) if found else 0,
        "hasCurrent": bool(reading.current),
        "hasPace": reading.has_pace,
    }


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
    """The hint of a question only lists its answers, which the page offers as buttons."""
    if not isinstance(error, SpecError):
        return [{"message": str(error), "place": "", "hint": ""}]
    has_answers = isinstance(error, AmbiguityError) and error.answers
    return [
        {"message": fault.message, "place": fault.place, "hint": "" if has_answers else fault.hint}
        for fault in error.diagnostics
    ]


def _answer(answer: Clarification) -> dict[str, Any]:
    title = ", ".join(_OWN_WORDS.get(choice, choice[1]) for choice in answer.options.items())
    return {"title": title, "choices": dict(answer.options)}
