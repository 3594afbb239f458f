"""Decides what each column is: by option, else by header, else by content. A real doubt is an error."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from tdalbpc.importers.table.columns.attributes import (
    AttributeColumn,
    asked_attributes,
    with_usual_attributes,
)
from tdalbpc.importers.table.columns.models import ModelColumn, model_columns
from tdalbpc.importers.table.columns.plausible import (
    Fit,
    can_link,
    fit,
    is_flags,
    is_measured,
    is_numbering,
    is_numeric,
    is_prose,
    repeats,
    surely_links,
)
from tdalbpc.importers.table.columns.times import inferred_time, no_times, titled_time, untitled_times
from tdalbpc.importers.table.doubts import answer, ask, only
from tdalbpc.importers.table.durations import is_time
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.sheet import letter, listed
from tdalbpc.importers.table.words import Role, is_none, plain

_ID_ROLES: tuple[Role, ...] = ("id", "task", "number", "sequence", "outline", "unknown", "description")
# Predecessors mostly stand above their tasks. If more than this share do not, they may be successors.
_MOST_FORWARD = 0.2


@dataclass(frozen=True)
class Columns:
    """`links` list predecessors, or successors where that is their role. `time` may be the first model's."""

    id: Column
    time: Column
    links: list[Column]
    description: Column | None
    divisions: Column | None
    penalties: Column | None
    models: list[ModelColumn]
    attributes: list[AttributeColumn]

    @property
    def times(self) -> list[Column]:
        of_models = [model.column for model in self.models]
        return of_models if any(column is self.time for column in of_models) else [self.time, *of_models]


def choose_columns(table: Table, options: TableOptions, outside: Sequence[str] = ()) -> Columns:
    """`outside` are the ids that precedences kept elsewhere use."""
    models, asked = (
        model_columns(table, options.models or {}),
        asked_attributes(table, options.attribute_columns()),
    )
    id_, time, after = named_columns(table, options, models)
    rest = table.without(id_, time, after, *(m.column for m in models), *(a.column for a in asked))
    time = time or titled_time(rest)
    links = [after] if after else [] if options.after else _titled_links(rest)
    rest = rest.without(time, *links)
    unknown = [] if links or options.after or options.in_order else rest.having("unknown")
    id_ = id_ or _id(rest, links, unknown, outside, time is None)
    if time is None and not untitled_times(rest.without(id_)):
        raise no_times(rest.without(id_))  # before any question, which no answer would help
    links = links or _inferred_links(rest, id_, unknown, time is None)
    links += _spill(rest, id_, links)
    rest = rest.without(id_, *links)
    time = time or inferred_time(rest)
    rest = rest.without(time)
    divisions = only(rest, [column for column in rest.columns if _holds_divisions(column)], "divisions")
    penalties = only(rest, rest.having("penalties"), "penalties")
    description = _description(rest.without(divisions))
    attributes = with_usual_attributes(rest.without(divisions, description), asked)
    return Columns(id_, time, links, description, divisions, penalties, models, attributes)


def named_columns(
    table: Table, options: TableOptions, models: list[ModelColumn]
) -> tuple[Column | None, Column | None, Column | None]:
    """The ids, times and predecessors that the options name."""
    time = table.computed(options.time, "--time") if options.time else None
    if time and models:
        hint = f"leave out --time, or make {time} a model too"
        raise table.sheet.error("E602", "--model names the columns of times, so --time has no use", hint)
    times = [model.column for model in models] or ([time] if time else [])
    after = None
    if options.after and options.after.casefold() != "none":
        after = table.named(options.after, "--after")
    if options.numbers_rows:
        headed = [c for c in table.columns if plain(c.header) == "row" and len(set(c.texts)) == len(c.texts)]
        id_: Column | None = headed[0] if headed else table.row_numbers()
    else:
        id_ = table.named(options.id, "--id") if options.id else None
    if id_ and id_.index in {index for column in (*times, after) if column for index in column.indices}:
        raise table.sheet.error("E602", f"{id_} cannot hold the ids as well", "name another column with --id")
    return id_, next(iter(times), None), after


def _titled_links(table: Table) -> list[Column]:
    for role in ("predecessors", "successors"):
        found = table.having(role)
        # `Predecessor 1` and `Predecessor 2` are one list.
        if len({re.sub(r"[\d ]", "", plain(column.header)) for column in found}) > 1:
            only(table, found, role, "--after")
    return table.having("predecessors", "successors")


def _id(
    table: Table, links: list[Column], unknown: list[Column], outside: Sequence[str], time_wanted: bool
) -> Column:
    candidates = [
        column
        for column in table.having(*_ID_ROLES)
        if any(column.texts) and (column.role in ("id", "task") or not repeats(column))
    ]
    if time_wanted and len(times := untitled_times(table)) == 1:
        candidates = [column for column in candidates if column is not times[0]]
    if len(candidates) == 1 and candidates[0].role == "id":
        return candidates[0]
    support = {column.index: _support(column, links, unknown, outside) for column in candidates}
    # Measured decimals are ids only if the precedences name nothing else.
    candidates = [c for c in candidates if c.role == "id" or support[c.index][0] == 1 or not is_measured(c)]
    most = max((support[column.index] for column in candidates), default=(0, False))
    best = sorted((column for column in candidates if support[column.index] == most), key=_id_rank)
    if not most[0]:
        return _unreferenced_id(table, best, time_wanted)
    # Each of these may give other precedences. A column that is headed as ids wins only over lesser kinds.
    if best[0].role in ("id", "task", "number"):
        lesser = ("outline", "unknown") if best[0].role == "number" else ("outline", "unknown", "sequence")
        best = [column for column in best if column.role not in lesser]
    return only(table, best, "task ids", "--id") or best[0]


