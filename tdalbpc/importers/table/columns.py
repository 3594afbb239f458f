"""Decides what each column is: by option, else by header, else by content. A real doubt is an error."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.durations import CellError, is_time
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.sheet import letter, listed
from tdalbpc.importers.table.words import SIDE_TIME, Role, is_none, is_pace, plain
from tdalbpc.syntax.loops import find_loops

_ID_ROLES: tuple[Role, ...] = ("id", "task", "number", "sequence", "unknown", "description")


@dataclass(frozen=True)
class Columns:
    """`links` list predecessors, or successors where that is their role."""

    id: Column
    time: Column
    links: list[Column]
    description: Column | None
    divisions: Column | None
    penalties: Column | None


class _Fit(NamedTuple):
    """How well a column reads as lists of the ids in another."""

    known: float  # the share of its names that are ids
    acyclic: bool
    forward: float  # the share that stand further down


def choose_columns(table: Table, options: TableOptions, outside: Sequence[str] = ()) -> Columns:
    """`outside` are the ids that precedences kept elsewhere use."""
    time = table.named(options.time, "--time") if options.time else _named_time(table)
    links = _named_links(table, options.after)
    taken = {column.index for column in (time, *links) if column}
    free = [column for column in table.columns if column.index not in taken]
    unknown = [] if links or options.after else [column for column in free if column.role == "unknown"]
    id_ = table.named(options.id, "--id") if options.id else _id(table, free, links, unknown, outside)
    if id_.index in taken:
        raise table.sheet.error("E602", f"{id_} cannot hold the ids as well", "name another column with --id")
    links = links or _inferred_links(table, id_, unknown, time is None)
    links += _spill(table, id_, links)
    free = [column for column in free if column.index not in {used.index for used in (id_, *links)}]
    time = time or _inferred_time(table, free)
    free = [column for column in free if column.index != time.index]
    divisions = _only(table, [column for column in free if _holds_divisions(column)], "divisions")
    penalties = _only(table, table.having("penalties"), "penalties")
    return Columns(
        id_, time, links, _description([c for c in free if c is not divisions]), divisions, penalties
    )


def doubt(table: Table, what: str, candidates: Sequence[Column], option: str) -> SpecError:
    choices = " or ".join(f"{option} {_spelling(table, column)}" for column in candidates[:6])
    hint = f"choose with {choices}" if option else "rename or remove all but one"
    message = f"more than one column could hold the {what}: {listed(candidates)}"
    return table.sheet.error("E603", message, hint, table.header)


def _spelling(table: Table, column: Column) -> str:
    unique = sum(other.header == column.header for other in table.columns) == 1
    return (
        f'"{column.header}"'
        if unique and re.fullmatch(r"[\w ().\[\]/-]+", column.header)
        else letter(column.index)
    )


def _only(table: Table, candidates: Sequence[Column], what: str, option: str = "") -> Column | None:
    """Columns that say the same are one candidate."""
    if any((other.texts, other.unit) != (candidates[0].texts, candidates[0].unit) for other in candidates):
        raise doubt(table, what, candidates, option)
    return candidates[0] if candidates else None


def _named_time(table: Table) -> Column | None:
    named = table.having("time")
    found = [column for column in named if any(map(is_time, column.cells))] or named
    # The line's cycle time, repeated on every row, is not a task's time.
    varying = [c for c in found if not (is_pace(c.header) and len(set(c.texts) - {""}) == 1)]
    if found and all(SIDE_TIME.search(plain(column.header)) for column in varying):
        # The task times may stand beside these, under a word that we do not know.
        varying = (varying or found) + [column for column in _untitled_times(table) if column.header]
    return _only(table, varying, "task times", "--time")


def _untitled_times(table: Table) -> list[Column]:
    return [column for column in table.having("unknown") if column.holds_times]


def _inferred_time(table: Table, free: list[Column]) -> Column:
    counting = [str(number) for number in range(1, len(table.sample) + 1)]
    found = [column for column in _untitled_times(table) if column in free]
    time = _only(table, [c for c in found if c.texts != counting] or found, "task times", "--time")
    if time is None:
        hint = f"name it with --time; the columns are {listed(table.columns, 30)}"
        raise table.sheet.error("E604", "no column holds the task times", hint, table.header)
    return time


def _named_links(table: Table, after: str | None) -> list[Column]:
    if after:
        return [] if after.casefold() == "none" else [table.named(after, "--after")]
    for role in ("predecessors", "successors"):
        found = table.having(role)
        # `Predecessor 1` and `Predecessor 2` are one list.
        if len({re.sub(r"[\d ]", "", plain(column.header)) for column in found}) > 1:
            _only(table, found, role, "--after")
    return table.having("predecessors", "successors")


def _id(
    table: Table, free: list[Column], links: list[Column], unknown: list[Column], outside: Sequence[str]
) -> Column:
    candidates = [column for column in free if column.role in _ID_ROLES and any(column.texts)]
    candidates = [
        c for c in candidates if c.role in ("id", "task") or len(set(c.texts) - {""}) * 3 >= len(c.texts) * 2
    ]
    if not candidates:
        hint = f"name it with --id; the columns are {listed(table.columns, 30)}"
        raise table.sheet.error("E604", "no column holds the task ids", hint, table.header)
    if len(candidates) == 1:
        return candidates[0]
    support = {column.index: _support(column, links, unknown, outside) for column in candidates}
    most = max(support.values())
    best = sorted((column for column in candidates if support[column.index] == most), key=_id_rank)
    if most[0]:
        # Each of these would give other precedences. Only a mere running order yields to a named id.
        if best[0].role in ("id", "task"):
            best = [column for column in best if column.role != "sequence"]
        return _only(table, best, "task ids", "--id") or best[0]
    # Nothing refers to the ids, so the choice changes only what the tasks are called.
    return best[0]


def _id_rank(column: Column) -> tuple[bool, bool, int]:
    repeats = len(set(column.texts) - {""}) * 3 < len(column.texts) * 2
    return repeats, column.role != "id" and _is_prose(column), _ID_ROLES.index(column.role)


def _support(
    id_: Column, links: list[Column], unknown: list[Column], outside: Sequence[str]
) -> tuple[float, bool]:
    ids = Ids(id_.cells)
    if outside:
        return sum(bool(ids.find(name)) for name in outside) / len(outside), True
    fits = [_fit(ids, column) for column in links or filter(_can_link, unknown) if column is not id_]
    return max(
        ((fit.known, fit.acyclic) for fit in fits if fit.known >= (0.01 if links else 0.5)),
        default=(0, False),
    )


def _fit(ids: Ids, column: Column) -> _Fit:
    arcs, names = [], 0
    for row, cell in enumerate(column.cells):
        try:
            found = ids.split(cell, row)
        except CellError:
            continue
        names += len(found)
        arcs += [(ids.position[name], row) for name in found if name in ids.position]
    acyclic = next(find_loops(len(column.cells), arcs), None) is None
    return _Fit(len(arcs) / max(names, 1), acyclic, sum(a > b for a, b in arcs) / max(len(arcs), 1))


def _can_link(column: Column) -> bool:
    """Some task comes first, so some cell of a predecessor column is empty."""
    return any(map(is_none, column.texts))


def _inferred_links(table: Table, id_: Column, unknown: list[Column], time_wanted: bool) -> list[Column]:
    ids = Ids(id_.cells)
    others = [column for column in unknown if column.index != id_.index]
    numeric = [column for column in others if all(map(is_time, column.cells))]
    if time_wanted and len(numeric) == 1:
        others.remove(numeric[0])
    fits = {column.index: _fit(ids, column) for column in others}
    # A column with a slip in it is still the predecessors: the slip is reported, not the column dropped.
    found = [c for c in others if fits[c.index].known >= 0.5 and (_can_link(c) or c not in numeric)]
    found = [column for column in found if column not in numeric or fits[column.index].acyclic] or found
    if not found:
        return []
    spill = _spill(table, id_, found[:1])
    link = (
        _only(table, [column for column in found if column not in spill], "predecessors", "--after")
        or found[0]
    )
    if fits[link.index].forward > 0.5:
        name = letter(link.index)
        hint = f'choose with --after {name} or --after "{name} (successors)"'
        raise table.sheet.error("E603", f"{link} could hold predecessors or successors", hint, table.header)
    return [link]


def _spill(table: Table, id_: Column, links: list[Column]) -> list[Column]:
    """The untitled columns into which an unquoted list `A,B` ran on."""
    if not links or links[-1].role == "successors" or all(column.header for column in table.columns):
        return []
    ids, found = Ids(id_.cells), [links[-1]]
    for column in table.columns:
        if column.index == found[-1].index + 1 and not column.header and any(column.texts):
            follows = all(not is_none(a) or not b for a, b in zip(found[-1].texts, column.texts, strict=True))
            fit = _fit(ids, column)
            if follows and fit.known >= 0.5 and not fit.forward:
                found.append(column)
    return found[1:]


def _holds_divisions(column: Column) -> bool:
    """`Division` can also be a department, and `Pieces` a quantity."""
    texts = [text for text in column.texts if not is_none(text)]
    sums = [text for text in texts if re.search(r"[0-9][a-z ]*\+ *[0-9.]", text)]
    if column.role == "divisions":
        return bool(sums) or (
            not re.search("pieces", plain(column.header)) and any(text[0].isdigit() for text in texts)
        )
    return column.role == "unknown" and bool(sums) and len(sums) == len(texts)


def _is_prose(column: Column) -> bool:
    return sum(bool(re.search(r"[^\W\d_]{4}|[^\x00-\u2e7f]{2}", text)) for text in column.texts) * 2 > len(
        column.texts
    )


def _description(free: list[Column]) -> Column | None:
    named = [column for column in free if column.role == "description" and any(column.texts)]
    prose = [
        column for role in ("task", "unknown") for column in free if column.role == role and _is_prose(column)
    ]
    varied = [c for c in prose if c.role == "task" or len(set(c.texts)) * 3 > len(c.texts) * 2]
    return next(iter(named + varied), None)
