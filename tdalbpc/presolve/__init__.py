"""A first plan, a lower bound and station windows. Effort is counted in work, so results are reproducible.

`decode` matches a `glpsol -w` file with its model by presolving again. So the horizon, cycle and windows that
a released spec gets must stay as they are; tests/release holds such files.
"""

from collections.abc import Callable, Iterator

from tdalbpc.presolve.bounds import least_moves, longest_piece, most_ticks, tightest_work, total_ticks
from tdalbpc.presolve.greedy import greedy_plans
from tdalbpc.presolve.sizes import Sizes, measure_sizes
from tdalbpc.presolve.windows import reach, windows
from tdalbpc.problem import Balance, Presolved, Problem, Proof
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import staffed
from tdalbpc.problem.objectives import CYCLE, MOVES, counts_moves
from tdalbpc.problem.presolved import PACKING, TOTAL_WORK
from tdalbpc.problem.primitives import Label
from tdalbpc.problem.sites import with_fewest_moves

GoOn = Callable[[int], bool]  # is told the work done since the last call

PLACEMENT_WORK = 20_000  # what one placement counts on a `WorkClock`
PLACEMENTS = 4000  # spent on first plans
MOST_PASSES, QUICK_PASSES = 24, 8
PASSES_PER_CYCLE, QUICK_PASSES_PER_CYCLE = 8, 2  # at each step of a bisection on the cycle time


def presolve(
    problem: Problem,
    *,
    enabled: bool = True,
    max_stations: int | None = None,
    known: Balance | None = None,
    quick: bool = False,
    go_on: GoOn = lambda work: True,
) -> Presolved:
    """`known` is a valid plan to beat, and `max_stations` fixes the horizon. Disabled, it finds no plan.

    It is `quick` before the built-in search, whose first passes do better than more of its own would.
    """
    horizon, cycle, workers = (
        _enough_stations(problem),
        problem.cycle or max(1, most_ticks(problem)),
        problem.workers,
    )
    sizes, best = measure_sizes(problem, cycle), known
    misfits = [repr(item.id) for item, ways in zip(problem.items, sizes.ways, strict=True) if not ways]
    bound, proof = 0, TOTAL_WORK
    if not problem.objective.is_cost:
        bound, proof = tightest_work(problem, sizes.ways if problem.objective.is_head_count else None)
    if enabled and not misfits:
        candidates = _candidates(problem, sizes, cycle, max_stations or horizon, quick, go_on)
        best = _best_plan(problem, candidates, best, bound, go_on)
    if best and not problem.objective.is_cost and len(best.stations) <= (max_stations or horizon):
        held = problem.held(problem.value(best))  # an optimal plan is no worse than this one
        horizon, workers = (
            min(horizon, held.most_stations or horizon),
            workers if max_stations else held.workers,
        )
        if held.cycle and held.cycle != cycle:
            cycle, sizes = held.cycle, measure_sizes(problem, held.cycle)
    horizon = max_stations or horizon
    earliest, latest = windows(
        problem, reach(problem, sizes, cycle), min(horizon, problem.most_stations or horizon)
    )
    if enabled and problem.objective.is_head_count and max(earliest) > bound:
        bound, proof = (
            max(earliest),
            Proof("plant rules", Label("place")) if problem.has_windows else Proof("precedences"),
        )
    if enabled and problem.objective == MOVES:
        bound, proof = least_moves(problem, sizes.ways, cycle, earliest, latest), PACKING
    reason = f"no station can hold {', '.join(misfits)}" if misfits else None
    return Presolved(horizon, cycle, tuple(earliest), tuple(latest), bound, proof, best, reason, workers)


def _enough_stations(problem: Problem) -> int:
    """Past the last station that a window or the old plan names, empty stations can be closed up."""
    named = [item.first for item in problem.items if item.has_window]
    named.append(problem.last_numbered_home)
    count = max(named) + sum(max(len(way.pieces) for way in item.forms) for item in problem.items)
    return min(count, problem.most_stations or count)


def _best_plan(
    problem: Problem, candidates: Iterator[Balance], best: Balance | None, bound: int, go_on: GoOn
) -> Balance | None:
    rank = (problem.value(best), best.pieces) if best else None
    for balance in candidates:
        balance = with_fewest_moves(problem, balance) if counts_moves(problem) else balance
        own = problem.value(balance), balance.pieces
        if (rank is None or own < rank) and not balance_violations(problem, balance):
            best, rank = balance, own
        is_unbeatable = rank == (bound, len(problem.items))  # it meets the bound, and divides nothing
        if is_unbeatable or not go_on(PLACEMENT_WORK * balance.pieces):
            break
    return best


def _candidates(
    problem: Problem, sizes: Sizes, cycle: int, horizon: int, quick: bool, go_on: GoOn
) -> Iterator[Balance]:
    passes = max(2, min(QUICK_PASSES if quick else MOST_PASSES, PLACEMENTS // len(problem.items)))
    if problem.objective != CYCLE:
        yield from greedy_plans(problem, sizes, cycle, passes)
        return
    workers = problem.workers or horizon * problem.workers_per_station
    low, high = max(1, total_ticks(problem) // workers), cycle
    per_cycle = min(passes, QUICK_PASSES_PER_CYCLE if quick else PASSES_PER_CYCLE)
    if quick and problem.operators:  # a pass costs several times as much, and is further from the best
        per_cycle = 1
    if problem.operators:
        low = max(low, longest_piece(problem)[0])
    while low <= high and (high == cycle or go_on(0)):
        middle = (low + high) // 2
        if problem.operators:  # there may be time for only one pass, so it should be near the best
            middle = min(middle, 2 * low)
        plans = greedy_plans(problem, measure_sizes(problem, middle), middle, per_cycle)
        fitting = [p for p in plans if len(p.stations) <= horizon and p.workers <= workers]
        yield from (staffed(problem, balance) for balance in fitting)
        low, high = (low, middle - 1) if fitting else (middle + 1, high)
