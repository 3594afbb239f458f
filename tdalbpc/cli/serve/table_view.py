"""What the page shows of a spreadsheet: its rows, what each column was read as, and the open questions."""

from typing import Any

from tdalbpc.cli.serve.table import TableReading
from tdalbpc.errors import InputError, SpecError
from tdalbpc.importers.table.current import current_columns
from tdalbpc.importers.table.doubts import Answer, Doubt
from tdalbpc.importers.table.layout import Table
from tdalbpc.importers.table.read import TableImport
from tdalbpc.importers.table.sheet import letter
from tdalbpc.importers.table.summary import column_uses

SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_CHARACTERS = 500, 60, 200
_OWN_WORDS = {("id", "row"): "Number the rows", ("after", "none"): "No precedences"}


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
        "answers": list(map(_answer, error.answers)) if isinstance(error, Doubt) else [],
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
    has_answers = isinstance(error, Doubt) and error.answers
    return [
        {"message": fault.message, "place": fault.place, "hint": "" if has_answers else fault.hint}
        for fault in error.diagnostics
    ]


def _answer(answer: Answer) -> dict[str, Any]:
    title = ", ".join(_OWN_WORDS.get(choice, choice[1]) for choice in answer.options.items())
    return {"title": title, "choices": dict(answer.options)}
