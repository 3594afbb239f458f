"""What the deadlines of a solve are measured in: the wall clock, or counted work."""

import math
import time

WORK_PER_SECOND = 10**9


class Clock:
    """The wall clock."""

    is_reproducible = False

    def now(self) -> float:
        return time.monotonic()

    def charge(self, work: int) -> None:
        """Count work that was done, in units of about a nanosecond."""


class WorkClock(Clock):
    """It moves only with the work charged, so one thread takes the same course on every run.

    It jumps to infinity at `wall_deadline`, which ends whatever runs by it.
    """

    def __init__(self, wall_deadline: float, is_reproducible: bool = False) -> None:
        self.wall_deadline, self.work, self.ran_out = wall_deadline, 0, False
        self.is_reproducible = (
            is_reproducible  # the plan must not depend on whether the kernel is compiled yet
        )

    def now(self) -> float:
        self.ran_out = self.ran_out or time.monotonic() >= self.wall_deadline
        return math.inf if self.ran_out else self.work / WORK_PER_SECOND

    def charge(self, work: int) -> None:
        self.work += work
