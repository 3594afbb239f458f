"""The stations of the constraint model: what each uses of every capacity, its kinds and its workers."""

from collections.abc import Iterator
from functools import cached_property

from tdalbpc.formulations import kinds
from tdalbpc.formulations.builder import ONE, Builder, Condition, Sum, compare, is_, minus, ones, times
from tdalbpc.formulations.cp_items import Located
from tdalbpc.formulations.frame import Frame, copies
from tdalbpc.formulations.model import Packing
from tdalbpc.formulations.names import LAST_STATION, held_at, piece_held_at, ticks_of, workers_of
from tdalbpc.problem.primitives import Capacity, KindLimit, Label


class Stations:
    def __init__(self, builder: Builder, frame: Frame, items: list[Located], objective: int) -> None:
        self.builder, self.frame, self.items, self.objective = builder, frame, items, objective
        self.capacities = [frame.problem.time, *frame.sums]
        self.used = {capacity.label: self._pack(capacity) for capacity in self.capacities}
        self.loads = self.used[frame.problem.time.label]
        self.equipped: dict[tuple[Label, int], dict[int, int]] = {}  # limit and station: the kinds' binaries
        self.workers: dict[int, int] = {}  # by station; empty if each has one
        self._count = objective  # of the stations, where the model has it
        self._open: dict[int, int] = {}
        self._holds: dict[tuple[int, int], list[int]] = {}
        self._total_work()
        for limit in frame.problem.kind_limits:
            self._limit_kinds(limit)
        if frame.parallel:
            self._staff()
        elif frame.problem.objective.is_head_count:
            self._count_stations(objective)
        elif frame.counts_workers:
            self._count_stations(builder.variable(LAST_STATION, frame.least_stations, frame.horizon))
        for capacity in self.capacities:
            for station in frame.stations if capacity.timed else ():
                self._keep_pace(capacity, station)

    def excess(self, capacity: Capacity, station: int, workers: int | None = None) -> Sum:
        """What a station uses beyond a timed capacity, times the denominator of its size.

        If the cycle time is sought, this is for the given number of `workers`, by default one.
        """
        size, used = capacity.size, self.used[capacity.label][station]
        if self.frame.seeks_cycle:
            return [(size.denominator, used), (-size.numerator * (workers or 1), self.objective)]
        return [
            (size.denominator, used),
            (-size.numerator * self.frame.cycle, self.workers.get(station, ONE)),
        ]

    def holds(self, item: int, station: int) -> list[int]:
        """The binary that says that the item, or a piece of it, is at the station. None if it cannot be."""
        if (item, station) not in self._holds:
            name = held_at(self.frame.problem.items[item], station)
            pieces = dict(self._slots([item], station))
            self._holds[item, station] = self._any_at(name, pieces, station) if pieces else []
        return self._holds[item, station]

    def piece_at(self, item: int, piece: int, station: int) -> list[int]:
        """The same for a piece and its `copies`. Ask only once."""
        options, label = self.frame.items[item], self.frame.label(item)
        if not options.divisible:
            return self.holds(item, station)
        slot = next(slot for slot in options.slots if slot.number == piece)
        equal = {
            f"{label}_p{each.number}": self.items[item].at[each.number] for each in copies(options, slot)
        }
        return self._any_at(piece_held_at(self.frame.problem.items[item], piece, station), equal, station)

    def heads(self, station: int) -> Sum:
        if self.frame.parallel:
            return [(1, self.workers[station])]
        return [(1, self.open(station) if self.frame.counts_workers else ONE)]

    def timed_room(self, capacity: Capacity, station: int) -> tuple[int, Sum]:
        if not self.frame.seeks_cycle:
            ticks = [(self.frame.cycle, self.workers.get(station, ONE))]
        else:
            ticks = [(1, self._ticks[station] if self.frame.parallel else self.objective)]
        return capacity.size.denominator, times(capacity.size.numerator, ticks)

    @cached_property
    def _ticks(self) -> dict[int, int]:
        """For each station, a variable that is at most the unknown cycle time × its workers."""
        builder, frame, ticks = self.builder, self.frame, {}
        for k, workers in self.workers.items():
            ticks[k] = builder.variable(ticks_of(k), 0, frame.cycle * frame.largest_crew)
            for w in range(1, frame.largest_crew + 1):
                fits = Condition([(1, ticks[k]), (-w, self.objective)], "<=", 0)
                builder.any_of(f"product_s{k}_w{w}", is_(workers, ">=", w + 1), fits)
        return ticks

    def _any_at(self, name: str, pieces: dict[str, int], station: int) -> list[int]:
        builder, binary = self.builder, self.builder.variable(name)
        builder.any_of(name, is_(binary, "=", 0), *(is_(at, "=", station) for at in pieces.values()))
        for piece, at in pieces.items():
            builder.any_of(f"holds_{piece}_s{station}", is_(binary, "=", 1), is_(at, "!=", station))
        return [binary]

    def open(self, station: int) -> int:
        """The binary that says that the line has at least so many stations, in a model that counts them."""
        if station not in self._open:
            binary = self._open[station] = self.builder.variable(f"open_s{station}")
            self.builder.any_of(f"reached_s{station}", is_(binary, "=", 0), is_(self._count, ">=", station))
            self.builder.any_of(
                f"beyond_s{station}", is_(binary, "=", 1), is_(self._count, "<=", station - 1)
            )
        return self._open[station]

    def _pack(self, capacity: Capacity) -> dict[int, int]:
        builder, frame, is_time = self.builder, self.frame, capacity is self.frame.problem.time
        room = capacity.room(frame.cycle, frame.largest_crew)
        used = {k: builder.variable(f"{capacity.label}_s{k}", 0, room) for k in frame.stations}
        users = range(len(self.items)) if is_time else capacity.users
        sizes = tuple(capacity.use(item, slot.piece) for item in users for slot in frame.items[item].slots)
        bins = tuple(station for item in users for station in self.items[item].at.values())
        least = sum(capacity.total_use(item, frame.problem.items[item].whole) for item in users)
        spare = builder.variable(f"{capacity.label}_unused", 0, sum(sizes) - least)
        builder.packings.append(Packing(f"{capacity.label}s", bins, sizes, (*used.values(), spare)))
        return used

    def _total_work(self) -> None:
        """Implied, but the packing cannot see it: time left idle early on is missing later."""
        added = [term for item in self.items if item.choice for term in item.choice.added_load()]
        self.builder.row("total_work", ones(self.loads.values()) + minus(added), "=", self.frame.problem.work)

    def _slots(self, items: list[int], station: int) -> Iterator[tuple[str, int]]:
        """The name and the station variable of each of the items' pieces that can be at a station."""
        for item in items:
            for slot in self.frame.items[item].slots:
                if station in slot.window:
                    yield f"{self.frame.label(item)}_p{slot.number}", self.items[item].at[slot.number]

    def _limit_kinds(self, limit: KindLimit) -> None:
        for k in self.frame.stations:
            members = kinds.items_by_kind(self.frame, limit, k)
            self.equipped[limit.label, k] = kinds.equip(self.builder, limit, k, list(members), ONE)
            for kind, equipped in self.equipped[limit.label, k].items():
                for piece, at in self._slots(members[kind], k):
                    name = f"{self.builder.variables[equipped].name}_{piece}"
                    self.builder.any_of(name, is_(equipped, "=", 1), is_(at, "!=", k))

    def _count_stations(self, count: int) -> None:
        """No piece stands beyond station `count`, and on a straight line neither does what waits for it."""
        builder, frame, self._count = self.builder, self.frame, count
        for number, (item, options) in enumerate(zip(self.items, frame.items, strict=True)):
            label = frame.label(number)
            if frame.problem.u_shaped:
                for slot, at in item.at.items():
                    idle = is_(at, "=", frame.horizon + 1)
                    builder.any_of(f"opens_{label}_p{slot}", idle, compare(at, "<=", count))
                continue
            builder.row(f"tail_{label}", *compare(item.released, "<=", count, -options.tail))
            if options.defers:
                builder.row(f"opens_{label}", *compare(item.last, "<=", count))
        for k, load in self.loads.items():
            builder.any_of(f"open_s{k}", is_(count, ">=", k), is_(load, "=", 0))

    def _staff(self) -> None:
        builder, frame = self.builder, self.frame
        for k in frame.stations:
            self.workers[k] = builder.variable(
                workers_of(k), int(not frame.counts_workers), frame.largest_crew
            )
            for allowed in frame.allowances[:-1]:
                larger = [number for number, item in enumerate(frame.problem.items) if item.workers > allowed]
                there = [is_(at, "=", k) for _, at in self._slots(larger, k)]
                builder.any_of(f"allow_s{k}_w{allowed + 1}", is_(self.workers[k], "<=", allowed), *there)
        if frame.counts_workers:
            self._count_workers()

    def _count_workers(self) -> None:
        builder, frame, heads = self.builder, self.frame, ones(self.workers.values())
        count = builder.variable(LAST_STATION, frame.least_stations, frame.horizon)
        self._count_stations(count)
        for k, workers in self.workers.items():
            builder.any_of(f"staffed_s{k}", is_(count, "<=", k - 1), is_(workers, ">=", 1))
            builder.any_of(f"closed_s{k}", is_(count, ">=", k), is_(workers, "=", 0))
        if frame.problem.objective.is_head_count:
            builder.row("count_workers", [*heads, (-1, self.objective)], "=", 0)
        elif frame.workers:
            builder.row("worker_limit", heads, "<=", frame.workers)

    def _keep_pace(self, capacity: Capacity, station: int) -> None:
        """With one worker and a given cycle time, the range of the station's use already says this."""
        builder, frame = self.builder, self.frame
        name = f"pace_{capacity.label}_s{station}"
        if frame.parallel and frame.seeks_cycle:
            for w in range(1, frame.largest_crew + 1):
                fits = Condition(self.excess(capacity, station, w), "<=", 0)
                builder.any_of(f"{name}_w{w}", is_(self.workers[station], ">=", w + 1), fits)
        elif frame.parallel or frame.seeks_cycle:
            builder.row(name, self.excess(capacity, station), "<=", 0)
