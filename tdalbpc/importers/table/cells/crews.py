"""Reads who does each task today."""

import re
from collections.abc import Mapping

from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.sheet import Cell, Sheet, listed
from tdalbpc.importers.table.words import has_word, is_label, is_none, is_word
from tdalbpc.line import Line
from tdalbpc.syntax.source import did_you_mean

_SEVERAL = re.compile(r"\s*(?:[,;/&+\n、]| and | - )\s*")


class Roster:
    """Finds a line's operators by id, or by name."""

    def __init__(self, line: Line) -> None:
        people = (*line.operators, *line.absent)
        self._ids = Ids([Cell(person.id) for person in people], exact=True)
        self._named: dict[str, list[str]] = {}
        for person in people:
            for name in {person.description.casefold(), f"{person.id} {person.description}".casefold()}:
                self._named.setdefault(name, []).append(person.id)

    def find(self, text: str) -> str | None:
        named = self._named.get(" ".join(text.casefold().split()), []) if text else []
        return self._ids.find(text) or (named[0] if len(named) == 1 else None)

    def one(self, text: str, sheet: Sheet, row: int, column: int) -> str:
        if id := text if text in self._ids.position else self.find(text):
            return id
        if same := self._named.get(text.casefold()):
            raise sheet.error("E605", f"'{text}' may be {listed(same)}", "write the id", row, column)
        hint = did_you_mean(text, [*self._ids.names, *self._named]) or f"they are {listed(self._ids.names)}"
        raise sheet.error("E605", f"'{text}' is none of the line's operators", hint, row, column)

    def in_cell(self, sheet: Sheet, row: int, column: int) -> list[str]:
        text = sheet.cell(row, column).text
        names = [text] if self.find(text) else _SEVERAL.split(text)
        return [self.one(name, sheet, row, column) for name in names if self.find(name) or not is_none(name)]


def operator_column(table: Table) -> Column | None:
    """Under `Operators`, numbers are head counts. Of an id and a name, the id is surer."""
    found = [
        column
        for column in table.columns
        if is_label(column.header, "person", "beside_person", "current")
        and any(column.texts)
        and not (column.holds_times and is_word(column.header, "people"))
    ]
    return min(
        found, key=lambda c: (not has_word(c.header, "current"), not has_word(c.header, "id")), default=None
    )


def current_operators(table: Table, rows: Mapping[str, int], line: Line) -> dict[str, list[str]]:
    """Those of each task that has any. `rows` are the tasks' rows."""
    if not (line.has_operators and (column := operator_column(table))):
        return {}
    table.sheet.check_calculated((row, column.index) for row in rows.values())
    roster = Roster(line)
    return {id: crew for id, row in rows.items() if (crew := roster.in_cell(table.sheet, row, column.index))}
