"""The model of Silva, Foulds and Longo, equations (3)–(12). Row c7_s3 is (7) for station 3."""

from itertools import product

from tdalbpc.formulations import sites
from tdalbpc.formulations.assignment import Assignment
from tdalbpc.formulations.builder import Builder, ones
from tdalbpc.formulations.choice import Choice
from tdalbpc.formulations.frame import Frame

Stations = dict[int, int]  # station: binary


def size(frame: Frame) -> int:
    """About how many terms `build` makes."""
    counts = [len(options.slots) for options in frame.items]
    widths = [len(options.window) for options in frame.items]
    pairs = sum(counts[a] * counts[b] * (widths[a] + widths[b]) for a, b in frame.arcs)
    ends = sum(
        count for count, after in zip(counts, frame.problem.graph.successors, strict=True) if not after
    )
    binaries = sum(count * width for count, width in zip(counts, widths, strict=True))
    moves = sites.size(frame, lambda item: counts[item] * widths[item])
    return 4 * binaries + pairs + 2 * ends * frame.horizon + moves


def build(builder: Builder, frame: Frame, objective: int) -> None:
    assignment = Assignment(builder, frame, [options.slots for options in frame.items])
    if frame.problem.objective.is_head_count:
        builder.row("c3", [*_terminal(assignment).items(), (-1, objective)], "=", 0)
    for task, options in enumerate(frame.items):
        if options.divisible:
            _divide(assignment, task)
        else:
            builder.row(f"c4_{frame.label(task)}", ones(assignment.x[task][0].values()), "=", 1)
    for station, load in sorted(assignment.contents.items()):
        builder.row(f"c7_s{station}", load, "<=", frame.cycle)
    for before, after in frame.arcs:
        if frame.items[before].window[-1] >= frame.items[after].window[0]:
            _precede(
                assignment, before, frame.label(after), assignment.x[after], frame.items[after].divisible
            )
    assignment.add_rules_and_objective([(1, objective)], {k: [(1, objective)] for k in frame.stations})


def _terminal(assignment: Assignment) -> Stations:
    """The last task. Where there are several, or it is divisible, a task of no time is put after them."""
    builder, frame = assignment.builder, assignment.frame
    ends = [task for task, after in enumerate(frame.problem.graph.successors) if not after]
    if len(ends) == 1 and not frame.items[ends[0]].divisible:
        return assignment.x[ends[0]][0]
    earliest = max(1, -(-frame.problem.work // frame.cycle))  # (1), with every task before it
    dummy = {k: builder.variable(f"dummy_s{k}") for k in range(earliest, frame.horizon + 1)}
    builder.row("c4_dummy", ones(dummy.values()), "=", 1)
    for task in ends:
        if frame.items[task].window[-1] >= earliest:
            _precede(assignment, task, "dummy", {0: dummy}, False)
    return dummy


def _divide(assignment: Assignment, number: int) -> None:
    builder, frame, x = assignment.builder, assignment.frame, assignment.x[number]
    task, options, label = frame.problem.items[number], frame.items[number], frame.label(number)
    work = [(slot.piece.time, variable) for slot in options.slots for variable in x[slot.number].values()]
    builder.row(f"c5_{label}", work, "=", task.time)
    for station in options.window:
        builder.row(f"c6_{label}_s{station}", ones(assignment.at(number, station)), "<=", 1)
    # (5) alone would let a piece be used twice. It cannot tell several splits apart, nor see a piece of
    # no time: those take selectors.
    if task.one_pool and all(slot.piece.time for slot in options.slots):
        for piece, stations in x.items():
            builder.row(f"once_{label}_p{piece}", ones(stations.values()), "<=", 1)
    else:
        users = Choice(builder, frame, number).users
        for piece, stations in x.items():
            builder.row(f"once_{label}_p{piece}", ones(stations.values()) + ones(users[piece], -1), "=", 0)


def _precede(
    assignment: Assignment, before: int, label: str, after: dict[int, Stations], after_divisible: bool
) -> None:
    """(8)–(11): a divisible side adds m' times its activation, and m' to the bound."""
    frame = assignment.frame
    before_divisible = frame.items[before].divisible
    equation = 8 + after_divisible + 2 * before_divisible
    big_before, big_after = frame.horizon * before_divisible, frame.horizon * after_divisible
    for (p, first), (q, second) in product(assignment.x[before].items(), after.items()):
        terms = [(big_before + station, variable) for station, variable in first.items()]
        terms += [(big_after - station, variable) for station, variable in second.items()]
        name = f"c{equation}_{frame.label(before)}_p{p}_{label}_p{q}"
        assignment.builder.row(name, terms, "<=", big_before + big_after)
