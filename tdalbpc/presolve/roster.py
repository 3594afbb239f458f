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
        # For each such set: its profiles (1) or all others (-1), whichever are fewer.
        self.fewer = {
            able: (1, able) if 2 * len(able) <= len(self.free) else (-1, frozenset(self.free) - able)
            for able in filter(None, self.work)
        }

    def rank(self, in_sight: Iterable[int]) -> None:
        """Put first those who do the most of the next items, and whom the rest of the line misses least."""
        room = self.problem.time.room(self.cycle)
        counts = {profile: len(operators) for profile, operators in self.free.items() if operators}
        worth, everyone = dict.fromkeys(counts, 0.0), sum(counts.values())
        for able, (sign, listed) in self.fewer.items():
            if work := self.work[able]:
                present = counts.keys() & listed
                count = everyone * (sign < 0) + sign * sum(map(counts.__getitem__, present))
                share = count and DEMAND_WEIGHT * work / count / room + LAST_ABLE_WEIGHT * (count == 1)
                for profile in present:  # only the differences count
                    worth[profile] += sign * share
        seen = [(item, self.loads[item], self.problem.items[item].able) for item in in_sight]

        def done(profile: int) -> float:
            own, free, work = self.problem.own_loads[profile], room, 0
            for item, least, able in seen:
                if own[item] <= free and (able is None or profile in able):
                    free, work = free - own[item], work + least
            return work + UNSEEN_WEIGHT * free

        profiles = sorted(worth, key=lambda profile: worth[profile] - done(profile) / room)
        self.ranked = [operator for profile in profiles for operator in self.free[profile]]

    def crew(self, usage: Usage, full: bool) -> tuple[int, ...]:
        """The fewest who can do it, or with `full` the most that it allows. It is empty if none can."""
        sizes = range(usage.fewest_workers(self.cycle), usage.most_workers + 1)
        for size in reversed(sizes) if full else sizes:
            able = filter(usage.suits, self.ranked)
            quick = (operator for operator in able if usage.ticks_by(operator) <= size * self.cycle)
            if len(crew := tuple(islice(quick, size))) == size:
                return crew
        return ()

    def take(self, crew: Iterable[int]) -> None:
        for operator in crew:
            self.free[self.problem.operators[operator].profile].remove(operator)

    def finish(self, item: int) -> None:
        self.work[self.problem.items[item].able] -= self.loads[item] + 1
