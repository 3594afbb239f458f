"""Narrows down what must be added to a line, such as equipment or skills, for a plan or a better one."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Generic, TypeVar

from tdalbpc.explaining.conflict import TRY_SHARE, seek_any_plan
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.plan import Plan
from tdalbpc.problem.job import Ledger
from tdalbpc.runner import Runner

TRY_WORK, TASK_WORK = 10**6, 10**5  # what it counts on a `WorkClock` to set up a try, and more for each task

Added = TypeVar("Added", bound=Hashable)


@dataclass(frozen=True)
class Aided(Generic[Added]):
    """A plan, the value of its objective, and what it needs beyond the line as it is."""

    additions: tuple[Added, ...]
    plan: Plan
    value: int


class Trials(ABC, Generic[Added]):
    """Looks for plans with a value of at most `most`, or for any plan, with different additions on offer."""

    def __init__(self, line: Line, runner: Runner, deadline: float, most: int | None) -> None:
        self.line, self.runner, self.deadline, self.most = line, runner, deadline, most

    @abstractmethod
    def line_with(self, additions: Iterable[Added]) -> Line: ...

    @abstractmethod
    def _needs(self, offered: list[Added], line: Line, ledger: Ledger) -> Aided[Added]:
        """The plan that the ledger has for the line with all that was offered, and what it takes of that."""

    def narrowed(self, best: Aided[Added], groups: list[list[Added]]) -> Aided[Added]:
        """Gives up ever smaller runs of the groups, where there is a plan without them."""
        size = len(groups)
        while size > 1 and self._seconds_left():
            size, position = (size + 1) // 2, 0
            while position < len(groups):
                rest = groups[:position] + groups[position + size :]
                offered = list(chain.from_iterable(rest))
                if found := best if set(offered).issuperset(best.additions) else self._try(offered):
                    best, groups = found, rest
                else:
                    position += size
        return best

    def _try(self, offered: Iterable[Added], share: float = TRY_SHARE) -> Aided[Added] | None:
        if not (offered := list(offered)) or not self._seconds_left():
            return None
        ledger = self._seek(line := self.line_with(offered), share)
        return self._needs(offered, line, ledger) if ledger else None

    def _seek(self, line: Line, share: float) -> Ledger | None:
        if not self._seconds_left() or (self.most is not None and self.most < 1):
            return None
        self.runner.settings.clock.charge(TRY_WORK + TASK_WORK * len(line.tasks))
        problem = lower(line) if self.most is None else lower(line).held(self.most)
        ledger = seek_any_plan(self.runner, problem, share * self._seconds_left())
        return ledger if ledger.balance else None

    def _seconds_left(self) -> float:
        now = self.runner.now()
        return self.deadline - now if now < self.deadline and not self.runner.stop.is_set() else 0
