"""Finds the rows that add up their neighbours, although no outline and no plain `Total` marks them.

Among short whole times, such a sum is often chance. So a row must also show another sign of being no task.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, islice
from typing import NamedTuple

from tdalbpc.importers.table.words import has_word

ROUNDING = Fraction(1, 200)  # of a sum, as tables show their times rounded
_MOST_WARNINGS = 8
_FEWEST_IN_SECTIONS = 3  # tasks; of three rows alone, one is too often the sum of the others


class TaskRow(NamedTuple):
    time: Fraction
    label: str
    filled: set[int]  # the columns that hold something, apart from those of times and links
    linked: set[int]  # the positions of its predecessors and successors


class _Runs:
    """Finds the consecutive times, beside a position, that have a given sum."""

    def __init__(self, times: Sequence[Fraction]) -> None:
        self._before = list(accumulate(times, initial=Fraction(0)))

    def above(self, stop: int, total: Fraction, slack: Fraction = Fraction(0)) -> range:
        start = self._edge(self._before[stop] - total, slack)
        return range(0) if start is None else range(start, stop)

    def below(self, start: int, total: Fraction, slack: Fraction = Fraction(0)) -> range:
        stop = self._edge(self._before[start] + total, slack)
        return range(0) if stop is None else range(start, stop)

    def is_sum(self, run: range) -> bool:
        """Whether two or more of the run's times are not 0."""
        if len(run) < 2:
            return False
        first, last = self._before[run.start], self._before[run.stop]
        return self._before[bisect_left(self._before, last, run.start + 1) - 1] > first

    def _edge(self, target: Fraction, slack: Fraction) -> int | None:
        edge = bisect_left(self._before, target - slack)
        return edge if edge < len(self._before) and self._before[edge] <= target + slack else None


def named_totals(labels: Mapping[int, str], times: Mapping[int, Fraction | None]) -> list[int]:
    """Of the rows in `labels`, those such as `Front total` whose times add up the tasks above or below."""
    named = {row: times[row] or Fraction(0) for row, label in labels.items() if has_word(label, "total")}
    if not named:
        return []
    tasks = [row for row in times if row not in named]
    runs = _Runs([times[row] or Fraction(0) for row in tasks])
    sizes = {
        row: max(
            len(find(bisect_left(tasks, row), time, time * ROUNDING)) for find in (runs.above, runs.below)
        )
        for row, time in named.items()
        if time
    }
    # The total of a single task is told from chance only by other totals.
    return [row for row, size in sizes.items() if size] if max(sizes.values(), default=0) > 1 else []


def likely_sums(rows: Sequence[TaskRow]) -> dict[int, range]:
    """The position of each row that is likely a sum, with those of the rows that it adds up."""
    runs = _Runs([row.time for row in rows])
    below = [runs.below(position + 1, row.time) for position, row in enumerate(rows)]
    above = [runs.above(position, row.time) for position, row in enumerate(rows)]
    has_links = sum(bool(row.linked) for row in rows) * 2 > len(rows)
    for sums, step in ((below, 1), (above, -1)):
        sections = _sections(sums, step)
        if sum(map(len, sections.values())) >= _FEWEST_IN_SECTIONS and all(
            runs.is_sum(run) and rows[position].linked.isdisjoint(run) for position, run in sections.items()
        ):
            return dict(sorted(sections.items())[:_MOST_WARNINGS])

    def single_sums() -> Iterator[tuple[int, range]]:
        for position, row in enumerate(rows):
            for run in (above[position], below[position]):
                if runs.is_sum(run) and _stands_out(row, rows, run, has_links):
                    yield position, run
                    break

    return dict(islice(single_sums(), _MOST_WARNINGS))


def _sections(sums: Sequence[range], step: int) -> dict[int, range]:
    """The sums, if the whole table is sections that each begin with their sum, or each end with it."""
    sections, position = {}, 0 if step > 0 else len(sums) - 1
    while 0 <= position < len(sums):
        if not (run := sums[position]):
            return {}
        sections[position] = run
        position += step * (len(run) + 1)
    return sections


def _stands_out(row: TaskRow, rows: Sequence[TaskRow], run: range, has_links: bool) -> bool:
    """A sum is never linked to its own tasks. Its cells or its links differ from theirs."""
    if any(other in run for other in row.linked):
        return False
    if has_word(row.label, "total"):
        return True
    if any(all(column in rows[k].filled for k in run) for column in rows[run[0]].filled - row.filled):
        return True
    if row.label.isupper() and all(rows[k].label != rows[k].label.upper() for k in run):
        return True
    # Links that are made to a summary leave its tasks unconnected, and the other way round.
    return has_links and (not row.linked or all(other in run for k in run for other in rows[k].linked))
