"""A row for each task."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from tdalbpc.errors import InputError
from tdalbpc.line import Split
from tdalbpc.plan import Plan
from tdalbpc.reports import words
from tdalbpc.reports.station_names import StationNames
from tdalbpc.reports.steps import pieces_by_task
from tdalbpc.syntax import typed
from tdalbpc.syntax.task_revision import TaskRevision
from tdalbpc.workbench.draft import Draft
from tdalbpc.workbench.grids.base import ATTRIBUTE, ID, Cells, Column, Grid, Row

MODEL = "for:"  # begins the key of a product model's column
NO_PLAN = Plan("", "unknown")


class TaskGrid(Grid):
    kind, takes_attributes = "task", True

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._plan = draft.plan or NO_PLAN
        self._names = StationNames(self._plan, self.line)
        self._stations: dict[str, int | str | None] = {}  # where tasks are to go

    @cached_property
    def revision(self) -> TaskRevision:
        return TaskRevision(self.draft.document)

    def columns(self) -> Iterator[Column]:
        line = self.line
        unit = f" ({line.unit})" if line.unit else ""
        yield Column(ID, "Task")
        yield Column("description", "Description")
        yield Column("time", f"Time{unit}", "number")
        for name, _ in line.models:
            yield Column(MODEL + name, name + unit, "number", "This model's time. Grey is the task's own.")
        yield Column("after", "After", hint="The tasks that must be done first, separated by commas")
        yield Column("station", "Station", "number", "Type a station, or new, to move the task there")
        yield Column("pieces", "Pieces", hint="Double-click to divide the task", is_editable=False)
        for name in dict.fromkeys(name for task in line.tasks for name, _ in task.attributes):
            yield Column(ATTRIBUTE + name, name)

    def rows(self) -> Iterator[Row]:
        line, placed = self.line, pieces_by_task(self._plan)
        flagged = {task for violation in self.draft.violations for task in violation.tasks}
        for task, before in zip(line.tasks, line.predecessors, strict=True):
            times = zip(line.models, task.model_times or [task.time] * len(line.models), strict=True)
            by_model = {MODEL + model.name: time for model, time in times}
            cells = {
                ID: task.id,
                "description": task.description,
                **{key: self._time(time) for key, time in {"time": task.time, **by_model}.items()},
                "after": typed.as_items(line.tasks[other].id for other in before),
                "station": ", ".join(self._names.short(at) for at, _ in placed.get(task.id, ())),
                "pieces": " or ".join(map(self._pieces, task.splits)),
                **{ATTRIBUTE + name: words.value_text(value) for name, value in task.attributes},
            }
            yield Row(
                task.id, cells, [k for k, time in by_model.items() if time == task.time], task.id in flagged
            )

    def add(self, id: str, after: str | None) -> None:
        self.revision.add_task(id, after)

    def remove(self, row: str) -> None:
        self.revision.remove_task(row)

    def is_new_value(self, row: Row, column: str, cells: Cells) -> bool:
        """A model's time that is pasted as it was must not follow the task's new time beside it."""
        return super().is_new_value(row, column, cells) or (column in row.implied and "time" in cells)

    def set(self, row: str, column: str, text: str) -> None:
        revision = self.revision
        if column == "description":
            revision.describe(row, text)
        elif column == "time":
            revision.set_time(row, typed.time_in(text or "0", revision.unit))
        elif column == "after":
            is_none = text in ("-", "–") and text not in revision.tasks
            revision.set_predecessors(row, [] if is_none else typed.items_in(text, revision.tasks))
        elif column == "station":
            self._stations[row] = self._station(text) if text else None
        elif column.startswith(MODEL):
            time = typed.time_in(text, revision.unit) if text else None
            revision.set_model_time(row, column.removeprefix(MODEL), time)
        else:
            name = column.removeprefix(ATTRIBUTE)
            attribute = typed.attribute_in(name, text, name in self._amounts) if text else None
            revision.set_attribute(row, name, attribute)

    def arranged(self, draft: Draft) -> Draft:
        if not self._stations:
            return draft
        return draft.with_plan(draft.editor.placed(draft.plan or NO_PLAN, self._stations))

    @cached_property
    def _amounts(self) -> frozenset[str]:
        """The attributes that some task has a number for."""
        attributes = (attribute for task in self.line.tasks for attribute in task.attributes)
        return frozenset(name for name, value in attributes if isinstance(value, Decimal))

    def _station(self, text: str) -> int | str:
        """The id of a declared one, or else a number. Without ids, `WS3` is station 3, as in the import."""
        ids = [station.id for station in self.line.declared]
        if alike := [id for id in ids if id == text] or [id for id in ids if id.lower() == text.lower()]:
            return alike[0]
        if text.lower() == "new":
            return len(self._plan.plan) + 1
        if match := re.fullmatch(r"(?i:new) +([0-9]{1,9})" if ids else r"[A-Za-z ]*([0-9]{1,9})", text):
            return int(match[1])
        advice = "; to move one piece of a task, drag it in the chart" * ("," in text)
        raise InputError(f"the line has no station '{text}'{advice}")

    def _time(self, ticks: int) -> str:
        return words.number(self.line.in_unit(ticks))

    def _pieces(self, split: Split) -> str:
        times = [self._time(piece.time) for piece in split.pieces]
        return f"any of {', '.join(times)}" if split.pool else " + ".join(times)
