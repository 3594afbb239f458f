"""Shares the time between three kinds of work: passes that look for plans, that seek a proof, and polish."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import count

from tdalbpc.search.instance import can_mirror
from tdalbpc.search.passes import Attempt, Passes
from tdalbpc.search.polish import Polish
from tdalbpc.search.tuning import Tuning

Round = Callable[[], int]  # returns the work that it did


@dataclass(eq=False)
class Activity:
    rounds: Iterator[Round]
    share: Callable[[], float]
    threads: int  # how many more can work on it at once
    # Divided by its share. It is counted, not timed, so that one thread takes the same course on every run.
    work: float = 0.0
    latest: float = 0.0


def run(passes: Passes, narrowest: int, widest: int, polish: bool = True) -> None:
    """Work until the job is settled, or until the passes would be wider than `widest`."""
    activities, lock = _activities(passes, narrowest, widest, polish), threading.Lock()
    finding = activities[0]

    def work() -> None:
        while passes.go_on():
            with lock:
                if finding not in activities:
                    return
                activity = min((a for a in activities if a.threads), key=lambda a: a.work)
                if (task := next(activity.rounds, None)) is None:
                    activities.remove(activity)
                    continue
                activity.threads -= 1
                activity.work += (expected := activity.latest)
            done = task() / activity.share()
            with lock:
                activity.threads += 1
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


def _activities(passes: Passes, narrowest: int, widest: int, polish: bool) -> list[Activity]:
    """The first looks for plans, and the work is over when it is."""
    problem = passes.problem
    if problem.objective.counts_idle_time:
        widest = min(widest, Tuning.evenness_width)
    directions = (False, True) if can_mirror(problem) else (False,)
    long = passes.job.presolved.horizon > Tuning.long_line
    finding = _finding(passes, directions, narrowest, widest, 1 if long else 2)
    activities = [Activity(finding, lambda: 1.0, passes.threads)]
    share = (Tuning.long_line_proof_share if long else Tuning.proof_share) / len(directions)
    for mirrored in directions:
        rounds = _proving(passes, mirrored, Tuning.proof_widening * narrowest, Tuning.proof_widening * widest)
        activities.append(Activity(rounds, partial(_proof_share, passes, mirrored, share), 1))
    if polish and len(problem.items) > Tuning.polish_items and not passes.is_restricted:
        is_main = long or not problem.objective.is_head_count
        share = Tuning.main_polish_share if is_main else Tuning.polish_share
        activities.append(Activity(Polish(passes).rounds(), lambda: share, passes.threads))
    return activities


def _proof_share(passes: Passes, mirrored: bool, share: float) -> float:
    """The further along the line the last proof in a direction got, the likelier the next is to finish."""
    depth = passes.proof_depth[mirrored]
    return share * sum(weight * depth**power for power, weight in enumerate(Tuning.proof_weights))


def _finding(
    passes: Passes, directions: tuple[bool, ...], narrowest: int, widest: int, blends: int
) -> Iterator[Round]:
    for turn in count():
        if (width := narrowest << turn) > widest:
            return
        for number in range(blends):
            blend = Tuning.blends[(blends * turn + number) % len(Tuning.blends)]
            for undivided in (False, True):
                for mirrored in directions:
                    if not undivided or (number == turn // 2 % blends and passes.undivided_may_help()):
                        attempt = Attempt(undivided, mirrored, blend, width, passes.job.settings.seed + turn)
                        yield partial(passes.attempt, attempt)


def _proving(passes: Passes, mirrored: bool, width: int, widest: int) -> Iterator[Round]:
    """Such a pass gives up at its first loss, so it can afford to be far wider than one that goes on."""
    while True:
        yield partial(passes.attempt, Attempt(False, mirrored, Tuning.blends[0], width, 0, proof_only=True))
        width = min(2 * width, widest)
