"""The built-in solver: a beam search, station by station, guided by prices from bin packing."""

import time
from collections.abc import Callable

from tdalbpc.line import Line
from tdalbpc.problem.job import Job

SMALL_TASKS = 30  # such a line is first tried in plain Python, so that it need not wait for Numba
SMALL_SECONDS = 1.0
PATIENCE = 30  # seconds; a job with fewer goes on in plain Python while another process compiles
NARROW = 2
WIDEST = 2**40


def prepare(line: Line) -> None:
    """Compile now if this line will need it, so that a timed solve does not pay for that."""
    if len(line.tasks) > SMALL_TASKS:
        from tdalbpc.search.compiled import load_now

        load_now(lambda message: None)


def run(job: Job) -> None:
    if job.ledger.settled:
        return
    from tdalbpc.search import campaign, compiled
    from tdalbpc.search.beam import PLAIN, Kernel
    from tdalbpc.search.passes import SETUP_SECONDS, Passes

    def finishes(kernel: Kernel, wanted: Callable[[], bool]) -> bool:
        passes = Passes(job, kernel, wanted)
        campaign.run(passes, NARROW, NARROW, polish=False)  # easy lines end here, before prices cost anything
        passes.price()
        campaign.run(passes, 2 * NARROW, WIDEST)
        return wanted() or job.ledger.settled or not job.seconds_left

    tasks = len(job.problem.line.tasks)
    if job.seconds_left < 2 * SETUP_SECONDS * tasks:
        return
    if tasks <= SMALL_TASKS and not compiled.ready:
        end = time.monotonic() + SMALL_SECONDS
        if finishes(PLAIN, lambda: time.monotonic() < end):
            return
    while kernel := compiled.load(job, patient=tasks > SMALL_TASKS and job.seconds_left >= PATIENCE):
        if finishes(kernel, compiled.is_compiling if kernel is PLAIN else lambda: True):
            return
