"""The statements of a line that make it harder, and the line with only some of them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from typing import TypeVar

from tdalbpc.explaining.lessons import tasks_of
from tdalbpc.explaining.operators import hindrances, with_only
from tdalbpc.line import DeclaredStation, Line, Operator, OriginKey, Parallel, Split, Task
from tdalbpc.plan import Conflict
from tdalbpc.problem.graph import Precedences
from tdalbpc.syntax.write import (
    cycle_statement,
    place_statement,
    write,
    write_attribute,
    write_split,
    write_station,
)

Statement = tuple[Conflict, list[OriginKey]]
Rule = TypeVar("Rule")


def constraints(line: Line) -> list[Statement]:
    """The line's constraints, grouped by the statement that makes them: one may hold several arcs."""
    grouped: dict[Conflict, list[OriginKey]] = defaultdict(list)
    for key, text in (*_of_tasks(line), *_of_the_line(line), *hindrances(line)):
        grouped[_cited(line, key, text)].append(key)
    return [(replace(conflict, tasks=_tasks_stated(line, keys)), keys) for conflict, keys in grouped.items()]


def _cited(line: Line, key: OriginKey, text: str) -> Conflict:
    if not (origin := line.origins.get(key)):
        return Conflict(text)
    is_bare = re.fullmatch(r"[0-9.,;\s]+", origin.text)  # a benchmark file's row says nothing on its own
    # Each of those whom one `absent` names may come back alone.
    return Conflict(text if is_bare or key[0] == "absent" else origin.text.strip(), origin.file, origin.line)


def _tasks_stated(line: Line, keys: list[OriginKey]) -> tuple[str, ...]:
    """A `task` statement stands for its own task, although its `after` names others."""
    own = [key[1] for key in keys if key[0] in ("task", "time")]
    own += [task for key in keys for task in _timed_by(line, key)]
    linked = [task for key in keys if key[0] == "precedence" for task in key[1:]]
    return tuple(line.tasks[int(task)].id for task in dict.fromkeys(own or linked))


def _timed_by(line: Line, key: OriginKey) -> list[int]:
    """The tasks for which an operator's statement may give their time."""
    match key:
        case "time by", _, int(task):
            return [task]
        case "skill", id, int(at):
            skill = next(each for each in (*line.operators, *line.absent) if each.id == id).skills[at]
            return tasks_of(line, skill.attribute) if skill.attribute else list(skill.tasks)
        case "operator", _:
            return list(range(len(line.tasks)))
    return []


def only(line: Line, keys: set[OriginKey]) -> Line:
    """Every plan of the line is one of the result. A task without its statement takes no time."""

    def kept(keyword: str, rules: tuple[Rule, ...]) -> tuple[Rule, ...]:
        return tuple(rule for number, rule in enumerate(rules) if (keyword, number) in keys)

    arcs = tuple(arc for arc in line.precedences if ("precedence", *arc) in keys)
    has_until = any(split.until for task in line.tasks for split in task.splits)
    followers = Precedences(len(line.tasks), arcs).followers() if has_until else [0] * len(line.tasks)
    staffed = with_only(line, keys)
    all_work = sum(max(task.model_times or [task.time]) for task in line.tasks)
    for each in staffed.operators if ("cycle",) not in keys else ():
        all_work = max(all_work, sum(map(partial(_most_time, each), count(), line.tasks)))
    return replace(
        staffed,
        tasks=tuple(_task(number, task, keys, followers[number]) for number, task in enumerate(line.tasks)),
        precedences=arcs,
        cycle=line.cycle if ("cycle",) in keys else max(1, all_work),
        stations=line.stations if ("stations",) in keys else None,
        workers=line.workers if ("workers",) in keys else None,
        peak=line.peak if ("peak",) in keys else None,
        together=kept("together", line.together),
        apart=kept("apart", line.apart),
        places=kept("place", line.places),
        limits=kept("limit", line.limits),
        parallels=tuple(_parallel(line, rule, keys) for rule in line.parallels),
        declared=_stations(line, keys),
        new_stations=line.new_stations if ("new stations",) in keys else None,
    )


