"""What the tight models for MIP and SMT share: the choice of ways, the loads and the open stations."""

from itertools import pairwise

from tdalbpc.formulations.assignment import Assignment, choose_form
from tdalbpc.formulations.builder import ONE, ZERO, Builder, Sum, minus, ones
from tdalbpc.formulations.frame import Frame, Options, Slot


def kinds(options: Options) -> list[Slot]:
    """The first of each run of equal pieces. One set of binaries for them all leaves nothing to permute."""
    later = (other for one, other in pairwise(options.slots) if not one.number or one.piece != other.piece)
    return [options.slots[0], *later]


def binaries(frame: Frame) -> int:
    return sum(len(slot.window) for options in frame.items for slot in kinds(options))


def selector_terms(frame: Frame) -> int:
    return sum(2 * len(form) for options in frame.items for form in options.forms)


class Tight(Assignment):
    """Every item is done in one of its forms and no station overflows. Precedences are left to the caller."""

    def __init__(self, builder: Builder, frame: Frame, objective: Sum) -> None:
        super().__init__(builder, frame, [kinds(options) for options in frame.items])
        self._open = self._open_stations(objective)
        penalties = [term for item in range(len(frame.items)) for term in self._do(item)]
        for station, load in sorted(self.contents.items()):
            builder.row(f"load_s{station}", [*load, (-frame.capacity, self.open(station))], "<=", 0)
        # Implied by the loads, but over the selectors it shows at once how much dividing is affordable.
        room = ones(self._open.values(), -frame.capacity)
        builder.row("total_work", penalties + room, "<=", -frame.problem.work)
        self.add_rules_and_objective(objective)

    def open(self, station: int) -> int:
        """The binary that says that the line has at least so many stations."""
        return self._open.get(station, ZERO)

    def _open_stations(self, objective: Sum) -> dict[int, int]:
        builder, frame = self.builder, self.frame
        if not frame.problem.objective.is_head_count:
            return dict.fromkeys(frame.stations, ONE)
        least, _ = frame.objective_range()
        opened = {k: ONE if k <= least else builder.variable(f"open_s{k}") for k in frame.stations}
        for k in frame.stations[1:]:
            builder.implies(f"in_turn_s{k}", opened[k], opened[k - 1])
        builder.row("count_stations", [*ones(opened.values()), *minus(objective)], "=", 0)
        return opened

    def _do(self, item: int) -> Sum:
        """Place each piece of the chosen form, each at a station of its own. Returns the penalty paid."""
        builder, options, x, label = (
            self.builder,
            self.frame.items[item],
            self.x[item],
            self.frame.label(item),
        )
        if not options.divisible:
            builder.row(f"once_{label}", ones(x[0].values()), "=", 1)
            return []
        users = choose_form(builder, self.frame, item)
        for kind in self.slots[item]:
            equal = [
                s for s in options.slots if s.piece == kind.piece and bool(s.number) == bool(kind.number)
            ]
            needed = [user for slot in equal for user in users[slot.number]]
            builder.row(
                f"use_{label}_p{kind.number}", ones(x[kind.number].values()) + ones(needed, -1), "=", 0
            )
        for station in options.window:
            if len(here := self.at(item, station)) > 1:
                builder.row(f"alone_{label}_s{station}", ones(here), "<=", 1)
        return [(slot.piece.penalty, user) for slot in options.slots for user in users[slot.number]]
