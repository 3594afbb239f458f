"""A row for each station of the plan, and for each declared one that it leaves out."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from tdalbpc.errors import InputError
from tdalbpc.reports import words
from tdalbpc.reports.view import PlanView
from tdalbpc.syntax import typed
from tdalbpc.syntax.revision import Revision, Slot
from tdalbpc.syntax.statements import NewStation, Pin, Setting, Word
from tdalbpc.workbench.draft import Draft
from tdalbpc.workbench.grids.base import ATTRIBUTE, ID, Column, Grid, Row

# Begins the key of a station that has no id, before its number. A typed id never begins with a space.
UNNAMED = " #"


class StationGrid(Grid):
    kind, takes_attributes = "station", True

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        stations = draft.plan.plan if draft.plan else ()
        self._in_plan = {each.id or f"{UNNAMED}{each.number}": each for each in stations}
        self._crews: dict[int, list[str]] = {}
        self._workers: dict[int, int] = {}
        self._closed: list[int] = []

    @cached_property
    def revision(self) -> Revision:
        return Revision(self.draft.document)

    def columns(self) -> Iterator[Column]:
        line = self.line
        unit = f" ({line.unit})" if line.unit else ""
        yield Column("number", "No.", "number", "Its place in the plan", is_editable=False)
        yield Column(ID, "Name", hint="A station that has a name is declared in the spec")
        yield Column("description", "Description")
        if line.has_operators:
            yield Column("operators", "Operators")
        elif line.parallels:
            yield Column("workers", "Workers", "number")
        yield Column("load", f"Load{unit}", "number", is_editable=False)
        yield Column("idle", f"Idle{unit}", "number", is_editable=False)
        for name in dict.fromkeys(name for station in line.declared for name, _ in station.attributes):
            yield Column(ATTRIBUTE + name, name, hint="Tasks with one of these values can only be done here")
        yield Column("tasks", "Tasks", is_editable=False)

    def rows(self) -> Iterator[Row]:
        declared = {station.id: station for station in self.line.declared}
        view = PlanView(self.line, self.draft.plan, self.draft.violations) if self.draft.plan else None
        for key in self._order:
            cells, station = {}, self._in_plan.get(key)
            if own := declared.get(key):
                cells = {ID: own.id, "description": own.description}
                for name in dict(own.attributes):
                    values = (words.value_text(value) for other, value in own.attributes if other == name)
                    cells[ATTRIBUTE + name] = typed.as_items(values)
            if view and station:
                drawn = view.stations[station.number - 1]
                cells |= {
                    "number": str(station.number),
                    "operators": typed.as_items(station.operators),
                    "workers": str(drawn.workers),
                    "load": view.number(drawn.load),
                    "idle": view.number(view.idle(drawn)),
                    "tasks": typed.as_items(entry.id for entry in station.tasks),
                }
            yield Row(key, cells, is_flagged=bool(view and station and view.marks_at(station.number)))

    def renamed(self, names: Mapping[str, str]) -> Draft:
        """The first name declares all the plan's stations, since one that is not declared would be new."""
        fresh = {key: id for key, id in names.items() if key.startswith(UNNAMED)}
        if fresh and not self.line.declared:
            fresh = {key: str(station.number) for key, station in self._in_plan.items()} | fresh
        draft = self._declaring(fresh) if fresh else self.draft
        return draft.renamed("station", {key: id for key, id in names.items() if key not in fresh})

    def add(self, id: str, after: str | None) -> None:
        if self._in_plan and not self.line.declared:
            raise InputError("give a name to one of the plan's stations first, and then add further ones")
        ahead = self._order[: self._order.index(after) + 1] if after in self._order else [after or ""]
        previous = next((self._slots[key] for key in reversed(ahead) if key in self._slots), None)
        self._slots[id] = self.revision.add(NewStation(Word(id)), previous)

    def remove(self, row: str) -> None:
        if station := self._in_plan.get(row):
            self._closed.append(station.number)
        if row in self._slots:
            self._slots.pop(row).is_removed = True
            for pin in self.revision.all(Pin):
                pin.is_removed = pin.statement.first.text == pin.statement.last.text == row
            for setting in self.revision.all(Setting):
                setting.is_removed = setting.statement.keyword.text == "new stations" and not self._slots

    def set(self, row: str, column: str, text: str) -> None:
        if column in ("operators", "workers"):
            return self._staff(row, column, text)
        if not (slot := self._slots.get(row)):
            raise InputError("give the station a name first")
        if column == "description":
            slot.statement = slot.statement._replace(description=text)
        else:
            name = column.removeprefix(ATTRIBUTE)
            others = [each for each in slot.statement.attributes if each.name.text != name]
            values = [typed.attribute_in(name, value) for value in typed.items_in(text)]
            slot.statement = slot.statement._replace(attributes=others + values)

    def arranged(self, draft: Draft) -> Draft:
        """The tasks of a station that is deleted wait for another."""
        if not (plan := draft.plan) or not (self._crews or self._workers or self._closed):
            return draft
        for number, crew in self._crews.items():
            plan = draft.editor.assigned(plan, number, crew)
        for number, workers in self._workers.items():
            plan = draft.editor.staffed(plan, number, workers)
        kept = tuple(station for station in plan.plan if station.number not in self._closed)
        return draft.with_plan(replace(plan, plan=kept))

    @cached_property
    def _slots(self) -> dict[str, Slot[NewStation]]:
        return {slot.statement.id.text: slot for slot in self.revision.all(NewStation)}

    @cached_property
    def _order(self) -> list[str]:
        """The declared stations, with each of the others behind the one that it follows in the plan."""
        keys, at = [station.id for station in self.line.declared], 0
        for key in self._in_plan:
            if key.startswith(UNNAMED):
                keys.insert(at, key)
            at = keys.index(key) + 1
        return keys

    def _declaring(self, ids: Mapping[str, str]) -> Draft:
        revision, previous = self.revision, None
        for key in self._order:
            if key in ids:
                station = NewStation(Word(ids[key]))
                self._slots[key] = (
                    revision.add(station, previous) if previous else revision.add_first(station)
                )
            previous = self._slots.get(key, previous)
        for pin in () if self.line.declared else revision.all(Pin):  # its numbers become ids
            task, *ends = pin.statement
            numbers = (min(int(end.text), len(ids)) for end in ends)
            pin.statement = Pin(task, *(Word(ids[f"{UNNAMED}{number}"]) for number in numbers))
        stations = tuple(replace(each, id=ids.get(key, each.id)) for key, each in self._in_plan.items())
        return self.draft.with_sound_text(revision.text()).with_plan(
            replace(self.draft.sound_plan(), plan=stations)
        )

    def _staff(self, row: str, column: str, text: str) -> None:
        if not (station := self._in_plan.get(row)):
            raise InputError("the plan does not use this station: give it a task first")
        if column == "operators":
            self._crews[station.number] = typed.items_in(text, self.line.operator_index)
        elif text.isdecimal() and len(text) < 10:
            self._workers[station.number] = int(text)
        else:
            raise InputError(f"a number of workers must be a whole number, not '{text}'")
