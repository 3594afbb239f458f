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
    from tdalbpc.search import compiled, kernel
    from tdalbpc.search.campaign import Campaign

    if len(job.problem.line.tasks) <= SMALL_TASKS and not compiled.KERNELS:
        brief = replace(job, deadline=min(job.deadline, time.monotonic() + SMALL_SECONDS))
        Campaign(brief, kernel.expand, 1).run(4, WIDEST)
        if brief.seconds_left:
            return
    if job.ledger.settled or not job.seconds_left or not compiled.load(job):
        return
    campaign = Campaign(job, compiled.KERNELS["expand"], job.settings.threads)
    campaign.run(1, NARROW)  # easy lines end here, before the prices cost anything
    campaign.price(compiled.KERNELS["best_load"])
    campaign.run(2 * NARROW, WIDEST)
