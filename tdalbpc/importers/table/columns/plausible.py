"""Whether the cells of a column make sense in a role that no header confirms."""

import re
from itertools import pairwise
from typing import NamedTuple

from tdalbpc.importers.table.durations import CellError, is_time
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.words import is_none
from tdalbpc.syntax.loops import find_loops

# So many whole numbers do not rise by chance: in any steps, and in equal ones.
_LONG_RISE, _LONG_EVEN_RISE = 8, 4
# Grades, head counts and the like take fewer values than this.
_MANY_VALUES = 10


class Fit(NamedTuple):
    """How well a column reads as lists of the ids in another."""

    known: float  # the share of its names that are ids
    acyclic: bool
    forward: float  # the share that stand further down
    has_lists: bool  # whether some cell names several ids
    named: int  # how many different ids it names


def fit(ids: Ids, column: Column) -> Fit:
    arcs, names, has_lists = [], 0, False
    for row, cell in enumerate(column.cells):
        try:
            found = ids.split(cell, row)
        except CellError:
            continue
        known = [(ids.position[name], row) for name in found if name in ids.position]
        names, has_lists = names + len(found), has_lists or len(known) > 1
        arcs += known
    acyclic = next(find_loops(len(column.cells), arcs), None) is None
    forward = sum(a > b for a, b in arcs) / max(len(arcs), 1)
    return Fit(len(arcs) / max(names, 1), acyclic, forward, has_lists, len({a for a, _ in arcs}))


def can_link(column: Column) -> bool:
    """Some task comes first, so some cell of a predecessor column is empty."""
    return any(map(is_none, column.texts))


def is_numeric(column: Column) -> bool:
    return all(is_time(cell) or is_none(cell.text) for cell in column.cells)


def surely_links(column: Column, how: Fit) -> bool:
    """Small numbers are always some task's id, so they must also look like precedences and unlike grades."""
    if not is_numeric(column):
        return True
    varied = how.named >= _MANY_VALUES or (how.named > 2 and how.named * 2 > len(column.cells))
    return how.known == 1 and how.acyclic and (how.has_lists or varied)


def is_flags(column: Column) -> bool:
    return all(re.fullmatch(r"[01](?:[.,]0+)?", text) or is_none(text) for text in column.texts)


def is_yes_or_no(column: Column) -> bool:
    """Flags that differ. Under a header for time, a column of ones is still taken at its word."""
    return is_flags(column) and len(set(column.texts)) > 1


def is_measured(column: Column) -> bool:
    """Whether it holds decimals, clock times or units, and not outline numbers such as 1.1, 1.2, 2.1."""
    if not column.holds_times or _whole_numbers(column) is not None:
        return False
    if all(re.fullmatch(r"[0-9]{1,9}(?:\.[0-9]{1,9})*\.?", text) for text in column.texts):
        outline = [[int(part) for part in text.split(".") if part] for text in column.texts]
        return not (set(outline[0]) <= {0, 1} and outline[0][0] and all(a < b for a, b in pairwise(outline)))
    return any(is_time(c) and (c.kind == "clock" or not c.text.isdigit()) for c in column.cells)


def is_numbering(column: Column, table: Table) -> bool:
    """Whether it counts the rows. In the first column, so do 10, 20, 30, 40 and a long rise with gaps."""
    numbers = _whole_numbers(column)
    if not numbers:
        return False
    steps = {b - a for a, b in pairwise(numbers)}
    counts = steps <= {1} and numbers[0] <= 1
    is_even = len(steps) == 1 and len(numbers) >= _LONG_EVEN_RISE
    if not table.begins_with(column):
        return counts and is_even
    return counts or ((is_even or len(numbers) >= _LONG_RISE) and min(steps) > 0)


def is_prose(column: Column) -> bool:
    words = sum(bool(re.search(r"[^\W\d_]{4}|[^\x00-\u2e7f]{2}", text)) for text in column.texts)
    return words * 2 > len(column.texts)


def repeats(column: Column) -> bool:
    """Whether too few of its cells differ for ids, even allowing for a few slips."""
    return len(set(column.texts) - {""}) * 3 < len(column.texts) * 2


def _whole_numbers(column: Column) -> list[int] | None:
    found = [re.fullmatch(r"([0-9]{1,18})(?:\.0*)?", c.text) for c in column.cells if c.kind != "clock"]
    numbers = [int(match[1]) for match in found if match]
    return numbers if len(numbers) == len(column.cells) else None
