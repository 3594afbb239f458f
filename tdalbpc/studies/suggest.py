"""Finds a small set of new divisions that saves a station, or cycle time."""

import time
from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

from tdalbpc.line import Line, Piece, Split, Task
from tdalbpc.plan import Plan
from tdalbpc.reports.value import objective_value
from tdalbpc.solving.solve import solve
from tdalbpc.syntax.retime import to_ticks
from tdalbpc.syntax.write import write_split

FIRST_CUTS = 8  # per task, evenly spaced up to its middle
MOST_CUTS = 20_000  # over all tasks

Scope = Literal["any division", "any cut in two", "any cut in two that keeps the declared penalties"]


@dataclass(frozen=True)
class Suggestion:
    before: Plan
    after: Plan | None = None  # verified on the line with `splits` added
    splits: tuple[str, ...] = ()
    ruled_out: Scope | None = None  # what is proved to save nothing
    least_penalty: Decimal | None = None  # on any piece of `splits`


def declared_penalty(task: Task) -> int:
    """The highest penalty on any piece that the spec gives this task."""
    return max((piece.penalty for split in task.splits for piece in split.pieces), default=0)


def suggest(line: Line, penalty: str, time_limit: float, **options: Any) -> Suggestion:
    """Each new piece costs `penalty`, or its task's declared penalty if that is higher."""
    deadline = time.monotonic() + time_limit
    finer, cost = to_ticks(line, penalty, "the penalty")
    tick, line = 10 ** (finer.decimals - line.decimals), finer

    def attempt(extra: dict[int, list[Split]], share: float, hint: Plan | None = None) -> Plan:
        tasks = tuple(replace(t, splits=(*t.splits, *extra.get(n, ()))) for n, t in enumerate(line.tasks))
        seconds = max(deadline - time.monotonic(), 0) * share
        return solve(replace(line, tasks=tasks), time_limit=seconds, hint=hint, explain=False, **options)

    before = attempt({}, 0.25)
    if before.status == "unknown":
        return Suggestion(before)
    if before.status == "optimal" and not _has_room(line, before, 2 * cost):
        return Suggestion(before, ruled_out="any division")
    costs = [max(cost, declared_penalty(task)) for task in line.tasks]
    scope: Scope = (
        "any cut in two that keeps the declared penalties" if max(costs) > cost else "any cut in two"
    )
    every, cuts = max(task.time // tick // 2 for task in line.tasks), FIRST_CUTS
    while True:
        offers = {n: _cuts(task.time // tick, cuts, tick, costs[n]) for n, task in enumerate(line.tasks)}
        best = attempt(offers, 0.5, before)
        if objective_value(best) < objective_value(before):
            break
        proved = best.status in ("optimal", "infeasible")
        if not proved or cuts >= every or 8 * sum(map(len, offers.values())) > MOST_CUTS:
            return Suggestion(before, ruled_out=scope if proved and cuts >= every else None)
        cuts *= 8
    chosen = _new_ways(line, best)
    for task in list(chosen):
        rest = {other: splits for other, splits in chosen.items() if other != task}
        if task in chosen and objective_value(plan := attempt(rest, 0.3, before)) <= objective_value(best):
            best, chosen = plan, _new_ways(line, plan)
    if not chosen:  # only the first solve had fallen short
        return Suggestion(best)
    splits = tuple(write_split(line, task, ways[0]) for task, ways in sorted(chosen.items()))
    least = line.in_unit(min(costs[task] for task in chosen))
    return Suggestion(before, attempt(chosen, 0.1, best), splits, least_penalty=least)


def _has_room(line: Line, best: Plan, penalties: int) -> bool:
    """A plan better than the best needs a new division, so it must hold the work and that one's penalties."""
    if line.cycle:
        return line.work + penalties <= (int(objective_value(best)) - 1) * line.cycle
    return line.work + penalties <= (line.stations or 0) * (
        int(objective_value(best).scaleb(line.decimals)) - 1
    )


def _cuts(length: int, count: int, tick: int, cost: int) -> list[Split]:
    smaller = sorted({length * part // (2 * count) for part in range(1, count + 1)} - {0})
    if count >= length // 2:
        smaller = list(range(1, length // 2 + 1))
    return [Split((Piece((length - cut) * tick, cost), Piece(cut * tick, cost))) for cut in smaller]


def _new_ways(line: Line, plan: Plan) -> dict[int, list[Split]]:
    """The divisions in a plan that the line does not have yet."""
    entries = [entry for station in plan.plan for entry in station.tasks]
    scale, found = 10**line.decimals, {}
    for name, count in Counter(entry.id for entry in entries).items():
        if count > 1:
            pieces = (Piece(int(e.time * scale), int(e.penalty * scale)) for e in entries if e.id == name)
            if (way := tuple(sorted(pieces, reverse=True))) not in line.tasks[line.index[name]].ways:
                found[line.index[name]] = [Split(way)]
    return found
