"""The built-in solver: a beam search, station by station, guided by prices from bin packing."""

import time
from collections.abc import Callable

from tdalbpc.problem.job import Job
from tdalbpc.search.tuning import Tuning

ANY_WIDTH = 2**40


def prepare(items: int) -> None:
    """Compile now if a line of so many items will need it, so that a timed solve does not pay for that."""
    if items > Tuning.small_items:
        from tdalbpc.search.compiled import load_now

        load_now(lambda message: None)


def run(job: Job) -> None:
    items = len(job.problem.items)
    if job.ledger.settled or job.seconds_left < 2 * Tuning.setup_seconds_per_item * items:
        return
    from tdalbpc.search import compiled, master, scheduler
    from tdalbpc.search.beam import PLAIN, Kernel
    from tdalbpc.search.passes import Passes

    def finishes(kernel: Kernel, wanted: Callable[[], bool]) -> bool:
        passes = Passes(job, kernel, wanted)
        passes.bound_by_totals()
        scheduler.run(passes, Tuning.first_width, Tuning.first_width, polish=False)
        passes.price()
        scheduler.run(passes, 2 * Tuning.first_width, ANY_WIDTH)
        return wanted() or job.ledger.settled or not job.seconds_left

    is_small = items <= Tuning.small_items
    if not compiled.ready and is_small:
        end = time.monotonic() + Tuning.small_seconds
        if finishes(PLAIN, lambda: time.monotonic() < end):
            return
    elif not compiled.ready and job.problem.objective.is_head_count:
        master.start_early()  # Numba takes longer to load than that does to start
    while kernel := compiled.load(job, patient=not is_small and job.seconds_left >= Tuning.patient_seconds):
        if finishes(kernel, compiled.is_compiling if kernel is PLAIN else lambda: True):
            return
