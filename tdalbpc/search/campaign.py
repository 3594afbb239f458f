"""Shares the time between three kinds of work: passes that look for plans, that seek a proof, and polish."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import count

from tdalbpc.search.passes import Attempt, Passes
from tdalbpc.search.polish import Polish
from tdalbpc.search.side import BLENDS, can_mirror

EVENNESS_WIDTH = 256  # evenness has no useful bound, so it stops by itself
POLISH_TASKS = 40  # a line of no more tasks is best searched whole
LONG_LINE = 100  # stations; no pass over such a line gets wide enough for a proof

Round = Callable[[], int]  # returns the work that it did


@dataclass(eq=False)
class Activity:
    rounds: Iterator[Round]
    share: float
    seats: int  # how many more threads can work on it at once
    work: float = 0.0  # counted, not timed, so that one thread takes the same course on every run
    latest: int = 0


def run(passes: Passes, narrowest: int, widest: int, polish: bool = True) -> None:
    """Work until the job is settled, or until the passes would be wider than `widest`."""
    problem, lock = passes.problem, threading.Lock()
    if problem.objective == "evenness":
        widest = min(widest, EVENNESS_WIDTH)
    directions = (False, True) if can_mirror(problem) else (False,)
    long = passes.job.presolved.horizon > LONG_LINE
    finding = Activity(_finding(passes, directions, narrowest, widest, 1 if long else 2), 1.0, passes.threads)
    activities = [finding]
    for mirrored in directions:
        rounds = _proving(passes, mirrored, 16 * narrowest, 16 * widest)
        activities.append(Activity(rounds, (0.05 if long else 0.8) / len(directions), 1))
    if polish and len(problem.line.tasks) > POLISH_TASKS:
        share = 2.0 if long or problem.objective != "stations" else 0.3
        activities.append(Activity(Polish(passes).rounds(), share, 1))

    def work() -> None:
        while passes.go_on():
            with lock:
                if finding not in activities:
                    return
                activity = min((a for a in activities if a.seats), key=lambda a: a.work / a.share)
                if (task := next(activity.rounds, None)) is None:
                    activities.remove(activity)
                    continue
                activity.seats -= 1
                activity.work += (expected := activity.latest)
            done = task()
            with lock:
                activity.seats += 1
                activity.work += done - expected
                activity.latest = done

    with ThreadPoolExecutor(passes.threads) as pool:
        helpers = [pool.submit(work) for _ in range(passes.threads - 1)]
        try:
            work()
        except BaseException:
            passes.over = True
            raise
        for helper in helpers:
            helper.result()


def _finding(
    passes: Passes, directions: tuple[bool, ...], narrowest: int, widest: int, blends: int
) -> Iterator[Round]:
    for turn in count():
        if (width := narrowest << turn) > widest:
            return
        for number in range(blends):
            blend = BLENDS[(blends * turn + number) % len(BLENDS)]
            for undivided in (False, True):
                for mirrored in directions:
                    if not undivided or (number == turn // 2 % blends and passes.undivided_may_help()):
                        attempt = Attempt(undivided, mirrored, blend, width, passes.job.settings.seed + turn)
                        yield partial(passes.attempt, attempt)


def _proving(passes: Passes, mirrored: bool, width: int, widest: int) -> Iterator[Round]:
    """Such a pass gives up at its first loss, so it can afford to be far wider than one that goes on."""
    while True:
        yield partial(passes.attempt, Attempt(False, mirrored, BLENDS[0], width, 0, proof_only=True))
        width = min(2 * width, widest)
