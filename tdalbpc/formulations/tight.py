"""What the tight models for MIP and SMT share: the choice of ways, the capacities and the kinds."""

from tdalbpc.formulations import clauses, kinds, operators, sites
from tdalbpc.formulations.assignment import Assignment
from tdalbpc.formulations.builder import Builder, Sum, minus, ones, times
from tdalbpc.formulations.choice import Choice
from tdalbpc.formulations.crews import Crews, Number
from tdalbpc.formulations.frame import Frame, copies, distinct_slots
from tdalbpc.problem.primitives import Capacity, KindLimit


def size(frame: Frame, per_binary: int) -> int:
    """About how many terms `Tight` makes, with `per_binary` for each binary on a line without statements."""
    binaries = [sum(len(slot.positions) for slot in distinct_slots(options)) for options in frame.items]
    selectors = sum(2 * len(form) for options in frame.items for form in options.forms)
    users = [user for capacity in frame.sums for user in capacity.users]
    uses = sum(binaries[user] for user in users) * (1 + frame.seeks_cycle)
    crew = frame.largest_crew
    crews = frame.horizon * (crew - 1) * (5 + len(frame.sums) + crew * frame.seeks_cycle)
    allowing = sum(binaries) * (len(frame.allowances) - 1)
    own = sum(map(clauses.size, frame.items, binaries))
    rules = kinds.size(frame) + sites.size(frame, binaries.__getitem__) + operators.size(frame)
    return per_binary * sum(binaries) + selectors + uses + crews + allowing + own + rules


class Tight(Assignment):
    """Every item is done in one of its ways and no station overflows. Precedences are left to the caller."""

    def __init__(self, builder: Builder, frame: Frame, objective: Sum, number: Number) -> None:
        super().__init__(builder, frame, [distinct_slots(options) for options in frame.items])
        self.crews = Crews(self, objective)
        self.choices: dict[int, Choice] = {}
        for item in range(len(frame.items)):
            self._do(item)
        self._loads()
        self.ticks = self.crews.worker_ticks(objective, number) if frame.seeks_cycle else {}
        for capacity in frame.sums:
            self._limit_sum(capacity)
        for limit in frame.problem.kind_limits:
            for station in frame.stations:
                self._limit_kinds(limit, station)
        staffing = operators.Staffing(builder, frame, self, objective)
        self.add_rules_and_objective(objective, self.ticks, self.crews.open, staffing.moved)

    def heads(self, station: int) -> Sum:
        return ones(self.crews.staffed[station])

    def timed_room(self, capacity: Capacity, station: int) -> tuple[int, Sum]:
        if self.frame.seeks_cycle:
            return capacity.size.denominator, times(capacity.size.numerator, self.ticks[station])
        return 1, self.crews.room(capacity, station)

    def _do(self, item: int) -> None:
        """Place each piece of the chosen way, each at a station of its own."""
        builder, x = self.builder, self.x[item]
        options, label = self.frame.items[item], self.frame.label(item)
        self._open_for_idle_pieces(item)
        if not options.divisible:
            builder.row(f"once_{label}", ones(x[0].values()), "=", 1)
            return
        choice = self.choices[item] = Choice(builder, self.frame, item)
        for slot in self.slots[item]:
            needed = [user for copy in copies(options, slot) for user in choice.users[copy.number]]
            builder.row(
                f"use_{label}_p{slot.number}", ones(x[slot.number].values()) + ones(needed, -1), "=", 0
            )
        for station in options.window:
            if len(here := self.at(item, station)) > 1:
                builder.row(f"alone_{label}_s{station}", ones(here), "<=", 1)
        if options.ordered:
            clauses.keep_order(self, choice)
        clauses.keep_close(self, choice)

    def _open_for_idle_pieces(self, item: int) -> None:
        """A piece of no load needs an open station too. Where a tail row sees to that, it gets no row."""
        frame, problem = self.frame, self.frame.problem
        has_tail = problem.objective.is_head_count and not (problem.u_shaped or frame.items[item].defers)
        if frame.counts_workers and (frame.parallel or not has_tail):
            for slot in self.slots[item]:
                for k in () if slot.load else slot.window:
                    terms = [*ones(self.piece_at(item, slot.number, k)), (-1, self.crews.open(k))]
                    self.builder.row(f"opens_{frame.label(item)}_p{slot.number}_s{k}", terms, "<=", 0)

    def _loads(self) -> None:
        problem = self.frame.problem
        rooms = {station: minus(self.crews.room(problem.time, station)) for station in self.frame.stations}
        for station, load in sorted(self.contents.items()):
            self.builder.row(f"load_s{station}", load + rooms[station], "<=", 0)
        # Implied by the loads, but over the selectors it shows at once how much dividing is affordable.
        added = [term for choice in self.choices.values() for term in choice.added_load()]
        room = [term for terms in rooms.values() for term in terms]
        self.builder.row("total_work", added + room, "<=", -problem.work)

    def _limit_sum(self, capacity: Capacity) -> None:
        for station, used in sorted(self.uses(capacity).items()):
            name = f"{capacity.label}_s{station}"
            if sum(use for use, _ in used) > capacity.room(self.frame.cycle):
                self.builder.row(name, used + minus(self.crews.room(capacity, station)), "<=", 0)
            if capacity.timed and self.frame.seeks_cycle:
                factor, room = self.timed_room(capacity, station)
                self.builder.row(f"{name}_cycle", times(factor, used) + minus(room), "<=", 0)

    def _limit_kinds(self, limit: KindLimit, station: int) -> None:
        builder, frame = self.builder, self.frame
        members = kinds.items_by_kind(frame, limit, station)
        room = frame.room * frame.largest_crew
        for kind, equipped in kinds.equip(
            builder, limit, station, list(members), self.crews.open(station)
        ).items():
            name = builder.variables[equipped].name
            for item in members[kind]:
                terms = [*ones(self.at(item, station)), (-1, equipped)]
                builder.row(f"{name}_{frame.label(item)}", terms, "<=", 0)
            # Implied, but without it the relaxation fills a station with a kind that is barely there.
            load = [
                (slot.load, binary)
                for item in members[kind]
                for slot in self.slots[item]
                for binary in self.piece_at(item, slot.number, station)
            ]
            if sum(use for use, _ in load) > room:
                builder.row(f"{name}_load", [*load, (-room, equipped)], "<=", 0)
