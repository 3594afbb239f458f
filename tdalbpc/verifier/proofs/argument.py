"""Follows the steps of one claim, which show that no plan has at most so many workers.

Such a plan can be filled up with empty stations at its end, each with one worker, until it has exactly that
many. `before` and `after` speak of that longer plan.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from tdalbpc.line import Piece
from tdalbpc.plan import counted
from tdalbpc.verifier.proofs.certificate import Claim, Prices, Step, shown
from tdalbpc.verifier.proofs.effort import RefusalError
from tdalbpc.verifier.proofs.loads import load_worth_more
from tdalbpc.verifier.proofs.relaxation import Relaxation, Values
from tdalbpc.verifier.violation import listed

_KEYS = {  # that each rule takes
    "before": {"by", "kinds", "stations", "task", "before", "workers"},
    "after": {"by", "kinds", "stations", "task", "after", "workers"},
    "line": {"by", "kinds", "stations", "before", "after"},
    "penalty": {"by", "rate"},
    "misfit": {"task"},
}


class Measure(NamedTuple):
    """No station is worth more than `per_worker` for each of its workers."""

    values: Values
    per_worker: Fraction
    cheapest: list[int]  # by item: of its ways
    smallest: list[int]  # and of its pieces


class Count(NamedTuple):
    """Turns the worth of some items into workers. One station serves at most `at_once` of the groups."""

    measure: Measure
    groups: Sequence[Iterable[object]]  # by item
    at_once: int
    most: Mapping[object, int]  # workers, for the groups that have only so many stations
    too_many: int

    def workers(self, worth: Mapping[object, int]) -> int:
        """Of the stations that hold so much of each group. A group that is there takes at least one."""
        share, total = self.measure.per_worker, 0
        for group, own in worth.items():
            needed = max(1, -(-own * share.denominator // share.numerator))
            total += needed if needed <= self.most.get(group, needed) else self.too_many
        return -(-total // self.at_once)


def piece_key(piece: Piece) -> str:
    return f"{piece.time}+{piece.penalty}" if piece.penalty else str(piece.time)


class Argument:
    """`levels["before"][item]` workers, or more, are at stations before any that holds a piece of the item.

    `levels["after"]` is the same for the stations after all that hold one.
    """

    def __init__(self, line: Relaxation, workers: int, claim: Claim) -> None:
        self.line, self.workers, self.claim = line, workers, claim
        self.prices, self._measures = dict(claim.prices), dict[str, Measure]()
        self.towards = {"before": line.earlier, "after": line.later}
        self.levels = {side: [0] * len(line.tasks) for side in self.towards}
        for item, first, last in self._windows():
            self.levels["before"][item] = max(self.levels["before"][item], first - 1)
            self.levels["after"][item] = max(self.levels["after"][item], workers - line.crew * last)
        for side, arcs in self.towards.items():
            levels = self.levels[side]
            for item in self.in_order(side):
                levels[item] = max([levels[item], *(levels[other] for other in arcs[item])])

    def _windows(self) -> list[tuple[int, int, int]]:
        """Items, each with the first and the last number that its stations can have in a plan."""
        line, new = self.line.line, self.line.line.new_stations
        if not line.declared:
            return [(self.line.item_of[task], first, last) for task, first, last in line.places]
        allowed = enumerate(self.line.declared)
        return [] if new is None else [(item, 1, max(own) + new) for item, own in allowed if own]

    def in_order(self, side: str) -> range:
        return range(len(self.line.tasks))[:: 1 if side == "before" else -1]

    def check(self) -> None:
        is_impossible = False
        for number, step in enumerate(self.claim.steps, 1):
            try:
                if is_impossible:
                    raise RefusalError("the argument has already ended")
                is_impossible = self.follow(step)
            except RefusalError as reason:
                raise RefusalError(f"step {number} for `{self.claim.objective}`: {reason}") from None
        if not is_impossible:
            raise RefusalError(f"the steps for `{self.claim.objective}` come to no conclusion")
        if unused := [name for name in self.prices if name not in self._measures]:
            raise RefusalError(f"no step uses the prices {shown(unused[0])}")

    def follow(self, step: Step) -> bool:
        """Whether the step ends the argument. It is refused if it does not hold."""
        if step.rule not in _KEYS:
            raise RefusalError(f"there is no rule {shown(step.rule)}")
        stated = {key for key, default in Step._field_defaults.items() if getattr(step, key) != default}
        if odd := stated - _KEYS[step.rule]:
            raise RefusalError(f"the rule `{step.rule}` takes no `{min(odd)}`")
        if step.rule in self.levels:
            self._raise_level(step)
        elif step.rule == "misfit":
            if self.line.ways[self.line.item(step.task)]:
                raise RefusalError(f"task {shown(step.task)} fits a station")
        elif step.rule == "penalty":
            is_whole = step.by in self.prices and len(step.rate) == 2 and all(step.rate)
            if self.claim.objective != "penalty" or not is_whole:
                raise RefusalError(
                    "it needs a bound on `penalty`, prices, and a `rate` of two numbers above 0"
                )
            if (least := self.least_penalty(step.by, Fraction(*step.rate))) < self.claim.bound:
                raise RefusalError(f"it shows a penalty of {least}, and not of {self.claim.bound}")
        elif (needed := self._needed_by_line(step)) <= self.workers:
            raise RefusalError(
                f"it shows a need of {counted(needed, 'worker')}, and not of {self.workers + 1}"
            )
        return step.rule not in self.levels

    def _raise_level(self, step: Step) -> None:
        """The items on one side of this one, and its nearest piece, reach as far as that piece's station."""
        item, levels, start = self.line.item(step.task), self.levels[step.rule], getattr(step, step.rule)
        others = [
            other for other in self.line.reached(item, self.towards[step.rule]) if levels[other] >= start
        ]
        if levels[item] < start:
            raise RefusalError(f"task {shown(step.task)} is not known to have {start} workers {step.rule} it")
        found = start + self._needed(self.count(step), others, item) - self.line.crew
        if found < step.workers:
            raise RefusalError(f"it shows {counted(found, 'worker')}, and not {step.workers}")
        away = self.line.later if step.rule == "before" else self.line.earlier
        for other in {item} | self.line.reached(item, away):
            levels[other] = max(levels[other], step.workers)

    def _needed_by_line(self, step: Step) -> int:
        levels = enumerate(zip(self.levels["before"], self.levels["after"], strict=True))
        items = [item for item, (before, after) in levels if before >= step.before and after >= step.after]
        if not items:
            raise RefusalError(
                f"no task is known to have {step.before} workers before it and {step.after} after"
            )
        return step.before + max(1, self._needed(self.count(step), items)) + step.after

    def least_penalty(self, by: str, rate: Fraction) -> int:
        """A plan's worth plus rate × its penalty is at least the least such sum of each item."""
        measure = self.measure(by)
        self.line.effort.spend(5 * sum(len(way) for ways in self.line.ways for way in ways))
        total = sum(
            min(
                (
                    sum(rate.denominator * values.get(p, 0) + rate.numerator * p.penalty for p in w)
                    for w in ways
                ),
                default=0,
            )
            for values, ways in zip(measure.values, self.line.ways, strict=True)
        )
        return -((self.workers * measure.per_worker * rate.denominator - total) // rate.numerator)

    def _needed(self, count: Count, items: list[int], partly: int | None = None) -> int:
        self.line.effort.spend(5 * len(self.line.tasks))
        worth: Counter[object] = Counter()
        for item in items:
            for group in count.groups[item]:
                worth[group] += count.measure.cheapest[item]
        if partly is not None:
            worth.update(dict.fromkeys(count.groups[partly], count.measure.smallest[partly]))
        return count.workers(worth)

    def count(self, step: Step) -> Count:
        line, measure, too_many = self.line, self.measure(step.by), self.workers + self.line.crew + 1
        if step.kinds and step.stations:
            raise RefusalError("it cannot count both by `kinds` and by `stations`")
        if step.kinds:
            return Count(measure, *line.kinds(step.kinds), {}, too_many)
        if not step.stations:
            return Count(measure, [(0,)] * len(line.tasks), 1, {}, too_many)
        numbers = {station.id: number for number, station in enumerate(line.line.declared, 1)}
        ids = [(id, group) for group, each in enumerate(step.stations) for id in each]
        group_of = {numbers[id]: group for id, group in ids if id in numbers}
        if len(group_of) < len(ids):
            raise RefusalError("its `stations` must be declared ones, and none may stand twice")
        line.effort.spend(2 * (len(numbers) + sum(3 + len(own or ()) for own in line.declared)))
        found = ({group_of.get(number) for number in own or ()} for own in line.declared)
        groups = [own - {None} if len(own) == 1 else set() for own in found]
        most: dict[object, int] = {group: line.crew * len(each) for group, each in enumerate(step.stations)}
        return Count(measure, groups, 1, most, too_many)

    def measure(self, name: str) -> Measure:
        if name not in self._measures:
            line = self.line
            line.effort.spend(10 * sum(1 + len(way) for ways in line.ways for way in ways))
            if name in self.prices:
                values, share = self._checked(self.prices[name]), Fraction(self.prices[name].per_worker)
            else:
                capacity = line.capacity(name)
                values = capacity.uses
                share = max(Fraction(capacity.room(crew), crew) for crew in range(1, line.crew + 1))
            costs = [
                [[own.get(piece, 0) for piece in way] for way in ways] or [[0]]
                for own, ways in zip(values, line.ways, strict=True)
            ]
            cheapest, smallest = ([min(map(total, each)) for each in costs] for total in (sum, min))
            self._measures[name] = Measure(values, share or Fraction(1), cheapest, smallest)
        return self._measures[name]

    def _checked(self, prices: Prices) -> Values:
        line, capacity = self.line, self.line.capacity(prices.capacity)
        values: Values = [{} for _ in line.tasks]
        for id, own in prices.tasks.items():
            item = line.item(id)
            pieces = {piece_key(piece): piece for piece in capacity.uses[item]}
            if id != line.name(item):
                raise RefusalError(f"task {shown(id)} is priced as a part of task {shown(line.name(item))}")
            if odd := [key for key in own if key not in pieces]:
                raise RefusalError(f"task {shown(id)} has no piece {shown(odd[0])}")
            values[item] = {pieces[key]: price for key, price in own.items()}
        if prices.per_worker < 1:
            raise RefusalError("`per_worker` must be above 0")
        if found := load_worth_more(line, capacity, values, prices.per_worker):
            names, most = listed([shown(line.name(item)) for item in found[0]]), prices.per_worker * found[1]
            raise RefusalError(
                f"a station with {counted(found[1], 'worker')} and {names} is worth over {most}"
            )
        return values
