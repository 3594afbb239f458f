"""Looks for the steps of a certificate: sums over the whole line, and over the work around each task."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from tdalbpc.verifier.proofs.argument import Argument, Count
from tdalbpc.verifier.proofs.certificate import Prices, Step
from tdalbpc.verifier.proofs.effort import Effort, RefusalError

Need = tuple[str, int, int]  # a side, an item, and the workers that must be known to be there


class _Derived(NamedTuple):
    step: Step
    needs: list[Need]


class Conclusion(NamedTuple):
    """The last step, with the items that it counts and the workers that they show the line to need."""

    workers: int
    step: Step
    items: list[int]


class Arguing:
    """`sums` are steps that only say how to count. The argument's levels are raised in place."""

    def __init__(self, argument: Argument, sums: Iterable[Step], go_on: Callable[[], bool]) -> None:
        self.argument, self.line, self.go_on = argument, argument.line, go_on
        self.counts = [(step, argument.count(step)) for step in sums]
        self.derived: list[_Derived] = []
        # By side and item: each level that it has reached by a step, with the number of that step.
        self.reasons: dict[tuple[str, int], list[tuple[int, int]]] = {}
        self.given = {side: levels.copy() for side, levels in argument.levels.items()}

    def add(self, prices: Prices) -> bool:
        """Count by these prices too, unless the checker refuses them or takes too long over them."""
        step, effort = Step("line", f"prices{len(self.argument.prices) + 1}"), self.line.effort
        self.argument.prices[step.by], self.line.effort = prices, Effort()
        try:
            self.counts.append((step, self.argument.count(step)))
        except RefusalError:
            return False
        finally:
            self.line.effort = effort
        return True

    def raise_levels(self) -> None:
        for side, levels in self.argument.levels.items():
            arcs = self.argument.towards[side]
            for item in self.argument.in_order(side):
                for other in arcs[item]:
                    if levels[other] > levels[item]:
                        self._reach(side, item, *self.reasons[side, other][-1])
                if arcs[item] and self.go_on():
                    self._raise_level(side, item)

    def _raise_level(self, side: str, item: int) -> None:
        levels, crew = self.argument.levels[side], self.line.crew
        others = sorted(self.line.reached(item, self.argument.towards[side]), key=lambda o: -levels[o])
        workers, start, step = max(
            (
                (level + needed - crew, level, step)
                for step, count in self.counts
                for level, needed in _cumulated(count, others, levels, item)
            ),
            key=lambda found: found[:2],
        )
        # More than that contradicts the supposition already, and the numbers need not grow further.
        if (workers := min(workers, self.argument.workers)) > levels[item]:
            step = step._replace(rule=side, task=self.line.name(item), workers=workers)
            step = step._replace(before=start) if side == "before" else step._replace(after=start)
            needs = [(side, other, start) for other in (item, *others) if levels[other] >= start]
            self.derived.append(_Derived(step, needs))
            self._reach(side, item, workers, len(self.derived) - 1)

    def _reach(self, side: str, item: int, level: int, step: int) -> None:
        self.argument.levels[side][item] = level
        self.reasons.setdefault((side, item), []).append((level, step))

    def conclusion(self) -> Conclusion:
        """The strongest over all levels and ways to count. Of equals, that with the lowest levels."""
        before, after = self.argument.levels["before"], self.argument.levels["after"]
        ordered, found = sorted(range(len(before)), key=lambda item: -after[item]), list[tuple[int, Step]]()
        for first in sorted(set(before)):
            items = [item for item in ordered if before[item] >= first]
            for step, count in self.counts:
                shown, last = min(
                    (-level - max(1, needed), level) for level, needed in _cumulated(count, items, after)
                )
                found.append((first - shown, step._replace(before=first, after=last)))
            if found[-1][0] > self.argument.workers or not self.go_on():
                break
        workers, step = max(found, key=lambda each: min(each[0], self.argument.workers + 1))
        items = [item for item in ordered if before[item] >= step.before and after[item] >= step.after]
        return Conclusion(workers, step, items)

    def steps_to(self, conclusion: Conclusion) -> tuple[Step, ...]:
        """Only those that it depends on."""
        last, kept = conclusion.step, set[int]()
        needs = [(side, item, getattr(last, side)) for side in self.given for item in conclusion.items]
        while needs:
            side, item, level = needs.pop()
            if self.given[side][item] < level:
                number = next(step for reached, step in self.reasons[side, item] if reached >= level)
                needs += [] if number in kept else self.derived[number].needs
                kept.add(number)
        return (*(self.derived[number].step for number in sorted(kept)), last)


def _cumulated(
    count: Count, items: list[int], levels: list[int], partly: int | None = None
) -> Iterator[tuple[int, int]]:
    """Each level, with the workers for the items at or above it. The items come in falling levels."""
    groups, cheapest = count.groups, count.measure.cheapest
    worth: dict[object, int] = Counter()
    if partly is not None:
        worth.update(dict.fromkeys(groups[partly], count.measure.smallest[partly]))
    for level, run in groupby(items, levels.__getitem__):
        for item in run:
            for group in groups[item]:
                worth[group] += cheapest[item]
        yield level, count.workers(worth)