def _most_time(operator: Operator, number: int, task: Task) -> int:
    """That the operator takes for the task, or for any one piece of it."""
    sizes = (piece.size for split in task.splits for piece in split.pieces)
    longest = max([*(task.model_times or [task.time]), *sizes])
    return (operator.time_for(number, task, longest) or 0) + 1  # a piece's penalty is rounded up on its own


def _stations(line: Line, keys: set[OriginKey]) -> tuple[DeclaredStation, ...]:
    """Without its statement a station is still there, and the values that it lists can go anywhere.

    To take away the station, or only its own listing, would leave the tasks fewer places than before.
    """
    dropped = (station for number, station in enumerate(line.declared) if ("station", number) not in keys)
    free = {value for station in dropped for value in station.attributes}
    return tuple(
        station._replace(attributes=tuple(value for value in station.attributes if value not in free))
        for station in line.declared
    )


def _of_tasks(line: Line) -> Iterator[tuple[OriginKey, str]]:
    fixed = {value for station in line.declared for value in station.attributes}
    for number, task in enumerate(line.tasks):
        needs = ", ".join(write_attribute(value) for value in task.attributes if value in fixed)
        yield ("task", number), f"task {task.id} {line.in_unit(task.time)}" + f" with {needs}" * bool(needs)
        for model, time in enumerate(task.model_times):
            if time > task.time:
                yield (
                    ("time", number, model),
                    f"time {task.id} {line.in_unit(time)} for {line.models[model].name}",
                )
        for at, split in enumerate(task.splits):
            if split != _without_clauses(split):
                yield ("split", number, at), write_split(line, number, split)
    for before, after in line.precedences:
        yield ("precedence", before, after), f"{line.tasks[before].id} -> {line.tasks[after].id}"


def _of_the_line(line: Line) -> Iterator[tuple[OriginKey, str]]:
    if pace := cycle_statement(line):
        yield ("cycle",), write(pace)
    settings = {
        "stations": line.stations,
        "workers": line.workers,
        "peak": line.models and line.peak and f"{line.peak:f}%",
    }
    yield from (((keyword,), f"{keyword} {value}") for keyword, value in settings.items() if value)
    for keyword, groups in (("together", line.together), ("apart", line.apart)):
        for number, group in enumerate(groups):
            yield (keyword, number), f"{keyword} {', '.join(line.tasks[task].id for task in group)}"
    for number, place in enumerate(line.places):
        by_number = f"place {line.tasks[place.task].id} at {place.first}..{place.last}"
        yield ("place", number), write(place_statement(line, *place)) if line.declared else by_number
    for number, station in enumerate(line.declared):
        if station.attributes:
            yield ("station", number), write_station(station)
    if line.declared and line.new_stations is not None:
        yield ("new stations",), f"new stations {line.new_stations}"
    for number, limit in enumerate(line.limits):
        yield ("limit", number), f"limit {limit.attribute} {limit.amount:f}{' kinds' * limit.kinds}"


def _task(number: int, task: Task, keys: set[OriginKey], followers: int) -> Task:
    """A model without its `time` statement takes no longer than the task does."""
    time = task.time if ("task", number) in keys else 0
    model_times = (
        own if ("time", number, m) in keys else min(own, time) for m, own in enumerate(task.model_times)
    )
    if ("task", number) not in keys:
        return Task(task.id, 0, model_times=tuple(model_times))
    splits = (
        # `until` can only name tasks that follow.
        replace(split, until=tuple(later for later in split.until if followers >> later & 1))
        if ("split", number, at) in keys
        else _without_clauses(split)
        for at, split in enumerate(task.splits)
    )
    return replace(task, splits=tuple(splits), model_times=tuple(model_times))


def _parallel(line: Line, rule: Parallel, keys: set[OriginKey]) -> Parallel:
    """A task without its statement has no pieces, so the workers that each piece brings may go anywhere."""
    lost_pieces = any(line.tasks[task].splits and ("task", task) not in keys for task in rule.tasks)
    return Parallel(rule.workers) if lost_pieces else rule


def _without_clauses(split: Split) -> Split:
    """`defer` stays, since it allows more than it asks."""
    return replace(split, within=None, until=(), order="defer" if split.order == "defer" else "any")
