"""Shares the time between three kinds of work: passes that look for plans, that seek a proof, and polish."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, pairwise, repeat
from math import inf

from tdalbpc.presolve import presolve
from tdalbpc.problem.fitting import staffed
from tdalbpc.problem.graph import Precedences
from tdalbpc.problem.job import Ledger
from tdalbpc.problem.objectives import CYCLE, MOVES
from tdalbpc.problem.presolved import EXHAUSTED
from tdalbpc.search.bounds import NAME
from tdalbpc.search.instance import can_mirror
from tdalbpc.search.operators import group_operators
from tdalbpc.search.passes import Attempt, Passes, setup_work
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


def choose_blends(passes: Passes, width: int) -> None:
    """Keep only the scores that do best in a narrow pass, if the line is long and far from its bound.

    Such a line has time for only a few wide passes. Its best score can be many stations ahead of the next,
    so taking the scores in turn would waste most of them.
    """
    ledger, seed = passes.ledger, passes.job.settings.seed
    if not (passes.is_long and passes.problem.objective.is_head_count and (start := ledger.value)):
        return
    if start - ledger.bound < Tuning.least_trial_gap:
        return
    attempts = [Attempt(False, False, blend, width, seed) for blend in passes.blends]
    with ThreadPoolExecutor(passes.threads) as pool:
        try:
            spread = pool.map if passes.threads > 1 else map
            values = list(spread(partial(passes.reach, target=start - 1), attempts))
        except BaseException:
            passes.over = True
            raise
    enough = min(values) + Tuning.trial_margin * (start - min(values))
    ranked = sorted(zip(values, passes.blends, strict=True), key=lambda each: each[0])
    passes.blends = [blend for value, blend in ranked if value <= enough]


def run_in_order(passes: Passes) -> None:
    """Look for any plan that takes the items in the order of the spec.

    Fixed equipment can leave a line so few plans that every narrow pass runs into a dead end. So can `place`,
    and with operators a wide pass is slow. But a line that runs is mostly written down station by station,
    and in one order there is little to search.
    """
    job, graph = passes.job, passes.problem.graph
    chained = replace(passes.problem, graph=Precedences(graph.count, (*graph.arcs, *pairwise(graph.order))))
    if chained.has_windows:  # on a U, nothing would draw a pass to the work before a placed item
        chained = replace(chained, u_shaped=False)
    ledger, deadline = Ledger(chained), job.settings.clock.now() + Tuning.in_order_share * job.seconds_left
    own = Passes(
        replace(job, problem=chained, ledger=ledger, deadline=deadline),
        passes.kernel,
        lambda: not ledger.balance,
    )
    run(own, Tuning.first_width, Tuning.in_order_width, polish=False)
    if ledger.balance:
        job.ledger.offer(*ledger.best)


def run_shortening(passes: Passes) -> None:
    """Look for any plan by shortening the cycle of a slower one.

    With operators, a tight cycle time can end every narrow pass in a dead end. The polish does better, but
    needs a plan to start from.
    """
    job, cycle = passes.job, passes.job.presolved.cycle
    free = replace(passes.problem, objective=CYCLE, cycle=None)
    ledger, deadline = Ledger(free), job.settings.clock.now() + Tuning.shortening_share * job.seconds_left
    own = Passes(
        replace(job, problem=free, presolved=presolve(free, enabled=False), ledger=ledger, deadline=deadline),
        passes.kernel,
        lambda: passes.wanted() and ledger.bound <= cycle < (ledger.value or inf),
    )
    run(own, Tuning.first_width, Tuning.unpriced_width)
    own.price()
    run(own, Tuning.first_width, Tuning.in_order_width)
    if ledger.balance and ledger.value and ledger.value <= cycle:
        job.ledger.offer(staffed(job.problem, ledger.balance), NAME)
    elif (ledger.infeasible or ledger.bound > cycle) and not passes.is_restricted:
        job.ledger.prove_infeasible(NAME, ledger.proof or EXHAUSTED)


def _activities(passes: Passes, narrowest: int, widest: int, polish: bool) -> list[Activity]:
    """The first looks for plans, and the work is over when it is."""
    problem = passes.problem
    if problem.objective.counts_idle_time:
        widest = min(widest, Tuning.evenness_width)
    directions = (False, True) if can_mirror(problem) else (False,)
    long, with_operators = passes.is_long, passes.has_operators and not problem.objective.counts_idle_time
    if with_operators:
        activities = list(_passes_with_operators(passes, directions, narrowest, widest))
    else:
        finding = _finding(passes, directions, narrowest, widest, 1 if long else 2)
        activities = [Activity(finding, lambda: 1.0, passes.threads)]
        share = (Tuning.long_line_proof_share if long else Tuning.proof_share) / len(directions)
        for mirrored in directions:
            rounds = (
                partial(passes.attempt, attempt) for attempt in _proofs(passes, mirrored, narrowest, widest)
            )
            activities.append(Activity(rounds, partial(_proof_share, passes, mirrored, share), 1))
    if polish and len(problem.items) > Tuning.polish_items and not passes.is_restricted:
        # A stretch cannot trade the stations that close or open with the rest of the line.
        is_main = (
            long
            or problem.floor.declared
            or not (problem.objective.is_head_count or (problem.floor.old and problem.objective.is_cost))
        )
        share = Tuning.main_polish_share if is_main else Tuning.polish_share
        share = Tuning.operator_polish_share if with_operators and not long else share
        activities.append(Activity(Polish(passes).rounds(), lambda: share, passes.threads))
    return activities


def _passes_with_operators(
    passes: Passes, directions: tuple[bool, ...], narrowest: int, widest: int
) -> Iterator[Activity]:
    """One end of such a line often has far fewer loads, so the direction whose proof is ahead gets the most.

    A proof that is under way does not start again, so it is the bound alone that goes through the widths.
    """

    is_provable = len(group_operators(passes.problem)) <= Tuning.provable_groups and not passes.is_long

    def share(mirrored: bool, shares: tuple[float, float]) -> Callable[[], float]:
        return lambda: shares[passes.proof_depth[mirrored] < passes.proof_depth[not mirrored]]

    def climb(attempt: Attempt) -> int:
        """Its passes are short beside their setting up. And with nothing to do, it must still give way."""
        bound = passes.ledger.bound
        return passes.climb(attempt) + setup_work(passes.problem) * (
            1 + (passes.ledger.bound - bound).bit_length()
        )

    for mirrored in directions:
        finding = _finding(passes, (mirrored,), narrowest, widest, 1)
        yield Activity(finding, share(mirrored, Tuning.operator_finding_shares), passes.threads)
    for mirrored in directions:
        proving = repeat(partial(passes.continue_proof, mirrored))
        climbing = (partial(climb, attempt) for attempt in _proofs(passes, mirrored, narrowest, widest))
        shares = Tuning.operator_proof_shares if is_provable else Tuning.climbing_shares
        yield Activity(proving, share(mirrored, shares), 1)
        yield Activity(climbing, share(mirrored, Tuning.climbing_shares), 1)


def _proof_share(passes: Passes, mirrored: bool, share: float) -> float:
    """The further along the line the last proof in a direction got, the likelier the next is to finish."""
    depth, ledger = passes.proof_depth[mirrored], passes.ledger
    if (
        passes.problem.objective == MOVES and ledger.value
    ):  # its first levels are the widest, so the gap says more
        depth = (ledger.bound / ledger.value) ** Tuning.gap_power
    return share * sum(weight * depth**power for power, weight in enumerate(Tuning.proof_weights))


def _finding(
    passes: Passes, directions: tuple[bool, ...], narrowest: int, widest: int, blends: int
) -> Iterator[Round]:
    for turn in count():
        if (width := narrowest << turn) > widest:
            return
        for number in range(blends):
            blend = passes.blends[(blends * turn + number) % len(passes.blends)]
            for undivided in (False, True):
                for mirrored in directions:
                    if not undivided or (number == turn // 2 % blends and passes.undivided_may_help()):
                        attempt = Attempt(undivided, mirrored, blend, width, passes.job.settings.seed + turn)
                        yield partial(passes.attempt, attempt)


def _proofs(passes: Passes, mirrored: bool, narrowest: int, widest: int) -> Iterator[Attempt]:
    """Such a pass gives up at its first loss, so it can afford to be far wider than one that goes on."""
    width, widest = Tuning.proof_widening * narrowest, Tuning.proof_widening * widest
    while True:
        yield Attempt(False, mirrored, passes.blends[0], width, 0, proof_only=True)
        width = min(2 * width, widest)
