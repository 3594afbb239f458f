"""A row for each operator, and the skill matrix."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from tdalbpc.errors import InputError
from tdalbpc.line import Attribute, Operator
from tdalbpc.reports import words
from tdalbpc.reports.station_names import StationNames
from tdalbpc.syntax import typed
from tdalbpc.syntax.operator_revision import OperatorRevision
from tdalbpc.syntax.times import is_number
from tdalbpc.syntax.write import write_attribute
from tdalbpc.workbench.grids.base import ID, Column, Grid, Row

OPERATOR, FOR, ON = "by:", "for:", "on:"  # begin the keys of the matrix's columns and rows
TICKS = {
    **dict.fromkeys(("yes", "y", "x", "1", "true"), True),
    **dict.fromkeys(("", "no", "n", "0", "false"), False),
}


class _OfOperators(Grid):
    @cached_property
    def revision(self) -> OperatorRevision:
        return OperatorRevision(self.draft.document)

    @cached_property
    def operators(self) -> list[Operator]:
        """In the order of the text, so that one who is absent keeps their row."""
        by_id = {operator.id: operator for operator in (*self.line.operators, *self.line.absent)}
        return [by_id[id] for id in self.revision.operators]


class OperatorGrid(_OfOperators):
    kind = "operator"

    def columns(self) -> Iterator[Column]:
        yield Column(ID, "Operator")
        yield Column("description", "Description")
        yield Column(
            "pace", "Pace", "number", "In percent of the standard pace; none allows only their skills"
        )
        yield Column("absent", "Absent", "tick", "Tick who is away, and then press Rebalance")
        yield Column("station", "Station", "number", is_editable=False)

    def rows(self) -> Iterator[Row]:
        plan, posts = self.draft.plan, {}
        if plan:
            names = StationNames(plan, self.line)
            posts = {id: names.short(station.number) for station in plan.plan for id in station.operators}
        for each in self.operators:
            is_absent = each.id not in self.line.operator_index
            cells = {ID: each.id, "description": each.description, "pace": _pace(each.pace)}
            cells |= {"absent": "yes" * is_absent, "station": posts.get(each.id, "")}
            implied = [] if self.revision.operators[each.id].statement.pace else ["pace"]
            yield Row(each.id, cells, implied, is_absent and each.id in posts)

    def add(self, id: str, after: str | None) -> None:
        self.revision.add_operator(id, after)

    def remove(self, row: str) -> None:
        self.revision.remove_operator(row)

    def set(self, row: str, column: str, text: str) -> None:
        if column == "description":
            self.revision.describe(row, text)
        elif column == "pace":  # a stated 100% would change the line's rounding
            self.revision.set_pace(row, None if text in ("", "100", "100%") else typed.pace_in(text))
        elif text.lower() in TICKS:
            self.revision.set_absent(row, TICKS[text.lower()])
        else:
            raise InputError(f"write yes or no, not '{text}'")


class SkillGrid(_OfOperators):
    """A column for each operator. Its rows are the kinds of work, such as a machine, and then the tasks."""

    def columns(self) -> Iterator[Column]:
        yield Column(ID, "Work", is_editable=False)
        yield Column("description", "Description", is_editable=False)
        for each in self.operators:
            title = each.id + " (absent)" * (each.id not in self.line.operator_index)
            hint = f"A pace such as 85%, none, or their own time such as {self._own_time('15')}"
            yield Column(OPERATOR + each.id, title, "number", hint)

    def rows(self) -> Iterator[Row]:
        stated = {OPERATOR + each.id: self._stated(each) for each in self.operators}

        def row(key: str, title: str, about: str, paces: list[Decimal | None]) -> Row:
            own = {column: cells[key] for column, cells in stated.items() if key in cells}
            implied = {column: _pace(pace) for column, pace in zip(stated, paces, strict=True)}
            return Row(
                key, {ID: title, "description": about} | implied | own, [k for k in stated if k not in own]
            )

        for key, (name, value) in self._kinds.items():
            title, paces = f"{name} {words.value_text(value)}", [each.pace for each in self.operators]
            yield row(key, title, f"Every task with this {name}", paces)
        for number, task in enumerate(self.line.tasks):
            paces = [each.pace_at(number, task) for each in self.operators]
            yield row(FOR + task.id, task.id, task.description, paces)

    def set(self, row: str, column: str, text: str) -> None:
        operator, unit = column.removeprefix(OPERATOR), self.line.unit
        if is_number(text):
            raise InputError(f"write {text}% for a pace, or {self._own_time(text)} for their own time")
        is_time = text.lower().startswith("time ") or (text[:1].isdigit() and text[-1:].isalpha())
        pace = typed.pace_in(text) if text and not (is_time and row.startswith(FOR)) else None
        if row.startswith(ON):
            return self.revision.set_skill_on(operator, self._kinds[row], pace)
        time = text.lower().removeprefix("time ").removesuffix(f" {unit}")
        task = row.removeprefix(FOR)
        self.revision.set_skill_for(operator, task, pace)
        self.revision.set_own_time(operator, task, typed.time_in(time, unit) if is_time else None)

    @cached_property
    def _kinds(self) -> dict[str, Attribute]:
        """Those that a skill names, and the texts of any attribute that two tasks have the same value of."""
        named = [skill.attribute for each in self.operators for skill in each.skills if skill.attribute]
        texts = [each for task in self.line.tasks for each in task.attributes if isinstance(each.value, str)]
        seen: dict[Attribute, int] = {}
        shared = {each.name for at, each in enumerate(texts) if seen.setdefault(each, at) != at}
        kinds = sorted(dict.fromkeys(named + [e for e in texts if e.name in shared]), key=lambda e: e.name)
        return {ON + write_attribute(attribute): attribute for attribute in kinds}

    @cached_property
    def _keys(self) -> dict[Attribute, str]:
        return {attribute: key for key, attribute in self._kinds.items()}

    def _stated(self, operator: Operator) -> dict[str, str]:
        """The operator's own cells, by row."""
        line, cells = self.line, dict[str, str]()
        for pace, tasks, attribute in operator.skills:
            rows = [self._keys[attribute]] if attribute else [FOR + line.tasks[task].id for task in tasks]
            cells |= dict.fromkeys(rows, _pace(pace))
        for task, time in operator.times:
            cells[FOR + line.tasks[task].id] = self._own_time(words.number(line.in_unit(time)))
        return cells

    def _own_time(self, number: str) -> str:
        return f"{number} {self.line.unit}" if self.line.unit else f"time {number}"


def _pace(pace: Decimal | None) -> str:
    return "none" if pace is None else f"{words.number(pace)}%"
