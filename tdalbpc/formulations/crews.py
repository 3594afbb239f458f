"""The workers at each station as binaries, and the room that they give, for the MIP and SMT models."""

from collections.abc import Callable

from tdalbpc.formulations.assignment import Assignment
from tdalbpc.formulations.builder import ONE, ZERO, Sum, minus, ones, times
from tdalbpc.formulations.names import crew_of, ticks_of
from tdalbpc.problem.primitives import Capacity

Number = Callable[[str, int], Sum]  # makes a whole number from 0 to a limit, in the target's idiom


class Crews:
    """`staffed[station][w - 1]` says that the station has at least w workers. With none, it is closed."""

    def __init__(self, assignment: Assignment, objective: Sum) -> None:
        self.assignment, self.builder, self.frame = assignment, assignment.builder, assignment.frame
        self.staffed = {station: [binary] for station, binary in self._open_stations().items()}
        for station in self.frame.stations if self.frame.parallel else ():
            self._add_workers(station)
            self._allow_workers(station)
            self._demand_workers(station)
        heads = ones(binary for binaries in self.staffed.values() for binary in binaries)
        if self.frame.problem.objective.is_head_count:
            name = f"count_{self.frame.problem.objective}"
            self.builder.row(name, [*heads, *minus(objective)], "=", 0)
        elif self.frame.parallel and self.frame.workers:
            self.builder.row("worker_limit", heads, "<=", self.frame.workers)

    def open(self, station: int) -> int:
        """The binary that says that the line has at least so many stations."""
        return self.staffed[station][0] if station in self.staffed else ZERO

    def room(self, capacity: Capacity, station: int) -> Sum:
        """What the station has of a capacity. Each worker adds a step, so that rounding is exact."""
        rooms = [0, *(capacity.room(self.frame.cycle, kind.workers) for kind in self.frame.station_kinds)]
        return [(rooms[w + 1] - rooms[w], binary) for w, binary in enumerate(self.staffed[station])]

    def worker_ticks(self, cycle: Sum, number: Number) -> dict[int, Sum]:
        """For each station, a sum that is at most the unknown cycle time × its workers, and can be that."""
        builder, frame = self.builder, self.frame
        if not frame.parallel:
            return dict.fromkeys(frame.stations, cycle)
        shortest, longest = frame.objective_range()
        ticks = {k: number(ticks_of(k), longest * frame.largest_crew) for k in frame.stations}
        for k, staffed in self.staffed.items():
            # Row w is exact for w workers. For each worker fewer it takes off no more than a cycle, and for
            # each worker more it adds no less. Together these are McCormick's bounds on the product.
            for w in range(len(staffed) + 1):
                crew = [*ones(staffed[:w], -shortest), *ones(staffed[w:], -longest)]
                builder.row(f"product_s{k}_w{w}", ticks[k] + times(-w, cycle) + crew, "<=", -w * shortest)
        if frame.workers:  # implied, but the relaxation of the products loses it
            total = [term for each in ticks.values() for term in each]
            builder.row("total_ticks", total + times(-frame.workers, cycle), "<=", 0)
        return ticks

    def _open_stations(self) -> dict[int, int]:
        builder, frame = self.builder, self.frame
        least = frame.least_stations if frame.counts_workers else frame.horizon
        opened = {k: ONE if k <= least else builder.variable(f"open_s{k}") for k in frame.stations}
        for k in frame.stations[1:]:
            builder.implies(f"in_turn_s{k}", opened[k], opened[k - 1])
        return opened

    def _add_workers(self, station: int) -> None:
        frame, staffed = self.frame, self.staffed[station]
        for w in range(2, frame.largest_crew + 1):
            costs_nothing = not frame.counts_workers and w <= frame.allowances[0]
            staffed.append(ONE if costs_nothing else self.builder.variable(crew_of(station, w)))
            self.builder.implies(f"in_turn_s{station}_w{w}", staffed[-1], staffed[-2])

    def _allow_workers(self, station: int) -> None:
        """A station has more workers than some item allows only if it holds an item that allows more."""
        items = self.frame.problem.items
        for allowed in self.frame.allowances[:-1]:
            larger = (number for number, item in enumerate(items) if item.workers > allowed)
            there = [binary for number in larger for binary in self.assignment.at(number, station)]
            self.builder.implies(f"allow_s{station}_w{allowed + 1}", self.staffed[station][allowed], *there)

    def _demand_workers(self, station: int) -> None:
        """Implied by the load, but the relaxation would give a long item only part of its last worker."""
        staffed = self.staffed[station]
        for item, slots in enumerate(self.assignment.slots):
            for slot in slots:
                there = self.assignment.piece_at(item, slot.number, station)
                if there and (needed := -(-slot.load // self.frame.room)) > 1:
                    last = staffed[needed - 1] if needed <= len(staffed) else ZERO
                    name = f"need_{self.frame.label(item)}_p{slot.number}_s{station}"
                    self.builder.row(name, [*ones(there), (-1, last)], "<=", 0)
