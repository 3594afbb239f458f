"""Explains a line on which some tasks are longer than the cycle, and offers the ways out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from tdalbpc.errors import Diagnostic, Span
from tdalbpc.explaining.division import piece_step, timed_tasks
from tdalbpc.explaining.operators import deciding_keys
from tdalbpc.explaining.relaxing import constraints, only
from tdalbpc.explaining.unable import MOST_NAMED, unable_tasks
from tdalbpc.limits import MAX_PARALLEL
from tdalbpc.line import Line, OriginKey, Piece, Split, Way
from tdalbpc.lowering import lower
from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem import Problem
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.primitives import Capacity, Item
from tdalbpc.syntax.retime import retime
from tdalbpc.syntax.write import write_parallel, write_split

MOST_PIECES_OFFERED = 8
MOST_TRIED_ALONE = 20  # statements about operators, to see whether a conflict needs each


class _Need(NamedTuple):
    """What a task asks of its station, with the tasks that `together` ties to it."""

    # For a crew of 1, 2 and so on: the least cycle × workers at which it fits in some way. It is as long as
    # there are operators who can do the task.
    ticks: Sequence[Fraction]
    workers: int  # the most that it allows
    most_pieces: int  # that the plant rules and the declared stations leave room for

    @property
    def cycle(self) -> int:
        return min(-(-ticks // crew) for crew, ticks in enumerate(self.ticks[: self.workers], 1))


def overlong_tasks(line: Line) -> list[int]:
    """The tasks that fit the cycle time neither whole nor in any of their ways, with the workers allowed.

    That is so wherever they stand. One that only lacks stations for its pieces is not among them, nor is
    one that nobody can do.
    """
    if not line.cycle:
        return []
    problem = lower(replace(line, limits=(), apart=(), together=(), places=(), declared=()))
    assert problem.cycle
    unable = set(unable_tasks(line))
    return [
        task for task, ways in enumerate(usable_ways(problem, problem.cycle)) if not (ways or task in unable)
    ]


def overlong_faults(line: Line, file: str) -> dict[int, Diagnostic]:
    """The error for each such task. The spec is sound, but has no plan."""
    if line.cycle is None or all(_fits_whole(line, task, line.cycle) for task in range(len(line.tasks))):
        return {}
    faults = {}
    for number in overlong_tasks(line):
        message = (
            f"the line is infeasible: task '{line.tasks[number].id}' takes {_takes(line, number)} "
            f"and fits the cycle of {line.cycle_time:f} in no way"
        )
        origin = line.origins.get(("task", number))
        spans = (Span(origin.file, origin.line, 1, len(origin.text), origin.text),) if origin else ()
        hint = "give it more workers, divide it, or lengthen the cycle"
        faults[number] = Diagnostic("E330", message, spans, hint, file)
    return faults


def _own_times(line: Line, number: int) -> Iterator[tuple[int, str]]:
    """The task's time for its longest model, by each who can do it, with their id if the line names them."""
    longest = max(line.tasks[number].model_times or [line.tasks[number].time])
    if not line.has_operators:
        yield longest, ""
    for at, operator in enumerate(line.operators):
        if (time := line.time_by(at, number, longest)) is not None:
            yield time, operator.id


def _fits_whole(line: Line, task: int, cycle: int) -> bool:
    return any(time <= cycle for time, _ in _own_times(line, task))


def _takes(line: Line, task: int) -> str:
    time, id = min(_own_times(line, task), key=lambda each: each[0])
    return f"{line.in_unit(time):f}" + f" at best, by {id!r}," * line.has_operators


