"""Rebalances a line that runs today: what each head count, or each cycle time, costs in moves."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.lowering.goals import check_max_moves
from tdalbpc.plan import Plan
from tdalbpc.problem.job import Settings, machine_cores
from tdalbpc.rebalanced import Rebalancing
from tdalbpc.runner import Runner, passing_errors_on
from tdalbpc.solving.choices import ByHeads, ByMoves
from tdalbpc.solving.frontier import NAME
from tdalbpc.solving.solve import Progress, check_options, check_time_limit, reporter


@checked
def rebalance(
    line: Line,
    plan: Plan,
    *,
    heads: int | None = None,
    max_moves: int | None = None,
    time_limit: float = 60.0,
    threads: int | None = None,
    seed: int = 0,
    memory_limit: int = Settings.memory_limit,
    notify: Callable[[str], None] | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Rebalancing:
    """The fewest moves from today's `plan` for each head count or, with no cycle time, for each cycle.

    `plan` may break any rule. The choice is the one with the fewest moves within `heads`, or else the best
    within `max_moves`. With neither, it has the fewest moves with no more heads than today, or than the line
    now needs; with no cycle time, it has the shortest cycle. All choices share `time_limit`, and the other
    options are those of `solve`.
    """
    began = time.monotonic()
    check_time_limit(time_limit)
    check_options(threads, seed, memory_limit)
    check_max_moves(max_moves)
    if heads is not None and heads < 1:
        raise InputError("the number of heads must be at least 1")
    settings = Settings(threads or machine_cores(), seed, memory_limit)
    settings = replace(settings, notify=passing_errors_on(notify)) if notify else settings
    runner = Runner(NAME, settings, stop or threading.Event())
    study = (ByHeads if line.cycle else ByMoves)(
        line, plan, heads, max_moves, runner, reporter(line, progress, began)
    )
    return study.run(began, time_limit)
