"""The plan as a table, a row for each task or piece, and the fingerprint that tables and work sheets carry.

No text of the user's ever becomes a formula.
"""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from hashlib import sha256

from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.reports import operators, words
from tdalbpc.reports.steps import Step
from tdalbpc.reports.view import PlanView, StationView
from tdalbpc.syntax.write import dumps

Cell = str | int | Decimal
Row = Sequence[Cell]
MEAN_DECIMALS = 6  # as in the plan file
HEADER = ("station", "step", "task", "description", "piece", "time", "penalty", "start", "end", "unit")
FINGERPRINT_DIGITS = 6


def to_csv(line: Line, plan: Plan) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in _step_rows(line, PlanView(line, plan)))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads accents


def to_xlsx(line: Line, plan: Plan) -> bytes:
    import xlsxwriter

    view = PlanView(line, plan)
    sheets = {
        "Plan": _step_rows(line, view),
        "Stations": _station_rows(line, view),
        **({"Operators": _operator_rows(line, view)} if line.has_operators else {}),
        "Summary": _summary_rows(line, plan),
    }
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


def _csv_cell(value: Cell) -> str:
    if not isinstance(value, str):
        return words.number(Decimal(value))
    # A spreadsheet runs a cell that starts like a formula, quoted or not.
    text = words.printable(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _step_rows(line: Line, view: PlanView) -> Iterator[Row]:
    further = _further_columns(line, view)
    yield (*HEADER, *_names(view, 0), *further)
    for station in view.stations:
        names = _names(view, station.number)
        if not station.steps:
            yield (station.number, *[""] * (len(HEADER) - 1), *names.values(), *[""] * len(further))
        for step in station.steps:
            piece = step.piece.replace("/", " of ")  # a spreadsheet would read 1/2 as a date
            times = (step.entry.time, step.entry.penalty, _rounded(step.start), _rounded(step.end))
            cells = (*names.values(), *(column(station, step) for column in further.values()))
            yield (station.number, step.number, step.id, step.description, piece, *times, view.unit, *cells)


def _names(view: PlanView, station: int) -> dict[str, str]:
    """The columns of a line that declares its stations or names its operators, with one station's cells."""
    cells = {
        "station name": view.names.short(station),
        "station description": view.names.description(station),
    }
    crew = {"operators": ", ".join(view.stations[station - 1].operators)} if view.has_operators else {}
    return (cells if view.names.by_id else {}) | crew


def _further_columns(line: Line, view: PlanView) -> dict[str, Callable[[StationView, Step], Cell]]:
    """Those that the line's statements call for. They follow the columns that every line has."""

    def model_time(model: int) -> Callable[[StationView, Step], Cell]:
        return lambda _, step: step.model_times[model] if step.model_times else step.time

    def attribute(name: str) -> Callable[[StationView, Step], Cell]:
        return lambda _, step: dict(step.attributes).get(name, "")

    columns: dict[str, Callable[[StationView, Step], Cell]] = {}
    if any(split.names for task in line.tasks for split in task.splits):
        columns["name"] = lambda _, step: step.entry.name
    if view.is_u:
        columns["leg"] = lambda _, step: step.entry.leg or "in"
    if view.has_workers:
        columns["workers"] = lambda station, _: station.workers
    if view.has_operators:
        if view.has_workers:
            columns["slowest operator"] = lambda station, _: station.people[0].operators[0]
        columns["own time"] = lambda _, step: step.time
        columns["own penalty"] = lambda _, step: step.penalty
    if line.models:
        columns["mean time"] = lambda _, step: _rounded(step.mean_time)
    columns |= {f"time for {model.name}": model_time(index) for index, model in enumerate(line.models)}
    for name in dict.fromkeys(name for task in line.tasks for name, _ in task.attributes):
        header = name
        while header in (*HEADER, *_names(view, 0), *columns):
            header = f"with {header}"
        columns[header] = attribute(name)
    return columns


def _station_rows(line: Line, view: PlanView) -> Iterator[Row]:
    yield (
        *("station", "tasks", "load", "penalty", "idle", "unit"),
        *_names(view, 0),
        *(("workers", "load per worker") if view.has_workers else ()),
        *(f"{limit.attribute} (at most {words.allowance(limit)})" for limit in line.limits),
        *(f"load for {model.name}" for model in line.models),
    )
    for station in view.stations:
        penalty = sum((step.mean_penalty for step in station.steps), Decimal(0))
        times = map(_rounded, (station.load, penalty, view.idle(station)))
        row: list[Cell] = [station.number, len(station.steps), *times, view.unit]
        row += _names(view, station.number).values()
        row += [station.workers, _rounded(station.per_worker)] if view.has_workers else []
        row += [", ".join(use.kinds) if use.limit.kinds else use.used for use in station.limits]
        yield row + [model.load for model in station.models]


def _operator_rows(line: Line, view: PlanView) -> Iterator[Row]:
    """Each person's steps at their own times. With models, these are means."""
    yield ("operator", "description", "station", "step", "task", "time", "penalty", "start", "end", "unit")
    for operator, station, absent in operators.posts(line, view):
        where = view.names.short(station.number) if station else "absent" if absent else "not needed"
        who = (
            operator.id,
            operator.description,
            station.number if station and not view.names.by_id else where,
        )
        if not (station and station.steps):
            yield who
        for step in station.steps if station else ():
            times = map(_rounded, (step.mean_time, step.mean_penalty, step.start, step.end))
            yield (*who, step.number, step.id, *times, view.unit)


def _summary_rows(line: Line, plan: Plan) -> Iterator[Row]:
    yield (plan.line or "Line", words.headline(plan))
    for sentence in (*words.verdict(plan).split("\n"), *words.further_results(plan)):
        yield ("Result", sentence)
    for statement in plan.conflict:
        yield ("In conflict", statement.text)
    for name, value, _ in words.figures(plan):
        yield (name, value)
    if plan.plan:
        yield ("Fingerprint", fingerprint(line, plan))


def _rounded(time: Decimal) -> Decimal:
    return Decimal(words.number(time, MEAN_DECIMALS))


def fingerprint(line: Line, plan: Plan) -> str:
    """Such as `3fa2c1-9b77e0`, for the spec and the plan. Comments, proofs and backends do not change it."""
    work = [
        (station.workers or 1, [(entry.id, words.piece(entry), entry.leg or "in") for entry in station.tasks])
        for station in plan.plan
    ]
    if line.exact_cycle == line.cycle and not line.paced:  # such a demand means no more than its cycle time
        line = replace(line, takt=None)
    ids = ascii([station.id for station in plan.plan]) if line.declared else ""
    ids += ascii([sorted(station.operators) for station in plan.plan]) if line.has_operators else ""
    return f"{_digest(dumps(line))}-{_digest(ascii(work) + ids)}"


def _digest(text: str) -> str:
    return sha256(text.encode(errors="backslashreplace")).hexdigest()[:FINGERPRINT_DIGITS]
