"""The built-in solver: a beam search, station by station, guided by prices from bin packing."""

import time
from dataclasses import replace

from tdalbpc.job import Job

SMALL_TASKS = 30  # such a line is first tried in plain Python, so that it need not wait for Numba
SMALL_SECONDS = 1.0
NARROW = 2
WIDEST = 2**40


def run(job: Job) -> None:
    if job.ledger.settled:
        return
    from tdalbpc.search import campaign, compiled
    from tdalbpc.search.kernel.loads import expand
    from tdalbpc.search.passes import Passes

    if len(job.problem.line.tasks) <= SMALL_TASKS and not compiled.KERNELS:
        brief = replace(job, deadline=min(job.deadline, time.monotonic() + SMALL_SECONDS))
        campaign.run(Passes(brief, expand, 1), 2 * NARROW, WIDEST)
        if brief.seconds_left > 0.01:  # it has ended by itself
            return
    if job.ledger.settled or not job.seconds_left or not compiled.load(job):
        return
    passes = Passes(job, compiled.KERNELS["expand"], job.settings.threads)
    campaign.run(passes, NARROW, NARROW, polish=False)  # easy lines end here, before prices cost anything
    passes.price(compiled.KERNELS["best_load"])
    campaign.run(passes, 2 * NARROW, WIDEST)