def overlong_keys(line: Line, tasks: list[int]) -> set[OriginKey]:
    """The statements that make these tasks overlong."""
    hosts = {task for rule in line.parallels for task in rule.tasks}.difference(tasks)
    stated = [key for _, keys in constraints(line) for key in keys]
    # A task that allows more workers may leave too little of their time to share them.
    doubtful: list[set[OriginKey]] = [
        {key for key in stated if key[0] in ("task", "time") and key[1] in hosts},
        {key for key in stated if key[0] == "time" and key[1] in tasks},
        {("peak",)},
    ]
    deciding = deciding_keys(line, tasks)
    people: list[set[OriginKey]] = [{key} for key in stated if key in deciding]
    doubtful += people if len(people) <= MOST_TRIED_ALONE else [deciding]
    keys: set[OriginKey] = {("cycle",), *(("task", task) for task in tasks)}
    keys.update(*doubtful)
    for group in doubtful:
        if group.intersection(stated) and set(overlong_tasks(only(line, keys - group))).issuperset(tasks):
            keys -= group
    return keys


def overlong_reason(line: Line, tasks: list[int]) -> str:
    """A sentence, and then each way out with its statements, which are indented."""
    cycle = line.cycle_time
    times = {line.tasks[task].id: _takes(line, task) for task in tasks}
    if len(tasks) == 1:
        [(name, time)] = times.items()
        head = f"task {name!r} takes {time} and fits the cycle time of {cycle} in no way"
    else:
        named = ", ".join(f"{name!r} ({time.removesuffix(',')})" for name, time in times.items())
        head = f"{len(tasks)} tasks fit the cycle time of {cycle} in no way: {named}"
    offers = ("\n  ".join([title, *statements]) for title, statements in ways_out(line, tasks).items())
    helps = [*offers, *_comebacks(line, tasks)]
    return "\n".join([f"{head}. Any one of these would help.", *helps]) if helps else head


def _comebacks(line: Line, tasks: list[int]) -> Iterator[str]:
    """Names the absent operators who can each do all of the tasks in time."""
    alone = (replace(line, operators=(each,)) for each in line.absent)
    quick = [own.operators[0].id for own in alone if all(_fits_whole(own, n, line.cycle or 0) for n in tasks)]
    if quick:
        yield f"Bring back {' or '.join(map(repr, quick[:MOST_NAMED]))}, who is absent."


def ways_out(line: Line, tasks: list[int]) -> dict[str, list[str]]:
    """Each way to make the tasks fit, in words, with its statements."""
    needs = _needs(line, tasks)
    if not all(need.ticks for need in needs.values()):  # nobody can do all that is tied to one of them
        return {}
    # Paces are rounded by the decimals of the cycle time, and a new one may have fewer than the old.
    scaled = retime(replace(line, cycle=None, takt=None)) if line.paced else line
    enough = max(need.cycle for need in (needs if scaled is line else _needs(scaled, tasks)).values())
    # A task may fit a still shorter cycle beside another that allows more workers, or with other operators.
    most = max([1, *(rule.workers for rule in line.parallels)])
    is_shortest = not line.has_operators and all(need.workers == most for need in needs.values())
    lengthen = "Lengthen the cycle. No shorter one will do:" if is_shortest else "Lengthen the cycle:"
    offers = {
        "Put more workers on a station, who take turns with the units:": _parallels(line, needs),
        "Divide the work, with the pieces and the penalty that it really has:": _splits(line, needs),
        lengthen: [f"cycle {scaled.in_unit(enough)}"],
    }
    return {title: statements for title, statements in offers.items() if statements}


def _needs(line: Line, tasks: list[int]) -> dict[int, _Need]:
    problem = lower(replace(line, limits=(), apart=(), takt=None))
    holder = {task: number for number, item in enumerate(problem.items) for task in item.tasks}
    tied = {task for group in line.together for task in group}
    return {task: _need(problem, holder[task], task in tied) for task in tasks}


