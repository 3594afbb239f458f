"""The trade-off between cycle time and stations, with and without division."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.solving.solve import solve
from tdalbpc.studies.pool import Pool
from tdalbpc.syntax.retime import to_ticks

MAX_POINTS = 2000


@dataclass(frozen=True)
class Point:
    divided: Plan
    undivided: Plan


def span(text: str) -> tuple[str, str]:
    first, dots, last = text.partition("..")
    if not (first and dots and last):
        raise InputError(f"{text!r} is not a range: write it as 40..60")
    return first, last


def cycle_lines(line: Line, first: str, last: str, step: str) -> list[Line]:
    for time in (first, last, step):  # all points share one time scale, so that bounds carry over
        line, _ = to_ticks(line, time)
    base = line if line.cycle else replace(line, stations=None)
    return [
        replace(base, cycle=cycle) for cycle in _values(*(to_ticks(line, t)[1] for t in (first, last, step)))
    ]


def station_lines(line: Line, first: str, last: str, step: str) -> list[Line]:
    if not all(text.isdecimal() and len(text) < 6 for text in (first, last, step)):
        raise InputError("stations and their step must be whole numbers below 100000")
    return [replace(line, cycle=None, stations=count) for count in _values(int(first), int(last), int(step))]


def _values(first: int, last: int, step: int) -> range:
    if not 0 < first <= last or step <= 0:
        raise InputError("a range must run upwards from above zero, in steps above zero")
    if len(values := range(first, last + 1, step)) > MAX_POINTS:
        raise InputError(f"a sweep has at most {MAX_POINTS} points, not {len(values)}: use a larger --step")
    return values


def sweep(lines: list[Line], pool: Pool, **options: Any) -> list[Point]:
    """Solve ever looser versions of one line."""
    whole = _series([line.undivided() for line in lines], [None] * len(lines), pool, options)
    divided = _series(lines, list(whole), pool, options) if lines[0].divisible else whole
    return list(map(Point, divided, whole))


def _series(lines: list[Line], hints: list[Plan | None], pool: Pool, options: dict[str, Any]) -> list[Plan]:
    """Bisect: a point's plan is valid at every looser one, and its bound at every tighter one."""
    plans: dict[int, Plan] = {}
    gaps = [(0, len(lines))]
    while gaps:
        middles, jobs = [(low + high) // 2 for low, high in gaps], []
        for at in middles:
            known = [
                plan for plan in (hints[at], *(p for i, p in plans.items() if i < at)) if plan and plan.plan
            ]
            hint = min(known, key=lambda p: (p.stations if lines[0].cycle else p.cycle) or 0, default=None)
            bound = max((plan.lower_bound or 0 for i, plan in plans.items() if i > at), default=0)
            jobs.append((lines[at], hint, int(bound * (1 if lines[at].cycle else 10 ** lines[at].decimals))))
        plans.update({middles[index]: plan for index, plan in pool(partial(_solve, options), jobs)})
        halves = (
            half
            for (low, high), at in zip(gaps, middles, strict=True)
            for half in ((low, at), (at + 1, high))
        )
        gaps = [(low, high) for low, high in halves if low < high]
    return [plans[at] for at in range(len(lines))]


def _solve(options: dict[str, Any], job: tuple[Line, Plan | None, int]) -> Plan:
    return solve(job[0], hint=job[1], known_bound=job[2], threads=1, explain=False, **options)
