"""Binaries that put pieces at stations, and the rules and objectives that every such model states alike."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tdalbpc.formulations.builder import ZERO, Builder, Sum, minus, ones
from tdalbpc.formulations.frame import Frame, Slot
from tdalbpc.formulations.names import placed


class Assignment:
    """`x[task][piece][station]` is the binary x_t7_p2_s5, for the slots that the formulation asks for."""

    def __init__(self, builder: Builder, frame: Frame, slots: Sequence[Sequence[Slot]]) -> None:
        self.builder, self.frame, self.slots = builder, frame, slots
        self.x = [
            {
                slot.number: {k: builder.variable(placed(task, slot.number, k)) for k in slot.window}
                for slot in offered
            }
            for task, offered in enumerate(slots)
        ]
        self.contents: dict[int, Sum] = defaultdict(list)  # station: (size, binary)
        for task, slot in self._all_slots():
            for station, variable in self.x[task][slot.number].items():
                self.contents[station].append((slot.piece.size, variable))

    def at(self, task: int, station: int) -> list[int]:
        """The binaries of which one is 1 if the task, or a piece of it, is at the station."""
        return [stations[station] for stations in self.x[task].values() if station in stations]

    def whole(self, task: int, station: int) -> int:
        return self.x[task].get(0, {}).get(station, ZERO)

    def add_rules_and_objective(self, objective: Sum) -> None:
        """Everything but the number of stations. `place` needs no row: it is in the windows."""
        problem = self.frame.problem
        self._together()
        self._apart()
        if problem.objective == "cycle":
            for station, load in sorted(self.contents.items()):
                self.builder.row(f"peak_s{station}", [*load, *minus(objective)], "<=", 0)
        if problem.objective == "penalty":
            paid = [
                (slot.piece.penalty, variable)
                for task, slot in self._all_slots()
                for variable in self.x[task][slot.number].values()
            ]
            self.builder.row("penalties", [*paid, *minus(objective)], "=", 0)
        if problem.objective == "moves" or problem.max_moves is not None:
            count_moves(self.builder, self.frame, list(self._moved()), objective)

    def _all_slots(self) -> Iterator[tuple[int, Slot]]:
        return ((task, slot) for task, offered in enumerate(self.slots) for slot in offered)

    def _together(self) -> None:
        for rule, (leader, *others) in enumerate(self.frame.line.together, 1):
            self.builder.row(f"together{rule}", ones(self.x[leader].get(0, {}).values()), "=", 1)
            for task in dict.fromkeys(others):
                # The leader is whole at one station, so this makes the task whole, and puts it there.
                for k in self.frame.tasks[leader].window:
                    name = f"together{rule}_t{task + 1}_s{k}"
                    self.builder.implies(name, self.whole(leader, k), self.whole(task, k))

    def _apart(self) -> None:
        for rule, group in enumerate(self.frame.line.apart, 1):
            present: dict[int, list[int]] = defaultdict(list)
            for task in dict.fromkeys(group):
                for station in self.frame.tasks[task].window:
                    present[station] += self.at(task, station)
            for station, variables in sorted(present.items()):
                if len(variables) > 1:
                    self.builder.row(f"apart{rule}_s{station}", ones(variables), "<=", 1)

    def _moved(self) -> Iterator[int]:
        """A task that has not moved is at each of its old stations, and at no other."""
        for task, home in sorted(self.frame.problem.home.items()):
            moved, options = self.builder.variable(f"moved_t{task + 1}"), self.frame.tasks[task]
            for k in sorted(home):
                self.builder.row(f"home_t{task + 1}_s{k}", ones([moved, *self.at(task, k)]), ">=", 1)
            if options.divisible:
                away = [variable for k in options.window if k not in home for variable in self.at(task, k)]
                most = max(map(len, options.forms))
                self.builder.row(f"away_t{task + 1}", [*ones(away), (-most, moved)], "<=", 0)
            yield moved


def count_moves(builder: Builder, frame: Frame, moved: list[int], objective: Sum) -> None:
    if frame.problem.max_moves is not None:
        builder.row("move_limit", ones(moved), "<=", frame.problem.max_moves)
    if frame.problem.objective == "moves":
        builder.row("count_moves", [*ones(moved), *minus(objective)], "=", 0)


def choose_form(builder: Builder, frame: Frame, task: int) -> dict[int, list[int]]:
    """Make one selector for each form of a task. Returns, for each slot, the selectors that use it."""
    options = frame.tasks[task]
    selectors = [builder.variable(form_name(task, form)) for form in options.forms]
    builder.row(f"one_way_t{task + 1}", ones(selectors), "=", 1)
    users: dict[int, list[int]] = defaultdict(list)
    for selector, form in zip(selectors, options.forms, strict=True):
        for number in form:
            users[number].append(selector)
    return users


def form_name(task: int, form: Sequence[int]) -> str:
    # The slots as a set of bits: a list of them could outgrow the longest name that CBC reads.
    return f"way_t{task + 1}_{sum(1 << number for number in form):x}"