def _need(problem: Problem, number: int, is_tied: bool) -> _Need:
    item = problem.items[number]
    if is_tied or len(item.tasks) > 1:
        group = tied_items(problem, number)
        ticks = _by_crew(problem, [(n, member.whole.pieces[0]) for n, member in group.items()])
        return _Need(ticks, max(member.workers for member in group.values()), 1)
    on_the_floor = NEVER if problem.max_new is None else problem.floor.declared + problem.max_new
    stations = on_the_floor if item.declared is None else len(item.declared)
    most_pieces = max(1, min(item.last - item.first + 1, stations))
    ways = [
        _in_pieces([_by_crew(problem, [(number, piece)]) for piece in way.pieces], bool(problem.operators))
        for way in item.forms
        if len(way.pieces) <= most_pieces
    ]
    ticks = [min(way[at] for way in ways if way[at:]) for at in range(len(ways[0]))]
    return _Need(ticks, item.workers, most_pieces)


def _by_crew(problem: Problem, load: list[tuple[int, Piece]]) -> list[Fraction]:
    """As `_Need.ticks`. The fastest operators make up each crew, and its slowest counts."""

    def ticks(capacities: Sequence[Capacity]) -> Fraction:
        return max(Fraction(sum(c.use(item, piece) for item, piece in load), c.size) for c in capacities)

    if not problem.operators:
        return [ticks(problem.capacities)] * MAX_PARALLEL
    profiles = (each.profile for each in problem.operators.values())
    return sorted(ticks(problem.timed_for(p)) for p in profiles if all(problem.can_do(p, n) for n, _ in load))


def _in_pieces(pieces: list[list[Fraction]], is_staffed: bool) -> list[Fraction]:
    """Each piece needs a crew of its own. The longest gets the fastest operators."""
    pieces, count = sorted(pieces, reverse=True), len(pieces)
    if not is_staffed:
        return pieces[0]
    crews = range(1, len(pieces[0]) // count + 1)
    return [max(own[crew * nth - 1] for nth, own in enumerate(pieces, 1)) for crew in crews]


def tied_items(problem: Problem, number: int) -> dict[int, Item]:
    """By number: the item, and those that share its station because of one tie or a chain of them."""
    group, waiting = {}, [number]
    while waiting:
        if (other := waiting.pop()) not in group:
            group[other] = problem.items[other]
            waiting += problem.mates.get(other, ())
    return group


def _parallels(line: Line, needs: dict[int, _Need]) -> list[str]:
    assert line.cycle
    # With `parallel`, a takt is no longer rounded down.
    cycle, by_workers = line.takt.time * 10**line.decimals if line.takt else line.cycle, defaultdict(list)
    for task, need in needs.items():
        crews = (crew for crew, ticks in enumerate(need.ticks, 1) if ticks <= crew * cycle)
        by_workers[next(crews, NEVER)].append(task)
    if max(by_workers) > MAX_PARALLEL:
        return []
    return [write_parallel(line, workers, tasks) for workers, tasks in sorted(by_workers.items())]


def _splits(line: Line, needs: dict[int, _Need]) -> list[str]:
    """Equal pieces."""
    splits, timed, step = [], timed_tasks(line), piece_step(line)
    for number, need in needs.items():
        counts = range(1, min(need.most_pieces, MOST_PIECES_OFFERED) + 1) if number not in timed else ()
        ways = (_equal_pieces(line.tasks[number].time // step, count, step) for count in counts)
        way = next((way for way in ways if _fits(line, number, way, need.workers)), ())
        if len(way) < 2:
            return []
        splits.append(write_split(line, number, Split(way)))
    return splits


def _equal_pieces(steps: int, count: int, step: int) -> Way:
    size, larger = divmod(steps, count)
    return tuple(Piece((size + (n < larger)) * step) for n in range(count))


def _fits(line: Line, task: int, way: Way, workers: int) -> bool:
    """The first piece is the longest. There must be a crew for each piece."""
    assert line.exact_cycle
    if not line.has_operators:
        return way[0].time <= line.exact_cycle * workers
    own = (line.time_by(at, task, way[0].time) for at in range(len(line.operators)))
    times = sorted(time for time in own if time is not None)
    crews = range(1, min(workers, len(times) // len(way)) + 1)
    return way[-1].time > 0 and any(times[crew * len(way) - 1] <= line.exact_cycle * crew for crew in crews)
