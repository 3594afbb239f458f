"""Chooses the operators of each station of a greedy plan, as it takes its first item."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

from tdalbpc.problem import Problem
from tdalbpc.problem.fitting import Usage

# In stations of work: what an operator is worth to the rest of the line.
DEMAND_WEIGHT = 0.5  # for each station of it that would be their share
LAST_ABLE_WEIGHT = 2  # and if they alone can do some of it
UNSEEN_WEIGHT = 0.5  # of a station's time that the items in sight leave free; some later item may fill it


class Roster:
    def __init__(self, problem: Problem, loads: Sequence[int], cycle: int) -> None:
        """`loads` are the least of each item."""
        self.problem, self.loads, self.cycle = problem, loads, cycle
        self.free = {profile: list(operators) for profile, operators in problem.profiles.items()}
        # By the profiles that can do it: the work that is left. An item of no time counts too.
        self.work: Counter[frozenset[int] | None] = Counter()
        for item, load in zip(problem.items, loads, strict=True):
            self.work[item.able] += load + 1
        self.ranked: list[int] = []

    def rank(self, in_sight: Iterable[int]) -> None:
        """Put first those who do the most of the next items, and whom the rest of the line misses least."""
        items, room = list(in_sight), self.problem.time.room(self.cycle)
        worth = dict.fromkeys(self.free, 0.0)
        for able, work in self.work.items():
            count = sum([len(self.free.get(profile, ())) for profile in able or ()])
            for profile in worth.keys() & able if able and work and count else ():
                worth[profile] += DEMAND_WEIGHT * work / count / room + LAST_ABLE_WEIGHT * (count == 1)
        profiles = sorted(worth, key=lambda profile: worth[profile] - self._done(profile, items, room) / room)
        self.ranked = [operator for profile in profiles for operator in self.free[profile]]

    def _done(self, profile: int, items: list[int], room: int) -> float:
        problem, done = self.problem, 0
        for item in items:
            own = problem.time.own[profile].total_use(item, problem.items[item].whole)
            if own <= room and problem.can_do(profile, item):
                room, done = room - own, done + self.loads[item]
        return done + UNSEEN_WEIGHT * room

    def crew(self, usage: Usage, full: bool) -> tuple[int, ...]:
        """The fewest who can do it, or with `full` the most that it allows. It is empty if none can."""
        sizes, able = range(1, usage.most_workers + 1), list(filter(usage.suits, self.ranked))
        for size in reversed(sizes) if full else sizes:
            quick = (operator for operator in able if usage.ticks_by(operator) <= size * self.cycle)
            if len(crew := tuple(islice(quick, size))) == size:
                return crew
        return ()

    def take(self, crew: Iterable[int]) -> None:
        for operator in crew:
            self.free[self.problem.operators[operator].profile].remove(operator)

    def finish(self, item: int) -> None:
        self.work[self.problem.items[item].able] -= self.loads[item] + 1
