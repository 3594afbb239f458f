"""The changes from today's plan to a new one, as steps to carry out on the floor.

Where stations have no ids, every number is today's, and one that opens behind station 3 is called 3a.
"""

from collections.abc import Callable, Iterator
from string import ascii_lowercase

from tdalbpc.line import Line
from tdalbpc.reports import words
from tdalbpc.reports.changes import OperatorChange, Renumbering, TaskChange, new_numbers
from tdalbpc.reports.diff import PlanDiff, station_pairs
from tdalbpc.reports.station_names import StationNames
from tdalbpc.reports.steps import Pieces


class ChangeList:
    def __init__(self, line: Line, changes: PlanDiff) -> None:
        self.diff = changes
        self._absent = {operator.id for operator in line.absent}
        self._before, self._after = StationNames(changes.old), StationNames(changes.new, line)
        self._numbers = new_numbers(changes.new, changes.was)
        self._labels = dict(_by_todays_numbers(changes))

    def steps(self) -> list[str]:
        """Stations open first and close last, so that each task has a place to go."""
        changes, called = self.diff, self._called
        moved = {change.id for change in changes.moved}
        in_place = {
            change.id: change for change in (*changes.changed_leg, *filter(_is_recut, changes.retimed))
        }
        return [
            *(self._opening(station.number) for station in changes.opened),
            *map(self._move, changes.moved),
            *(self._in_place(change) for id, change in in_place.items() if id not in moved),
            *(f"place the new task {_subject(each)} at {_at(each.new, called)}" for each in changes.added),
            *(
                f"drop {each.id} from {_at(each.old, self._called_today)}, as the spec no longer has it"
                for each in changes.removed
            ),
            *(
                f"staff {called(number)} with {words.counted(now, 'worker')} instead of {was}"
                for number, (was, now) in changes.restaffed.items()
            ),
            *map(
                self._posting,
                sorted(changes.operators, key=lambda each: (each.new is not None, each.old is None)),
            ),
            *map(self._reordering, changes.reordered),
            *(f"close {self._called_today(station.number)}" for station in changes.closed),
        ]

    def notes(self) -> Iterator[str]:
        """How the names in the steps relate to those in the two plans."""
        if self._after.by_id:
            if not self._before.by_id:
                pairs = (f"{old} is {self._after.called(new)}" for old, new in self._numbers.items())
                yield f"Today's plan has no station ids, so its stations were matched: {', '.join(pairs)}."
            return
        told = {
            each.number: f"{self._labels[each.number]} becomes {each.number}" for each in self.diff.opened
        }
        told |= {run.first + run.shift: _renumbering(run) for run in self.diff.renumbered}
        if told:
            renumbered = words.joined(told[number] for number in sorted(told))
            yield f"These station numbers are today's. In the new plan, {renumbered}."

    def _called(self, number: int) -> str:
        """A station of the new plan."""
        return self._after.called(number) if self._after.by_id else f"station {self._labels[number]}"

    def _called_today(self, number: int) -> str:
        """A station of today's plan, by the same name as the one that continues it."""
        if number in self._numbers:
            return self._called(self._numbers[number])
        if number in self._before.ids:
            return self._before.called(number)
        return f"today's station {number}" if self._after.by_id else f"station {number}"

    def _opening(self, number: int) -> str:
        name = self._after.described(number) if self._after.by_id else f"a new {self._called(number)}"
        return f"open {name} " + (
            f"after {self._called(number - 1)}" if number > 1 else "at the start of the line"
        )

    def _move(self, change: TaskChange) -> str:
        source = _at(change.old, self._called_today)
        if len(change.new) > 1:
            verb = "divide" if len(change.old) == 1 else "move"
            return f"{verb} {_subject(change)}, from {source} to {self._pieces(change)}"
        whole = ", in one piece" if len(change.old) > 1 else ""
        return f"move {_subject(change)} from {source} to {_at(change.new, self._called)}{whole}"

    def _in_place(self, change: TaskChange) -> str:
        how = f"as {self._pieces(change)}" if _is_recut(change) else f"at {_at(change.new, self._called)}"
        return f"do {_subject(change)} {how}"

    def _pieces(self, change: TaskChange) -> str:
        return words.joined(
            f"{words.piece(entry)} at {self._called(at)}{words.on_leg(entry)}" for at, entry in change.new
        )

    def _posting(self, change: OperatorChange) -> str:
        source = "" if change.old is None else self._called_today(change.old)
        if change.new is None:
            return f"take operator {change.id}{', who is absent,' * (change.id in self._absent)} off {source}"
        target = self._called(change.new)
        return (
            f"move operator {change.id} from {source} to {target}"
            if source
            else f"put operator {change.id} on {target}"
        )

    def _reordering(self, number: int) -> str:
        order = ", ".join(entry.id for entry in self.diff.new.plan[number - 1].tasks)
        return f"work at {self._called(number)} in the order {order}"


def _by_todays_numbers(changes: PlanDiff) -> Iterator[tuple[int, str]]:
    """Each new station's number, with a label such as `3` or `3a`."""
    last, opened = 0, 0
    for old, new in station_pairs(changes):
        last, opened = (old.number, 0) if old else (last, opened + 1)
        if new and old:
            yield new.number, str(last)
        elif new:
            repeats, letter = divmod(opened - 1, len(ascii_lowercase))
            yield new.number, f"{last}{ascii_lowercase[letter] * (repeats + 1)}"


def _renumbering(run: Renumbering) -> str:
    if run.first == run.last:
        return f"{run.first} becomes {run.first + run.shift}"
    return f"{run.first} to {run.last} become {run.first + run.shift} to {run.last + run.shift}"


def _is_recut(change: TaskChange) -> bool:
    """A whole task whose time has changed asks nothing of anyone."""
    return len(change.new) > 1


def _subject(change: TaskChange) -> str:
    return change.id + (f" ({change.description})" if change.description else "")


def _at(pieces: Pieces, called: Callable[[int], str]) -> str:
    return words.joined(called(station) + words.on_leg(entry) for station, entry in pieces)
