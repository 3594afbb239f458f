"""The selectors by which a model chooses one way to do an item."""

from collections import defaultdict
from collections.abc import Callable

from tdalbpc.formulations.builder import Builder, Sum, ones
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.names import selector_names
from tdalbpc.problem.primitives import Way


class Choice:
    """One binary for each usable way of a divisible item. Exactly one of them is set."""

    def __init__(self, builder: Builder, frame: Frame, item: int) -> None:
        self.item, self.options, self._time = item, frame.items[item], frame.problem.time
        self._whole = frame.problem.items[item].whole
        names = selector_names(frame.problem.items[item])
        self.selectors = [builder.variable(names[way]) for way in self.options.ways]
        builder.row(f"one_way_{frame.label(item)}", ones(self.selectors), "=", 1)
        self.users: dict[int, list[int]] = defaultdict(list)  # slot: the selectors of the ways that have it
        for selector, form in zip(self.selectors, self.options.forms, strict=True):
            for number in form:
                self.users[number].append(selector)

    def where(self, holds: Callable[[Way], bool]) -> list[int]:
        return [s for s, way in zip(self.selectors, self.options.ways, strict=True) if holds(way)]

    def deferred(self, past: int | None = None) -> list[int]:
        """The selectors of the deferred ways, or only of those that do not hold up the item `past`."""
        return self.where(lambda way: way.deferred and past not in way.until)

    def penalties(self) -> Sum:
        return [(slot.piece.penalty, user) for slot in self.options.slots for user in self.users[slot.number]]

    def added_load(self) -> Sum:
        """What the chosen way adds to the load of the whole item."""
        if self.item in self._time.paces:  # each piece is rounded on its own
            loads = (self._time.total_use(self.item, way) for way in self.options.ways)
            whole = self._time.total_use(self.item, self._whole)
            return [(load - whole, selector) for load, selector in zip(loads, self.selectors, strict=True)]
        per_tick, per_piece = self._time.per_tick.get(self.item, 0), self._time.per_piece.get(self.item, 0)
        repeats = zip(self.options.forms, self.selectors, strict=True)
        return [
            *((per_tick * penalty, user) for penalty, user in self.penalties()),
            *((per_piece * (len(form) - 1), selector) for form, selector in repeats),
        ]
