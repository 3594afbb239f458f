"""Checks statements against each other, and makes a Line of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

from tdalbpc.errors import Fix
from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.line import Line, Split, Task
from tdalbpc.syntax import fixes
from tdalbpc.syntax.attributes import Attributes
from tdalbpc.syntax.lookup import Names
from tdalbpc.syntax.loops import find_loops
from tdalbpc.syntax.models import (
    check_models,
    check_paced_size,
    check_peak,
    check_weighted_size,
    with_model_times,
)
from tdalbpc.syntax.operators import Operators
from tdalbpc.syntax.retime import cycle_and_decimals, rescale
from tdalbpc.syntax.rules import check_groups, check_parallels
from tdalbpc.syntax.settings import Settings
from tdalbpc.syntax.size import check_counts
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.splits import check_split, check_until
from tdalbpc.syntax.statements import (
    Absence,
    Chain,
    Demand,
    Division,
    Group,
    ModelTime,
    NewLimit,
    NewModel,
    NewOperator,
    NewParallel,
    NewSkill,
    NewStation,
    NewTask,
    OperatorTime,
    Pin,
    Setting,
    Statement,
    Unreadable,
    Word,
    chain_of,
)
from tdalbpc.syntax.stations import Stations
from tdalbpc.syntax.times import TimeReader
from tdalbpc.syntax.write import write

_Kind = TypeVar("_Kind")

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
        # Any unit that we do not know keeps times with units from being reported as well.
        self.times = TimeReader(source, self.settings.unit() or ("?" if "unit" in self.unreadable else ""))
        self.ids, self.model_names = self._names("task"), self._names("model")
        self.attributes = Attributes(source)
        self.stations = Stations(self._names("station"), self._all(NewStation), "station" in self.unreadable)
        self.operators = Operators(self._names("operator"), self._all(NewOperator), self.ids)

    def line(self) -> Line:
        models = check_models(self._all(NewModel), self.model_names)
        model_times = self.operators.for_models(self._all(ModelTime), self.model_names)
        tasks = with_model_times(self._tasks(), model_times, self.ids, self.model_names, self.times)
        self.operators.read_skills(self._all(NewSkill), self.attributes, "task" not in self.unreadable)
        self.operators.read_times(self._all(OperatorTime), tasks, self.times)
        self._check_complete()
        line = Line(tasks, decimals=MAX_DECIMALS, models=models, operators=self.operators.all())
        shared = bool(models or self._all(NewParallel) or self.settings.get("parallel"))
        cycle, decimals = cycle_and_decimals(line, self.settings, self.times, shared)
        self.times.check_size(decimals)
        line = self._with_rules(replace(line, precedences=self._precedences(), cycle=cycle))
        line = line.without(self.operators.absent(self._all(Absence)))
        # With a loop, or a statement that could not be read, what follows what is not known.
        if not self.unreadable and not any(fault.code == "E204" for fault in self.source.faults):
            check_until(line, self._all(Division), self.source)
        if not self.unreadable:
            self.attributes.compare_spellings()
            if not (line.places or line.stations or "new stations" in self.settings.given):
                self.stations.warn_of_a_count()
        self.source.stop_on_faults()
        line = replace(rescale(line, decimals), takt=self.settings.takt)
        check_paced_size(line, self.source, self.operators.slowest[1])
        check_weighted_size(line, self.source, [model.volume for model in self._all(NewModel)])
        self.source.stop_on_faults()
        self.settings.mark_origins()
        self.statements.clear()  # on a large spec, their memory is needed for the origins
        return replace(line, origins=self.source.origins())

    def _with_rules(self, line: Line) -> Line:
        """The line with all the settings and rules that hold no time."""
        parallels = check_parallels(self._all(NewParallel), self.settings.get("parallel"), self.ids)
        stations, workers = self.settings.stations_and_workers(bool(parallels))
        return replace(
            line,
            name=self.settings.name(),
            unit=self.times.unit,
            layout=self.settings.layout(),
            stations=stations,
            workers=workers,
            parallels=parallels,
            together=check_groups(self._all(Group), "together", self.ids),
            apart=check_groups(self._all(Group), "apart", self.ids),
            declared=self.stations.declared(self.attributes),
            new_stations=self.stations.most_new(self.settings.get("new stations")),
            places=self.stations.places(self._all(Pin), self.ids),
            peak=check_peak(self.settings.get("peak"), self.model_names),
            limits=self.attributes.limits(self._all(NewLimit), "task" not in self.unreadable),
        )

    def _names(self, kind: str) -> Names:
        unreadable = {statement.name for statement in self._all(Unreadable) if statement.keyword == kind}
        return Names(self.source, kind, unreadable)

    def _all(self, kind: type[_Kind]) -> list[_Kind]:
        return [statement for statement in self.statements if isinstance(statement, kind)]

    def _within_limit(self, statements: Iterable[Statement]) -> list[Statement]:
        """Benchmark files, tables and lines built in code have not been counted as a spec has."""
        found, tasks, arcs = [], 0, 0
        for statement in statements:
            found.append(statement)
            if isinstance(statement, NewTask):
                check_counts(self.source, statement.id, tasks := tasks + 1, arcs)
            for befores, afters in pairwise(chain_of(statement)):
                if befores and afters:
                    check_counts(self.source, afters[0], tasks, arcs := arcs + len(befores) * len(afters))
        return found

    def _check_complete(self) -> None:
        start = Word("", 1, 1, 1) if self.source.lines else None
        if not self.statements and not self.source.faults:
            hint = "a spec needs at least a cycle time and a task, such as 'cycle 60' and 'task weld 25'"
            self.source.error("E210", "the spec is empty", start, hint)
            return
        if not self.ids.declared and not self.source.faults:
            self.source.error("E211", "the line has no tasks", start, "add one, such as: task weld 25")
        stated = {*self.settings.given, *self.unreadable, *("operator" for _ in self._all(NewOperator))}
        if not {"cycle", "demand", "stations", "workers", "operator"} & stated:
            hint = "give --cycle or --stations, or add to a spec a statement such as 'cycle 60'"
            fix = fixes.add("cycle 60")
            self.source.error("E212", "the line has no cycle time", start, hint, fixes=[fix])

    def _tasks(self) -> tuple[Task, ...]:
        declared: list[tuple[NewTask, int | None]] = []
        for task in self._all(NewTask):
            time = self.times.read(task.time, f"the time of '{task.id.text}'")
            if self.ids.declare(task.id):
                declared.append((task, time))
        splits: list[list[Split]] = [[] for _ in declared]
        for division in self._all(Division):
            if (number := self.ids.find(division.task)) is None:
                continue
            task, time = declared[number]
            if split := check_split(division, time, task.time, self.times, self.ids):
                self.source.mark(("split", number, len(splits[number])), division.task)
                splits[number].append(split)
        return tuple(
            Task(
                task.id.text, time or 0, task.description, tuple(ways), self.attributes.read(task.attributes)
            )
            for (task, time), ways in zip(declared, splits, strict=True)
        )

    def _precedences(self) -> tuple[tuple[int, int], ...]:
        arcs: dict[tuple[int, int], Word] = {}
        for statement in self.statements:
            for befores, afters in pairwise(map(self.ids.find_all, chain_of(statement))):
                for before, word in befores:
                    for after, _ in afters:
                        arcs.setdefault((before, after), word)
        for loop in find_loops(len(self.ids.declared), arcs):
            self._report_loop(loop, arcs)
        for arc, word in arcs.items():
            self.source.mark(("precedence", *arc), word)
        return tuple(arcs)

    def _report_loop(self, loop: list[int], arcs: dict[tuple[int, int], Word]) -> None:
        closed = [*loop, loop[0]]
        names = [self.ids.declared[task].text for task in closed]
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
        message = f"the precedences form a loop: {' -> '.join(names)}"
        self.source.error("E204", message, last[0], hint, others, self._removal(*last))

    def _removal(self, before: Word, arc: str) -> list[Fix]:
        """A fix that removes one precedence, if its statement can lose it without losing others."""
        title = f"Remove the precedence {arc}"
        match self._precedence_statements.get(before.line) if before.line else None:
            case NewTask() as task:
                rest = [word for word in task.after if word.text != before.text]
                return [Fix(title, write(task._replace(after=rest)), before.line)]
            case Chain([[_], [_]]):
                return [Fix(title, "", before.line)]
        return []

    @cached_property
    def _precedence_statements(self) -> dict[int, Statement]:
        """By the number of their line."""
        chains = ((chain_of(statement), statement) for statement in self.statements)
        return {chain[0][0].line: statement for chain, statement in chains if chain and chain[0]}
