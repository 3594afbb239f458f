"""A line as a workbook to edit. `importers/table/exported.py` reads it back, and defines its layout."""

import io
import warnings
from datetime import datetime
from pathlib import Path

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError, TdalbpcWarning
from tdalbpc.exporting.sheets import Book
from tdalbpc.exporting.stations import PlanSheets
from tdalbpc.exporting.tasks import add_line, add_tasks, task_columns
from tdalbpc.files import StrPath, atomic_write
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.reports.view import PlanView, checked_view


@checked
def export(line: Line, path: StrPath, plan: Plan | None = None) -> None:
    """Write an xlsx workbook from which `load` gives the same line.

    A plan adds each task's station, and a chart that follows when a station is retyped. It may break rules.
    """
    import xlsxwriter

    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"cannot write {path}: export writes a workbook, so end the name in .xlsx")
    of_plan = PlanSheets(line, _view(line, plan)) if plan else None
    columns = task_columns(line) + (of_plan.task_columns() if of_plan else [])
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})  # the same line gives the same bytes
        book = Book(workbook)
        add_tasks(book, columns)
        cycle = add_line(book, line)
        if of_plan:
            of_plan.add_to(book, columns, cycle)
    with atomic_write(path, binary=True) as stream:
        stream.write(content.getvalue())


def _view(line: Line, plan: Plan) -> PlanView:
    if not any(entry.id in line.index for station in plan.plan for entry in station.tasks):
        raise InputError(
            "the plan has none of this line's tasks" if plan.plan else "the plan has no stations"
        )
    view = checked_view(line, plan)
    if view.violations:
        message = f"the plan is not valid for this line, and is exported as it is: {view.violations[0]}"
        warnings.warn(message, TdalbpcWarning, stacklevel=4)
    return view
