"""Checks statements against each other, and makes a Line of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import TypeVar

from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.line import Line, OriginKey, Place, Split, Task
from tdalbpc.syntax.loops import find_loops
from tdalbpc.syntax.retime import rescale, times_of
from tdalbpc.syntax.settings import Settings, whole_number
from tdalbpc.syntax.size import check_counts
from tdalbpc.syntax.source import Source, did_you_mean
from tdalbpc.syntax.splits import check_split
from tdalbpc.syntax.statements import (
    Chain,
    Demand,
    Division,
    Group,
    NewTask,
    Pin,
    Setting,
    Statement,
    Unreadable,
    Word,
)
from tdalbpc.syntax.times import TimeReader, decimals_of

_Kind = TypeVar("_Kind")

# A suggestion compares a name with every task: without a budget, many unknown names take quadratic time.
_SUGGESTION_BUDGET = 50_000
_LONGEST_LOOP_SHOWN = 20


def check(source: Source, statements: Iterable[Statement], options: Sequence[Setting | Demand] = ()) -> Line:
    """The line, or a SpecError with every fault, those already in the source included."""
    return _Checker(source, statements, options).line()


class _Checker:
    def __init__(
        self, source: Source, statements: Iterable[Statement], options: Sequence[Setting | Demand]
    ) -> None:
        self.source = source
        self.statements = self._within_limit(statements)
        written = [statement for statement in self.statements if isinstance(statement, Setting | Demand)]
        self.settings = Settings(source, written, options)
        self.unreadable = {statement.keyword for statement in self._all(Unreadable)}
        self.unreadable_tasks = {statement.name for statement in self._all(Unreadable)} - {""}
        # Any unit that we do not know keeps times with units from being reported as well.
        self.times = TimeReader(source, self.settings.unit() or ("?" if "unit" in self.unreadable else ""))
        self.declared: list[NewTask] = []
        self.index: dict[str, int] = {}
        self.origins: dict[OriginKey, Word] = {}
        self.suggestion_budget = _SUGGESTION_BUDGET

    def line(self) -> Line:
        tasks = self._tasks()
        self._check_complete()
        decimals = decimals_of(times_of(tasks))
        cycle = self.settings.cycle(self.times, decimals)
        decimals = max(decimals, decimals_of([cycle or 0]))
        self.times.check_size(decimals)
        line = Line(
            tasks,
            self._precedences(),
            cycle,
            self.settings.stations(),
            MAX_DECIMALS,
            self.settings.name(),
            self.times.unit,
            self._groups("together"),
            self._groups("apart"),
            self._places(),
        )
        self.source.stop_on_faults()
        for slot in ("cycle", "stations"):
            if slot in self.settings.given:
                self.origins[slot,] = self.settings.given[slot].keyword
        self.statements.clear()  # on a large spec, their memory is needed for the origins
        origin = cache(self.source.origin)
        origins = {key: origin(word.line) for key, word in self.origins.items() if word.line}
        return replace(rescale(line, decimals), origins=origins)

    def _all(self, kind: type[_Kind]) -> list[_Kind]:
        return [statement for statement in self.statements if isinstance(statement, kind)]

    def _within_limit(self, statements: Iterable[Statement]) -> list[Statement]:
        """Benchmark files, tables and lines built in code have not been counted as a spec has."""
        found, tasks, arcs = [], 0, 0
        for statement in statements:
            found.append(statement)
            if isinstance(statement, NewTask):
                check_counts(self.source, statement.id, tasks := tasks + 1, arcs)
            for befores, afters in pairwise(_chain_of(statement)):
                if befores and afters:
                    check_counts(self.source, afters[0], tasks, arcs := arcs + len(befores) * len(afters))
        return found

    def _check_complete(self) -> None:
        start = Word("", 1, 1, 1) if self.source.lines else None
        if not self.statements and not self.source.faults:
            hint = "a spec needs at least a cycle time and a task, such as 'cycle 60' and 'task weld 25'"
            self.source.error("E210", "the spec is empty", start, hint)
            return
        if not self.declared and not self.source.faults:
            self.source.error("E211", "the line has no tasks", start, "add one, such as: task weld 25")
        if not {"cycle", "demand", "stations"} & {*self.settings.given, *self.unreadable}:
            hint = "give --cycle or --stations, or add to a spec a statement such as 'cycle 60'"
            self.source.error("E212", "the line has no cycle time", start, hint)

    def _tasks(self) -> tuple[Task, ...]:
        times: list[int | None] = []
        for task in self._all(NewTask):
            time = self.times.read(task.time, f"the time of '{task.id.text}'")
            if self._declare(task):
                times.append(time)
        splits: list[list[Split]] = [[] for _ in times]
        for division in self._all(Division):
            if (number := self._find(division.task)) is not None:
                split = check_split(division, times[number], self.declared[number].time, self.times)
                splits[number] += [split] if split else []
        return tuple(
            Task(task.id.text, time or 0, task.description, tuple(ways))
            for task, time, ways in zip(self.declared, times, splits, strict=True)
        )

    def _declare(self, task: NewTask) -> bool:
        name = task.id.text
        if name in self.index:
            also = [(self.declared[self.index[name]].id, "first declared here")]
            self.source.error("E202", f"task '{name}' is declared twice", task.id, "rename one of them", also)
            return False
        if not name.strip():
            self.source.error("E205", "a task's id cannot be blank", task.id, "give it a name or a number")
        self.origins["task", len(self.declared)] = task.id
        self.index[name] = len(self.declared)
        self.declared.append(task)
        return True

    def _find(self, word: Word) -> int | None:
        if word.text not in self.index and word.text not in self.unreadable_tasks:
            # One task number is no more like another for sharing its digits.
            suggest = self.suggestion_budget > 0 and not word.text.isdigit()
            self.suggestion_budget -= suggest * len(self.index)
            hint = did_you_mean(word.text, self.index) if suggest else ""
            self.source.error(
                "E201", f"unknown task '{word.text}'", word, hint or "declare it, with its time"
            )
        return self.index.get(word.text)

    def _find_all(self, words: Iterable[Word]) -> list[tuple[int, Word]]:
        return [(task, word) for word in words if (task := self._find(word)) is not None]

    def _precedences(self) -> tuple[tuple[int, int], ...]:
        arcs: dict[tuple[int, int], Word] = {}
        for statement in self.statements:
            for befores, afters in pairwise(map(self._find_all, _chain_of(statement))):
                for before, word in befores:
                    for after, _ in afters:
                        arcs.setdefault((before, after), word)
        for loop in find_loops(len(self.declared), arcs):
            self._report_loop(loop, arcs)
        self.origins.update((("precedence", *arc), word) for arc, word in arcs.items())
        return tuple(arcs)

    def _report_loop(self, loop: list[int], arcs: dict[tuple[int, int], Word]) -> None:
        closed = [*loop, loop[0]]
        names = [self.declared[task].id.text for task in closed]
        steps = [
            (arcs[arc], f"{a} -> {b}") for arc, (a, b) in zip(pairwise(closed), pairwise(names), strict=True)
        ]
        # The precedence written last is the likeliest to be the mistake.
        last = max(steps, key=lambda step: (step[0].line, step[0].column))
        others = [step for step in steps if step[0].line != last[0].line]
        if len(loop) > _LONGEST_LOOP_SHOWN:
            names, others = [*names[:5], f"({len(names) - 10:,} more)", *names[-5:]], []
        hint = (
            f"remove or reverse one of them, such as {last[1]}" if loop[1:] else "no task can follow itself"
        )
        self.source.error("E204", f"the precedences form a loop: {' -> '.join(names)}", last[0], hint, others)

    def _groups(self, keyword: str) -> tuple[tuple[int, ...], ...]:
        groups: list[tuple[int, ...]] = []
        for group in self._all(Group):
            if group.keyword.text != keyword:
                continue
            if len(group.tasks) < 2:
                hint = f"for example: {keyword} weld, paint"
                self.source.error("E320", f"'{keyword}' needs at least two tasks", group.keyword, hint)
            members: dict[int, None] = {}
            for task, word in self._find_all(group.tasks):
                if task in members:
                    self.source.error("E321", f"'{keyword}' names '{word.text}' twice", word, "name it once")
                members[task] = None
            self.origins[keyword, len(groups)] = group.keyword
            groups.append(tuple(members))
        return tuple(groups)

    def _places(self) -> tuple[Place, ...]:
        places: list[Place] = []
        for pin in self._all(Pin):
            task, first = self._find(pin.task), whole_number(self.source, pin.first, "a station")
            last = first if pin.last == pin.first else whole_number(self.source, pin.last, "a station")
            if first and last and first > last:
                message = f"the range {first}..{last} of '{pin.task.text}' runs backwards"
                self.source.error("E322", message, pin.first, f"write {last}..{first}")
            elif first and last and task is not None:
                self.origins["place", len(places)] = pin.task
                places.append(Place(task, first, last))
        return tuple(places)


def _chain_of(statement: Statement) -> Sequence[Sequence[Word]]:
    if isinstance(statement, NewTask):
        return [statement.after, [statement.id]] if statement.after else []
    return statement.groups if isinstance(statement, Chain) else []
