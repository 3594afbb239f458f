"""Which declared station each station of the plan is, and which old one it continues. All idioms share this.

A model may leave a station empty, since `read_balance` closes it up. That breaks no order or `within`, moves
no task, and leaves no more stations, workers or new ones. The old stations are stated only where moves are
counted, and are never read back: the declared ones and the loads decide which are best.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Set

from tdalbpc.formulations import names
from tdalbpc.formulations.builder import ONE, ZERO, Builder, Sum, ones
from tdalbpc.formulations.frame import Frame
from tdalbpc.problem.primitives import Home

Holding = Callable[[int, int], list[int]]  # by item and station: binaries, of which one is 1 if it is there
Opening = Callable[[int], int]  # by station: the binary that says that the line has so many


def size(frame: Frame, per_item: Callable[[int], int]) -> int:
    """About how many terms `Sites` makes. It takes `per_item` to say that an item is at some station."""
    problem, floor = frame.problem, frame.problem.floor
    cells = sum(len(frame.declared_window(number)) for number in range(1, floor.declared + 1))
    terms = cells * (6 + 5 * frame.limits_new)
    if frame.continues_old:
        terms += floor.old * frame.horizon * 7 + 4 * cells
    for number, (item, options) in enumerate(zip(problem.items, frame.items, strict=True)):
        if item.declared:
            terms += 2 * per_item(number) + len(options.window) * len(item.declared)
        for home in item.homes if frame.continues_old else ():
            terms += 2 * per_item(number) + (len(options.window) + frame.horizon) * (1 + len(home.stations))
    return terms


class _Rising:
    """Gives some stations a number, so that the numbers rise along the line.

    `has[n, k]` says that station k has the number n, and `passed[n, k]` that some station up to k has n or
    more. Two choices clash if the higher number is at no later station. Each set of choices that all clash
    lies on a staircase, along which `passed` adds them up, so the relaxation allows at most one of them.
    """

    def __init__(self, builder: Builder, side: str, windows: Mapping[int, range]) -> None:
        self.builder, self.side, self.numbers = builder, side, list(windows)
        # Both ends of the windows rise with the numbers, so no staircase leaves them.
        cells = sorted(((n, k) for n, window in windows.items() for k in window), key=lambda cell: cell[::-1])
        self.has = {cell: builder.variable(names.site_of(side, *cell)) for cell in cells}
        self.passed = {cell: builder.variable(names.passed(side, *cell)) for cell in cells}
        for (n, k), has in self.has.items():
            clashing = {"alone": self.passed.get((n + 1, k)), "rises": self.passed.get((n, k - 1), ZERO)}
            for name, other in clashing.items():
                if other is not None:
                    terms = [(1, has), (1, other), (-1, self.passed[n, k])]
                    builder.row(f"{name}_{side}{n}_s{k}", terms, "<=", 0)

    def among(self, numbers: Iterable[int], station: int) -> list[int]:
        return [self.has[n, station] for n in numbers if (n, station) in self.has]

    def demand(self, name: str, causes: list[int], numbers: Set[int], station: int) -> None:
        """If one of the binaries is set, the station has one of the numbers. At most one is ever set."""
        possible = [n for n in sorted(numbers) if (n, station) in self.has]
        self.builder.row(name, ones(causes) + ones(self.among(possible, station), -1), "<=", 0)
        if len(possible) > 1:  # implied, but these bar other stations' numbers before this one's is chosen
            self.builder.row(
                f"{name}_from", [*ones(causes), (-1, self.passed[possible[0], station])], "<=", 0
            )
            if (taken := self.passed.get((possible[-1], station - 1))) is not None:
                self.builder.row(f"{name}_to", ones([*causes, taken]), "<=", 1)


class Sites:
    """On a line with no declared stations, and no old ones to continue, this states nothing."""

    def __init__(self, builder: Builder, frame: Frame, at: Holding, is_open: Opening) -> None:
        self.builder, self.frame, self.at, floor = builder, frame, at, frame.problem.floor
        windows = {number: frame.declared_window(number) for number in range(1, floor.declared + 1)}
        olds = range(1, floor.old + 1) if frame.continues_old else ()
        self.declared = _Rising(builder, names.DECLARED, windows)
        self.old = _Rising(builder, names.OLD, dict.fromkeys(olds, frame.stations))
        self._keep_to_declared()
        new = self._limit_new(is_open) if frame.limits_new else []
        if frame.continues_old and floor.declared:
            self._pair(self.declared, self.old, floor.sites)
            self._pair(self.old, self.declared, {(old, declared) for declared, old in floor.sites})
        # With the loads and the new stations known, the lowest numbers that will do leave the most for later.
        self.branching = [*new, *self.declared.passed.values(), *self.old.passed.values()]

    def moved(self) -> Iterator[int]:
        """A binary for each task of the old plan, which is 1 unless the task has stayed."""
        builder, frame, problem = self.builder, self.frame, self.frame.problem
        kept = {old: builder.variable(names.kept(old)) for old in self.old.numbers}
        staying: dict[int, Sum] = defaultdict(list)  # by old station: the loads, with their tasks' `moved`
        for number, item in enumerate(problem.items):
            for home in item.homes:
                moved = builder.variable(f"moved_t{home.task + 1}")
                self._stay(number, home, moved, kept)
                if home == item.homes[0] and len(home.stations) == 1:
                    staying[min(home.stations)].append((problem.time.total_use(number, item.whole), moved))
                yield moved
        room = frame.room * frame.largest_crew
        for old, binary in kept.items():
            continuing = ones(self.old.has[old, k] for k in frame.stations)
            builder.row(f"continued_o{old}", [*continuing, (-1, binary)], "=", 0)
            # Implied, but the relaxation would spread the old station over several, and overfill it.
            if (load := sum(use for use, _ in staying[old])) > room:
                builder.row(f"overfull_o{old}", staying[old], ">=", load - room)

    def _stay(self, item: int, home: Home, moved: int, kept: Mapping[int, int]) -> None:
        """Each of its old stations is continued, and it is at just the stations that continue them."""
        label, olds, window = f"t{home.task + 1}", sorted(home.stations), self.frame.items[item].window
        for old in olds:
            self.builder.implies(f"closes_{label}_o{old}", ONE, kept[old], moved)
        for k in self.frame.stations:
            here, continues = self.at(item, k) if k in window else [], self.old.among(olds, k)
            self.builder.row(f"home_{label}_s{k}", ones(continues) + ones([moved, *here], -1), "<=", 0)
            if here:
                self.builder.row(f"away_{label}_s{k}", ones(here) + ones([moved, *continues], -1), "<=", 0)

    def _keep_to_declared(self) -> None:
        frame = self.frame
        for number, item in enumerate(frame.problem.items):
            for k in frame.items[number].window:
                if item.declared is not None and (here := self.at(number, k)):
                    self.declared.demand(f"needs_{frame.label(number)}_s{k}", here, item.declared, k)

    def _limit_new(self, is_open: Opening) -> list[int]:
        """Each station of the line is a declared one, or new."""
        builder, declared = self.builder, self.declared
        new = {k: builder.variable(names.new_station(k)) for k in self.frame.stations}
        for k, binary in new.items():
            terms = [*ones([binary, *declared.among(declared.numbers, k)]), (-1, is_open(k))]
            builder.row(f"sited_s{k}", terms, "=", 0)
        builder.row("new_limit", ones(new.values()), "<=", self.frame.problem.max_new or 0)
        # Implied, but this shows that the declared stations run out before it is known which ones are used.
        for (n, k), passed in declared.passed.items():
            if k + 1 in new:
                further = declared.passed.get((n + 1, k + 1), ZERO)
                terms = ones([passed, is_open(k + 1)]) + ones([new[k + 1], further], -1)
                builder.row(f"next_{declared.side}{n}_s{k}", terms, "<=", 1)
        return list(new.values())

    def _pair(self, one: _Rising, other: _Rising, sites: Iterable[tuple[int, int]]) -> None:
        """A station with a number of `one` has such a number of the `other`, or none, as makes a site."""
        partners: dict[int, set[int]] = defaultdict(set)
        for number, partner in sites:
            partners[number].add(partner)
        groups: dict[frozenset[int], list[int]] = defaultdict(list)
        for number in one.numbers:
            groups[frozenset(partners[number])].append(number)
        for allowed, group in groups.items():
            named = [n for n in other.numbers if (n in allowed) != (0 in allowed)]
            for k in self.frame.stations:
                name = f"pairs_{one.side}{group[0]}_s{k}"
                own, others = one.among(group, k), other.among(named, k)
                if own and 0 not in allowed:
                    self.builder.row(name, ones(own) + ones(others, -1), "<=", 0)
                elif own and others:  # it may have none, so `named` are those that it may not have
                    self.builder.row(name, ones(own + others), "<=", 1)
