"""Binaries that put pieces at stations, and the rules and objectives that every such model states alike."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from tdalbpc.formulations.builder import ZERO, Builder, Sum, minus, ones
from tdalbpc.formulations.frame import Frame, Slot
from tdalbpc.formulations.names import item_label, placed
from tdalbpc.problem.objectives import CYCLE, MOVES, PENALTY, counts_moves
from tdalbpc.problem.primitives import Item


class Assignment:
    """`x[item][piece][station]` is the binary x_t7_p2_s5, for the slots that the formulation asks for."""

    def __init__(self, builder: Builder, frame: Frame, slots: Sequence[Sequence[Slot]]) -> None:
        self.builder, self.frame, self.slots = builder, frame, slots
        self.x = [
            {
                slot.number: {
                    k: builder.variable(placed(frame.problem.items[item], slot.number, k))
                    for k in slot.window
                }
                for slot in offered
            }
            for item, offered in enumerate(slots)
        ]
        self.contents: dict[int, Sum] = defaultdict(list)  # station: (size, binary)
        for item, slot in self._all_slots():
            for station, variable in self.x[item][slot.number].items():
                self.contents[station].append((slot.piece.size, variable))

    def at(self, item: int, station: int) -> list[int]:
        """The binaries of which one is 1 if the item, or a piece of it, is at the station."""
        return [stations[station] for stations in self.x[item].values() if station in stations]

    def whole(self, item: int, station: int) -> int:
        return self.x[item].get(0, {}).get(station, ZERO)

    def add_rules_and_objective(self, objective: Sum) -> None:
        """Everything but the number of stations. Windows need no row: no binary lies outside them."""
        problem = self.frame.problem
        self._ties()
        self._further_capacities()
        if problem.objective == CYCLE:
            for station, load in sorted(self.contents.items()):
                self.builder.row(f"peak_s{station}", [*load, *minus(objective)], "<=", 0)
        paid = (
            (slot.piece.penalty, variable)
            for item, slot in self._all_slots()
            for variable in self.x[item][slot.number].values()
        )
        count_penalties(self.builder, self.frame, paid, objective)
        if counts_moves(problem):
            count_moves(self.builder, self.frame, list(self._moved()), objective)

    def _all_slots(self) -> Iterator[tuple[int, Slot]]:
        return ((item, slot) for item, offered in enumerate(self.slots) for slot in offered)

    def _ties(self) -> None:
        for label, (leader, *others) in self.frame.problem.ties:
            self.builder.row(str(label), ones(self.x[leader].get(0, {}).values()), "=", 1)
            for item in dict.fromkeys(others):
                # The leader is whole at one station, so this makes the item whole, and puts it there.
                for k in self.frame.items[leader].window:
                    name = f"{label}_{self.frame.label(item)}_s{k}"
                    self.builder.implies(name, self.whole(leader, k), self.whole(item, k))

    def _further_capacities(self) -> None:
        for capacity in self.frame.problem.capacities[1:]:
            uses: dict[int, Sum] = defaultdict(list)
            for item in capacity.users:
                for slot in self.slots[item]:
                    for station, variable in self.x[item][slot.number].items():
                        uses[station].append((capacity.use(item, slot.piece), variable))
            room = capacity.room(self.frame.capacity)
            for station, terms in sorted(uses.items()):
                if sum(use for use, _ in terms) > room:
                    self.builder.row(f"{capacity.label}_s{station}", terms, "<=", room)

    def _moved(self) -> Iterator[int]:
        """A task that has not moved is at each of its old stations, and at no other."""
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


def choose_form(builder: Builder, frame: Frame, item: int) -> dict[int, list[int]]:
    """Make one selector for each form of an item. Returns, for each slot, the selectors that use it."""
    options = frame.items[item]
    selectors = [builder.variable(form_name(frame.problem.items[item], form)) for form in options.forms]
    builder.row(f"one_way_{frame.label(item)}", ones(selectors), "=", 1)
    users: dict[int, list[int]] = defaultdict(list)
    for selector, form in zip(selectors, options.forms, strict=True):
        for number in form:
            users[number].append(selector)
    return users


def form_name(item: Item, form: Sequence[int]) -> str:
    # The slots as a set of bits: a list of them could outgrow the longest name that CBC reads.
    return f"way_{item_label(item)}_{sum(1 << number for number in form):x}"
