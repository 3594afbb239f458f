"""Binaries that put pieces at stations, and the rules and objectives that every such model states alike."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from tdalbpc.formulations.builder import ONE, Builder, Sum, minus, ones, times
from tdalbpc.formulations.frame import Frame, Slot
from tdalbpc.formulations.names import placed
from tdalbpc.formulations.sites import Opening, Sites
from tdalbpc.problem.objectives import MOVES, PENALTY, counts_moves
from tdalbpc.problem.primitives import Capacity


class Assignment:
    """`x[item][piece][position]` is the binary x_t7_p2_s5, for the slots that the formulation asks for."""

    def __init__(self, builder: Builder, frame: Frame, slots: Sequence[Sequence[Slot]]) -> None:
        self.builder, self.frame, self.slots = builder, frame, slots
        self.x = [
            {
                slot.number: {
                    at: builder.variable(placed(frame.problem.items[item], slot.number, *frame.place(at)))
                    for at in slot.positions
                }
                for slot in offered
            }
            for item, offered in enumerate(slots)
        ]
        self.contents = self.by_station((item, slot, slot.load) for item, slot in self.all_slots())

    def at(self, item: int, station: int) -> list[int]:
        """The binaries of which one is 1 if the item, or a piece of it, is at the station."""
        return [binary for piece in self.x[item] for binary in self.piece_at(item, piece, station)]

    def piece_at(self, item: int, piece: int, station: int) -> list[int]:
        """The binary for each leg on which the piece can be at the station."""
        binaries = self.x[item].get(piece, {})
        positions = self.frame.positions(station) if station <= self.frame.horizon else ()
        return [binaries[position] for position in positions if position in binaries]

    def on(self, item: int, position: int) -> list[int]:
        """Like `at`, for one position."""
        return [binaries[position] for binaries in self.x[item].values() if position in binaries]

    def uses(self, capacity: Capacity) -> dict[int, Sum]:
        """What each station uses of a capacity."""
        slots = ((item, slot) for item in capacity.users for slot in self.slots[item])
        return self.by_station((item, slot, capacity.use(item, slot.piece)) for item, slot in slots)

    def add_rules_and_objective(
        self,
        objective: Sum,
        ticks: dict[int, Sum],
        is_open: Opening = lambda station: ONE,
        moved_operators: Callable[[Sites], Iterable[int]] = lambda sites: (),
    ) -> None:
        """Everything but the head count. Windows need no row: no binary lies outside them.

        If the cycle time is sought, `ticks` has each station's workers × that cycle time.
        """
        problem = self.frame.problem
        self._ties()
        self._exclusions()
        for station, load in sorted(self.contents.items()) if self.frame.seeks_cycle else ():
            room = times(problem.time.room(1), ticks[station])
            self.builder.row(f"peak_s{station}", load + minus(room), "<=", 0)
        paid = (
            (slot.piece.penalty, variable)
            for item, slot in self.all_slots()
            for variable in self.x[item][slot.number].values()
        )
        count_penalties(self.builder, self.frame, paid, objective)
        sites = Sites(self.builder, self.frame, self.at, is_open)
        if counts_moves(problem):
            moved = sites.moved() if self.frame.continues_old else self._moved()
            count_moves(self.builder, self.frame, [*moved, *moved_operators(sites)], objective)

    def all_slots(self) -> Iterator[tuple[int, Slot]]:
        return ((item, slot) for item, offered in enumerate(self.slots) for slot in offered)

    def by_station(self, weighted: Iterable[tuple[int, Slot, int]]) -> dict[int, Sum]:
        sums: dict[int, Sum] = defaultdict(list)
        for item, slot, weight in weighted:
            for position, binary in self.x[item][slot.number].items():
                sums[self.frame.place(position)[0]].append((weight, binary))
        return dict(sums)

    def _ties(self) -> None:
        for label, (leader, *others) in self.frame.problem.ties:
            self.builder.row(str(label), ones(self.x[leader].get(0, {}).values()), "=", 1)
            for item in dict.fromkeys(others):
                # The leader is whole at one station, so this makes the item whole, and puts it there.
                for k in self.frame.items[leader].window:
                    if there := self.piece_at(leader, 0, k):
                        terms = ones(there) + ones(self.piece_at(item, 0, k), -1)
                        self.builder.row(f"{label}_{self.frame.label(item)}_s{k}", terms, "<=", 0)

    def _exclusions(self) -> None:
        for capacity in self.frame.exclusions:
            for station, terms in sorted(self.uses(capacity).items()):
                if sum(use for use, _ in terms) > 1:
                    self.builder.row(f"{capacity.label}_s{station}", terms, "<=", 1)

    def _moved(self) -> Iterator[int]:
        """By station number: a task that has not moved is at each of its old stations, and at no other."""
        for item, options in enumerate(self.frame.items):
            for task, home in self.frame.problem.items[item].homes:
                moved = self.builder.variable(f"moved_t{task + 1}")
                for k in sorted(home):
                    self.builder.row(f"home_t{task + 1}_s{k}", ones([moved, *self.at(item, k)]), ">=", 1)
                if options.divisible:
                    away = [
                        variable for k in options.window if k not in home for variable in self.at(item, k)
                    ]
                    most = max(map(len, options.forms))
                    self.builder.row(f"away_t{task + 1}", [*ones(away), (-most, moved)], "<=", 0)
                yield moved


def count_penalties(builder: Builder, frame: Frame, paid: Iterable[tuple[int, int]], objective: Sum) -> None:
    problem, terms = frame.problem, [term for term in paid if term[0]]
    if problem.max_penalty is not None:
        builder.row("penalty_limit", terms, "<=", problem.max_penalty)
    if problem.objective == PENALTY:
        builder.row("penalties", [*terms, *minus(objective)], "=", 0)


def count_moves(builder: Builder, frame: Frame, moved: list[int], objective: Sum) -> None:
    if frame.problem.max_moves is not None:
        builder.row("move_limit", ones(moved), "<=", frame.problem.max_moves)
    if frame.problem.objective == MOVES:
        builder.row("count_moves", [*ones(moved), *minus(objective)], "=", 0)
