"""Names a task that no declared station or no operator can take, where that is plain without a search."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from tdalbpc.explaining.overlong import tied_items
from tdalbpc.explaining.unable import able_among
from tdalbpc.line import Line, Operator
from tdalbpc.lowering import lower
from tdalbpc.lowering.floor import allowed_stations
from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.syntax.write import place_statement, write, write_attribute

MOST_NAMED = 4  # stations or values in one list

Allowed = dict[int, frozenset[int]]  # by task, for those that need a declared station


def stranded_reason(line: Line) -> str | None:
    """Each such reason proves that the line has no plan."""
    allowed = {task: own for task, own in enumerate(allowed_stations(line)) if own is not None}
    checks = (_unsuited, _out_of_order, _unable_to_share, _too_few_for_pieces) if allowed else ()
    return next(chain.from_iterable(check(line, allowed) for check in checks), None)


def unshared_reason(line: Line) -> str | None:
    """Likewise, for tasks that must share a station, and of which nobody can do all."""
    if not (line.together and line.operators):
        return None
    problem = lower(line)
    for number in range(len(problem.items)):
        tasks = sorted(task for item in tied_items(problem, number).values() for task in item.tasks)
        if tasks[1:] and not _able_for_all(line.operators, line, tasks):
            for task in list(tasks):  # only those that take part
                rest = [other for other in tasks if other != task]
                tasks = rest if rest and not _able_for_all(line.operators, line, rest) else tasks
            names = listed([repr(line.tasks[task].id) for task in tasks])
            could = [repr(id) for id in _able_for_all(line.absent, line, tasks)]
            absent = (
                f": only {listed(could)} could, who {'are' if could[1:] else 'is'} absent" if could else ""
            )
            every = "all of them" if tasks[2:] else "both"
            return f"`together` puts {names} at one station, but nobody present can do {every}{absent}"
    return None


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    if len(words) > MOST_NAMED:
        words = [*words[: MOST_NAMED - 1], f"{len(words) - MOST_NAMED + 1} others"]
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if words[1:] else words[0]


def _able_for_all(operators: Sequence[Operator], line: Line, tasks: list[int]) -> list[str]:
    able = set.intersection(*(set(able_among(operators, line, task)) for task in tasks))
    return [each.id for each in operators if each.id in able]


def _unsuited(line: Line, allowed: Allowed) -> Iterator[str]:
    for task, own in allowed.items():
        if not own:
            yield f"task {line.tasks[task].id!r} {_needs(line, task)}, and no one station offers all of that"


def _out_of_order(line: Line, allowed: Allowed) -> Iterator[str]:
    """On a straight line, no task starts at an earlier station than any of those before it does."""
    earliest: dict[int, tuple[int, int]] = {}  # by task: a declared station, and the task that forces it
    for task in line.order if line.layout == "straight" else ():
        place, cause = earliest[task] = max((earliest[t] for t in line.predecessors[task]), default=(0, task))
        if task not in allowed:
            continue
        if left := [own for own in allowed[task] if own >= place]:
            earliest[task] = (min(left), task) if min(left) > place else (place, cause)
            continue
        station = line.declared[place - 1].id
        there = f"is at {station}" if len(allowed[cause]) == 1 else f"can be no earlier than {station}"
        yield (
            f"task {line.tasks[task].id!r} {_needs(line, task)}, so it can only be at "
            f"{_stations(line, allowed[task])}, but it comes after {line.tasks[cause].id!r}, which {there}"
        )


def _unable_to_share(line: Line, allowed: Allowed) -> Iterator[str]:
    for group in line.together:
        bound = [task for task in group if task in allowed]
        if bound and not frozenset.intersection(*(allowed[task] for task in bound)):
            needs = listed([f"{line.tasks[task].id!r} {_needs(line, task)}" for task in bound])
            yield f"no one station suits tasks that must be together: {needs}"


def _too_few_for_pieces(line: Line, allowed: Allowed) -> Iterator[str]:
    problem = lower(replace(line, limits=(), apart=(), together=(), places=(), declared=()))
    ways = usable_ways(problem, problem.cycle) if problem.cycle else None
    for task, own in allowed.items():
        if ways and (pieces := min((len(way.pieces) for way in ways[task]), default=0)) > len(own):
            yield (
                f"task {line.tasks[task].id!r} fits the cycle time only in {pieces} pieces at different "
                f"stations, but it {_needs(line, task)}, so it can only be at {_stations(line, own)}"
            )


def _needs(line: Line, task: int) -> str:
    """Such as "needs `machine press` and has `place seat at WS20`"."""
    fixed = {value for station in line.declared for value in station.attributes}
    values = [f"`{write_attribute(value)}`" for value in line.tasks[task].attributes if value in fixed]
    places = [f"`{write(place_statement(line, *place))}`" for place in line.places if place.task == task]
    return " and ".join(
        f"{verb} {listed(texts)}" for verb, texts in (("needs", values), ("has", places)) if texts
    )


def _stations(line: Line, places: frozenset[int]) -> str:
    return listed([line.declared[place - 1].id for place in sorted(places)], "or")
