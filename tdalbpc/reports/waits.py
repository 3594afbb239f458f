"""Which piece each task of a valid plan waits for. That depends on the `split` that the plan took."""

from collections import Counter
from itertools import pairwise
from typing import Literal, NamedTuple

from tdalbpc.line import Line, Split
from tdalbpc.reports.steps import Step


class Wait(NamedTuple):
    """`step` cannot start before `source` is done."""

    source: Step
    step: Step
    # A precedence; the order of a task's own pieces; or the `until` of a deferred piece.
    kind: Literal["precedence", "order", "until"]


class Waits:
    def __init__(self, line: Line, steps: list[Step]) -> None:
        self._line = line
        self._pieces: list[list[Step]] = [[] for _ in line.tasks]
        for step in sorted(steps, key=_turn):
            self._pieces[line.index[step.id]].append(step)
        self._splits = [self._split_taken(task) for task in range(len(line.tasks))]
        self._waits: dict[Step, list[Wait]] = {step: [] for step in steps}
        for task, split in enumerate(self._splits):
            for wait in self._caused_by(task, split):
                self._waits[wait.step].append(wait)

    @property
    def has_ordered_pieces(self) -> bool:
        return any(split and split.order != "any" for split in self._splits)

    def of(self, step: Step) -> list[Wait]:
        return self._waits[step]

    def split(self, task: str) -> Split | None:
        """The statement by which the plan divides a task."""
        return self._splits[self._line.index[task]]

    def is_deferred(self, step: Step) -> bool:
        """Whether it is a later piece, for which the task's successors do not wait."""
        split = self.split(step.id)
        return bool(split and split.order == "defer" and step.station != step.stations[0])

    def held_up_by(self, step: Step) -> list[str]:
        """The only tasks that wait for a deferred piece."""
        split = self.split(step.id)
        return [self._line.tasks[task].id for task in split.until] if split else []

    def name(self, source: Step) -> str:
        """Of what a step waits for: a task, or one piece of a task whose pieces come in order."""
        split = self.split(source.id)
        if split and split.order != "any" and source.station != source.stations[-1]:
            return f"{source.id} ({source.entry.name or source.piece})"
        return source.id

    def _caused_by(self, task: int, split: Split | None) -> list[Wait]:
        pieces, order = self._pieces[task], split.order if split else "any"
        source = pieces[0] if order == "defer" else pieces[-1]
        waits = {n: Wait(source, self._pieces[n][0], "precedence") for n in self._line.successors[task]}
        waits |= {n: Wait(pieces[-1], self._pieces[n][0], "until") for n in (split.until if split else ())}
        chain = pairwise(pieces) if order != "any" else ()
        return [*waits.values(), *(Wait(first, second, "order") for first, second in chain)]

    def _split_taken(self, task: int) -> Split | None:
        """Several may offer the same pieces. The first whose terms the plan keeps is the one taken."""
        pieces = self._pieces[task]
        for split in self._line.tasks[task].splits if len(pieces) > 1 else ():
            in_time = all(_turn(wait.source) < _turn(wait.step) for wait in self._caused_by(task, split))
            if in_time and _offers(self._line, split, pieces):
                return split
        return None


def _turn(step: Step) -> tuple[int, int, int]:
    return (*step.stop, step.number)


def _offers(line: Line, split: Split, pieces: list[Step]) -> bool:
    offered = [(line.in_unit(time), line.in_unit(penalty)) for time, penalty in split.pieces]
    used = [(step.entry.time, step.entry.penalty) for step in pieces]
    reach = max(pieces[0].stations) - min(pieces[0].stations)
    return (
        (Counter(used) <= Counter(offered) if split.order == "any" else used == offered)
        and all(step.entry.name in ("", *split.names) for step in pieces)
        and (split.within is None or reach <= split.within)
    )
