"""Finds a small set of new divisions that saves a station, a worker or cycle time."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError
from tdalbpc.explaining.division import confined_tasks, division_may_help, piece_step, timed_tasks
from tdalbpc.limits import MAX_STATIONS
from tdalbpc.line import Line, Piece, Split, Task
from tdalbpc.plan import Plan, objective_value
from tdalbpc.solving.solve import Progress, check_time_limit, solve
from tdalbpc.syntax.retime import to_ticks
from tdalbpc.syntax.times import Time
from tdalbpc.syntax.write import write_split
from tdalbpc.verifier import verify

FIRST_CUTS = 8  # per task, evenly spaced up to its middle
MORE_CUTS = 8  # times as many in each further round
MOST_CUTS = 20_000  # over all tasks
# Shares of the time that is left: for the line as it is, a round of cuts, dropping one, and the final plan.
BEFORE_SHARE, ROUND_SHARE, DROP_SHARE, FINAL_SHARE = 0.25, 0.5, 0.3, 0.1

Offers = Mapping[int, Sequence[Split]]  # new ways, by task


@dataclass(frozen=True)
class Suggestion:
    """`splits` are statements to paste, and `after` is a verified plan of `line`, which has them added.

    If no saving was found, `after` is None, and `ruled_out` says what is proved to save nothing.
    """

    before: Plan
    line: Line = field(repr=False)
    after: Plan | None = None
    splits: tuple[str, ...] = ()
    ruled_out: str | None = None
    least_penalty: Decimal | None = None  # on any piece of `splits`
    passed_over: tuple[str, ...] = ()  # the tasks for which a model or an operator has a time of their own
    confined: tuple[str, ...] = ()  # the other tasks that cannot be divided: only one station can take them


@checked
def suggest(
    line: Line,
    penalty: Time = 1,
    *,
    within: int | None = None,
    backend: str = "auto",
    time_limit: float = 60.0,
    threads: int | None = None,
    notify: Callable[[str], None] | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Suggestion:
    """Look for tasks that are worth cutting in two, with the pieces at most `within` stations apart.

    Each new piece costs `penalty`, or its task's declared penalty if that is higher. `time_limit` is for
    the whole search, and the other options are those of `solve`.
    """
    check_time_limit(time_limit)
    if within is not None and not (isinstance(within, int) and 1 <= within <= MAX_STATIONS):
        raise InputError(
            f"within must be a whole number of stations from 1 to {MAX_STATIONS}, not {within!r}"
        )
    deadline, stop = time.monotonic() + time_limit, stop or threading.Event()

    def solve_in(share: float, offered: Line, hint: Plan | None) -> Plan:
        return solve(
            offered,
            backend=backend,
            time_limit=max(deadline - time.monotonic(), 0) * share,
            threads=threads,
            then="none",
            notify=notify,
            progress=progress,
            stop=stop,
            hint=hint,
            explain=False,
        )

    trials, timed = _Trials(line, penalty, within, solve_in), timed_tasks(line)
    # A finer penalty makes the operators' times finer, so the line as it is needs a solve of its own.
    stated = (
        solve_in(BEFORE_SHARE, line, None) if line.paced and trials.line.decimals > line.decimals else None
    )
    found = trials.suggestion(stated)
    return replace(
        found,
        before=stated or found.before,
        passed_over=tuple(line.tasks[task].id for task in sorted(timed)),
        confined=tuple(line.tasks[task].id for task in confined_tasks(line) if task not in timed),
    )


def declared_penalty(task: Task) -> int:
    """The highest penalty on any piece that the spec gives this task."""
    return max((piece.penalty for split in task.splits for piece in split.pieces), default=0)


class _Trials:
    """Solves one line with different cuts on offer."""

    def __init__(
        self,
        line: Line,
        penalty: Time,
        within: int | None,
        solve_in: Callable[[float, Line, Plan | None], Plan],
    ) -> None:
        self.line, self.cost = to_ticks(line, penalty, "the penalty")
        # A finer penalty must not make finer pieces.
        self.step = piece_step(line) * 10 ** (self.line.decimals - line.decimals)
        self.within, self.solve_in = within, solve_in
        whole = timed_tasks(line).union(confined_tasks(line))
        tasks = ((n, task) for n, task in enumerate(self.line.tasks) if n not in whole)
        self.costs = {n: max(self.cost, declared_penalty(task)) for n, task in tasks}

    def suggestion(self, hint: Plan | None) -> Suggestion:
        line = self.line
        before = self.solve_in(BEFORE_SHARE, line, hint)
        if before.status == "unknown":  # with no plan, there is nothing to save time for
            before = self.solve_in(1, line, None)
        if before.status == "unknown":
            return Suggestion(before, line)
        if before.status == "optimal" and not division_may_help(line, before, self.cost):
            return Suggestion(before, line, ruled_out="any division")
        best, offers, is_proved = self._with_ever_finer_cuts(before)
        if objective_value(best) >= objective_value(before):
            return Suggestion(before, line, ruled_out=self._scope() if is_proved else None)
        best, chosen = self._with_fewest_cuts(best, offers, before)
        if not chosen:  # only the first solve had fallen short
            return Suggestion(best, line)
        divided = _with_offers(line, chosen)
        splits = tuple(write_split(line, task, split) for task, [split] in sorted(chosen.items()))
        least = line.in_unit(min(self.costs[task] for task in chosen))
        return Suggestion(before, divided, self.solve_in(FINAL_SHARE, divided, best), splits, None, least)

    def _with_ever_finer_cuts(self, before: Plan) -> tuple[Plan, Offers, bool]:
        """The last plan, the cuts that it was offered, and whether it is proved the best with every cut."""
        lengths = {task: self.line.tasks[task].time // self.step for task in self.costs}
        every, count = max(lengths.values(), default=0) // 2, FIRST_CUTS
        while True:
            offers = {
                task: _cuts(length, count, self.step, self.costs[task], self.within)
                for task, length in lengths.items()
            }
            best = self.solve_in(ROUND_SHARE, _with_offers(self.line, offers), before)
            is_proved = best.status in ("optimal", "infeasible")
            is_last = count >= every or MORE_CUTS * sum(map(len, offers.values())) > MOST_CUTS
            if objective_value(best) < objective_value(before) or not is_proved or is_last:
                return best, offers, is_proved and count >= every
            count *= MORE_CUTS

    def _with_fewest_cuts(self, best: Plan, offers: Offers, before: Plan) -> tuple[Plan, Offers]:
        """Drops each cut in turn, if a plan that is as good can do without it."""
        chosen = _taken(self.line, offers, best)
        for task in list(chosen):
            if task in chosen:
                rest = _without(chosen, task)
                plan = self.solve_in(DROP_SHARE, _with_offers(self.line, rest), before)
                if objective_value(plan) <= objective_value(best):
                    best, chosen = plan, _taken(self.line, rest, plan)
        return best, chosen

    def _scope(self) -> str:
        reach = f" within {self.within}" if self.within else ""
        is_higher = any(cost > self.cost for cost in self.costs.values())
        return f"any cut in two{reach}" + " that keeps the declared penalties" * is_higher


def _cuts(length: int, count: int, tick: int, cost: int, within: int | None) -> list[Split]:
    smaller = sorted({length * part // (2 * count) for part in range(1, count + 1)} - {0})
    if count >= length // 2:
        smaller = list(range(1, length // 2 + 1))
    return [
        Split((Piece((length - cut) * tick, cost), Piece(cut * tick, cost)), within=within) for cut in smaller
    ]


def _with_offers(line: Line, offers: Offers) -> Line:
    tasks = (replace(task, splits=(*task.splits, *offers.get(n, ()))) for n, task in enumerate(line.tasks))
    return replace(line, tasks=tuple(tasks))


def _without(offers: Offers, task: int) -> Offers:
    return {other: splits for other, splits in offers.items() if other != task}


def _taken(line: Line, offers: Offers, plan: Plan) -> Offers:
    """The offers that a plan needs."""
    scale, pieces = 10**line.decimals, defaultdict(list)
    for entry in (entry for station in plan.plan for entry in station.tasks):
        pieces[line.index[entry.id]].append(Piece(int(entry.time * scale), int(entry.penalty * scale)))
    ways = {task: tuple(sorted(pieces[task], reverse=True)) for task in offers}
    taken: Offers = {
        task: [split] for task, splits in offers.items() for split in splits if split.pieces == ways[task]
    }
    # A declared way with the same pieces serves instead, unless the plan breaks its `within` or its order.
    for task in list(taken):
        if ways[task] in line.tasks[task].ways and not verify(
            _with_offers(line, _without(taken, task)), plan
        ):
            taken = _without(taken, task)
    return taken
