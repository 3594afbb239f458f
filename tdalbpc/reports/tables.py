"""The plan as a table, a row for each task or piece. No text of the user's ever becomes a formula."""

import csv
import io
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.reports import words
from tdalbpc.reports.steps import cycle_of, steps_by_station

Row = Sequence[str | int | Decimal]
HEADER = ("station", "step", "task", "description", "piece", "time", "penalty", "start", "end", "unit")


def to_csv(line: Line, plan: Plan) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in _step_rows(line, plan))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads accents


def to_xlsx(line: Line, plan: Plan) -> bytes:
    import xlsxwriter

    sheets = {"Plan": _step_rows(line, plan), "Stations": _station_rows(plan), "Summary": _summary_rows(plan)}
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same plan gives the same bytes
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for down, row in enumerate(rows):
                for across, value in enumerate(row):
                    if not isinstance(value, str):
                        sheet.write_number(down, across, value)
                    elif value:
                        sheet.write_string(down, across, words.printable(value), None if down else bold)
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.fit_to_pages(1, 0)
            sheet.autofit()
    return content.getvalue()


def _csv_cell(value: str | int | Decimal) -> str:
    if not isinstance(value, str):
        return words.number(Decimal(value))
    # A spreadsheet runs a cell that starts like a formula, quoted or not.
    text = words.printable(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _step_rows(line: Line, plan: Plan) -> Iterator[Row]:
    yield HEADER
    for station, steps in zip(plan.plan, steps_by_station(line, plan), strict=True):
        if not steps:
            yield (station.number, *[""] * (len(HEADER) - 1))
        for position, step in enumerate(steps, 1):
            piece = step.piece.replace("/", " of ")  # a spreadsheet would read 1/2 as a date
            times = (step.time, step.penalty, step.start, step.end)
            yield (station.number, position, step.id, step.description, piece, *times, plan.unit)


def _station_rows(plan: Plan) -> Iterator[Row]:
    yield ("station", "tasks", "load", "penalty", "idle", "unit")
    cycle = cycle_of(plan) if plan.plan else Decimal(0)
    for station in plan.plan:
        penalty = sum(entry.penalty for entry in station.tasks)
        yield (station.number, len(station.tasks), station.load, penalty, cycle - station.load, plan.unit)


def _summary_rows(plan: Plan) -> Iterator[Row]:
    yield (plan.line or "Line", words.headline(plan))
    for sentence in (words.verdict(plan), *words.further_results(plan)):
        yield ("Result", sentence)
    for statement in plan.conflict:
        yield ("In conflict", statement.text)
    for name, value, _ in words.figures(plan):
        yield (name, value)