def _unreferenced_id(table: Table, ranked: list[Column], time_wanted: bool) -> Column:
    """Nothing refers to the ids, so the choice only names the tasks, unless it takes away the times."""
    numbers = [
        column
        for column in ranked
        if column.role == "unknown" and column.holds_times and not is_numbering(column, table)
    ]
    if sure := [column for column in ranked if column not in numbers]:
        return sure[0]
    numbers = [column for column in numbers if len(set(column.texts)) == len(column.texts)]
    if numbers and table.begins_with(numbers[0]) and not time_wanted:
        return numbers[0]
    if numbers and (not time_wanted or len(untitled_times(table)) > 1):
        answers = [answer("--id", name) for name in (*map(table.spelling, numbers), "row")]
        raise ask(table, f"the numbers in {listed(numbers)} may not be task ids", answers)
    if stations := [c for c in table.having("station") if is_prose(c) and len(set(c.texts)) == len(c.texts)]:
        answers = [answer("--id", name) for name in (*map(table.spelling, stations), "row")]
        raise ask(table, f"only {listed(stations)} could name the tasks", answers)
    hint = "number the tasks by their rows with --id row, or name a column with --id"
    raise table.sheet.error("E604", "no column holds the task ids", hint, table.header)


def _id_rank(column: Column) -> tuple[bool, bool, int]:
    return repeats(column), column.role != "id" and is_prose(column), _ID_ROLES.index(column.role)


def _support(
    id_: Column, links: list[Column], unknown: list[Column], outside: Sequence[str]
) -> tuple[float, bool]:
    """The share of the precedences' names that are in this column, and whether they form no loop."""
    ids = Ids(id_.cells)
    if outside:
        return sum(bool(ids.find(name)) for name in outside) / len(outside), True
    # Flags would name whichever task is called 1, which only makes sense of the first.
    guessed = [c for c in unknown if can_link(c) and (id_.texts[0] == "1" or not is_flags(c))]
    fits = [(column, fit(ids, column)) for column in links or guessed if column is not id_]
    found = [how for column, how in fits if links or _could_link(column, how)]
    return max(((how.known, how.acyclic) for how in found if how.known), default=(0, False))


def _inferred_links(table: Table, id_: Column, unknown: list[Column], time_wanted: bool) -> list[Column]:
    ids = Ids(id_.cells)
    others = [column for column in unknown if column.index != id_.index]
    times = [column for column in others if all(map(is_time, column.cells)) and not is_flags(column)]
    if time_wanted and len(times) == 1:
        others.remove(times[0])
    fits = {column.index: fit(ids, column) for column in others}
    found = [column for column in others if _could_link(column, fits[column.index])]
    if not found:
        return []
    spill = _spill(table, id_, found[:1])
    found = [column for column in found if column not in spill]
    if not spill and any(surely_links(column, fits[column.index]) for column in found):
        found = [column for column in found if not is_flags(column)] or found
    link = only(table, found, "predecessors", "--after") or found[0]
    name = letter(link.index)
    if fits[link.index].forward > _MOST_FORWARD:
        answers = [answer("--after", typed) for typed in (name, f'"{name} (successors)"', "none")]
        raise ask(table, f"{link} could hold predecessors or successors", answers)
    if not spill and not surely_links(link, fits[link.index]):
        answers = [answer("--after", typed) for typed in (table.spelling(link), "none")]
        raise ask(table, f"{link} could hold predecessors or some other numbers", answers)
    return [link]


def _could_link(column: Column, how: Fit) -> bool:
    """A column with a slip in it is still the predecessors: the slip is reported, not the column dropped."""
    if how.known < 0.5:
        return False
    if is_numeric(column):
        return can_link(column) and (how.acyclic or (how.has_lists and not column.holds_times))
    return can_link(column) or how.acyclic


def _spill(table: Table, id_: Column, links: list[Column]) -> list[Column]:
    """The untitled columns into which an unquoted list `A,B` ran on."""
    if not links or links[-1].role == "successors" or all(column.header for column in table.columns):
        return []
    ids, found = Ids(id_.cells), [links[-1]]
    for column in table.columns:
        if column.index == found[-1].index + 1 and not column.header and any(column.texts):
            follows = all(not is_none(a) or not b for a, b in zip(found[-1].texts, column.texts, strict=True))
            how = fit(ids, column)
            if follows and how.known >= 0.5 and not how.forward:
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


def _description(table: Table) -> Column | None:
    named = [column for column in table.having("description") if any(column.texts)]
    prose = [column for role in ("task", "unknown") for column in table.columns if column.role == role]
    varied = [
        c for c in prose if is_prose(c) and (c.role == "task" or len(set(c.texts)) * 3 > len(c.texts) * 2)
    ]
    return next(iter(named + varied), None)
