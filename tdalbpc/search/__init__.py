"""The built-in solver: a beam search, station by station, guided by prices from bin packing."""

from collections.abc import Callable
from math import inf

from tdalbpc.problem.job import Job
from tdalbpc.search.tuning import Tuning

ANY_WIDTH = 2**40


def prepare(
    items: int,
    notify: Callable[[str], None] = lambda message: None,
    seconds_left: Callable[[], float] = lambda: inf,
    share: float = 1,
) -> None:
    """Wait a share of the time for the compiler, before solves that are each too short to do so."""
    if items > Tuning.small_items and (seconds := seconds_left()) >= Tuning.patient_seconds:
        from tdalbpc.search.compiled import load

        load(notify, lambda: seconds == inf or seconds_left() > (1 - share) * seconds)


def run(job: Job) -> None:
    items, clock = len(job.problem.items), job.settings.clock
    if job.ledger.settled or job.seconds_left < 2 * Tuning.setup_seconds_per_item * items:
        return
    from tdalbpc.search import compiled, scheduler
    from tdalbpc.search.beam import PLAIN, Kernel
    from tdalbpc.search.passes import Passes

    def finishes(kernel: Kernel, wanted: Callable[[], bool]) -> bool:
        passes = Passes(job, kernel, wanted)
        passes.bound_by_totals()
        is_confined = job.problem.floor.declared or (passes.has_operators and job.problem.has_windows)
        if is_confined and not job.ledger.balance:
            scheduler.run_in_order(passes)
        unpriced = Tuning.unpriced_width if passes.has_operators else Tuning.first_width
        scheduler.run(passes, Tuning.first_width, unpriced, polish=passes.has_operators)
        passes.bound_by_heads()
        if passes.has_operators and job.problem.cycle and not job.ledger.balance and passes.go_on():
            scheduler.run_shortening(passes)
        passes.price()
        passes.bound_penalty()
        scheduler.choose_blends(passes, 2 * Tuning.first_width)
        scheduler.run(passes, 2 * Tuning.first_width, ANY_WIDTH)
        return wanted() or job.ledger.settled or not job.seconds_left

    may_be_slow = not clock.is_reproducible
    # A reproducible run must take one course with and without a cache, so it always starts in plain Python.
    if items <= Tuning.small_items and not (may_be_slow and compiled.cached()):
        end = clock.now() + min(Tuning.small_seconds, job.seconds_left * (1 if may_be_slow else 0.5))
        if finishes(PLAIN, lambda: clock.now() < end):
            return
    is_patient = not may_be_slow or (
        items > Tuning.small_items and job.seconds_left >= Tuning.patient_seconds
    )
    while job.seconds_left:
        kernel = compiled.load(job.settings.notify, (lambda: job.seconds_left) if is_patient else None)
        if finishes(kernel, (lambda: True) if kernel is compiled.ready else compiled.is_compiling):
            return
