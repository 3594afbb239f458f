"""The checked problem, in integers.

Every time is a whole number of ticks, and a tick is 10 ** -decimals of the user's unit. Tasks keep the
order of the spec, which need not be topological, and everything else refers to them by index.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from itertools import permutations
from math import gcd, lcm
from typing import Literal, NamedTuple
from unicodedata import normalize

from tdalbpc.errors import InputError
from tdalbpc.limits import MAX_DECIMALS

STANDARD_PACE = Decimal(100)


class Piece(NamedTuple):
    """A part of a task, or all of it. It occupies its time plus its penalty."""

    time: int
    penalty: int = 0

    @property
    def size(self) -> int:
        return self.time + self.penalty


Way = tuple[Piece, ...]


@dataclass(frozen=True)
class Split:
    """One `split` statement: all of its pieces (`into`), or any subset that adds up (`from`, a pool)."""

    pieces: tuple[Piece, ...]
    pool: bool = False
    names: tuple[str, ...] = ()  # one for each piece, "" for none; empty if no piece is named
    within: int | None = None  # the most by which the numbers of the pieces' stations differ
    # With `in order` or `defer`, the product meets the pieces as written. With `defer`, the task's
    # successors wait only for the first piece, and the tasks in `until` for all of them.
    order: Literal["any", "in order", "defer"] = "any"
    until: tuple[int, ...] = ()

    def ways(self, time: int) -> list[Way]:
        """The distinct choices of two or more pieces that add up to `time`, longest piece first."""
        pieces = tuple(sorted(self.pieces, reverse=True))
        if not self.pool:
            return [pieces]
        subsets: dict[Way, int] = {(): 0}
        for piece in pieces:
            for subset, total in list(subsets.items()):
                if total + piece.time <= time:
                    subsets[(*subset, piece)] = total + piece.time
        return [subset for subset, total in subsets.items() if total == time and len(subset) > 1]


class Attribute(NamedTuple):
    """A note on a task, such as its machine or its strain, which a `Limit` can count."""

    name: str
    value: Decimal | str


@dataclass(frozen=True)
class Task:
    id: str
    time: int
    description: str = ""
    splits: tuple[Split, ...] = ()
    attributes: tuple[Attribute, ...] = ()
    model_times: tuple[int, ...] = ()  # one for each model of the line; empty if all of them take `time`

    @cached_property
    def ways(self) -> tuple[Way, ...]:
        """Every distinct way to divide the task. Doing it whole is not among them."""
        return tuple(dict.fromkeys(way for split in self.splits for way in split.ways(self.time)))


class Place(NamedTuple):
    """Every piece of the task lies in the stations first..last, counted from 1.

    On a line that declares its stations, these count the declared ones, and no new station will do.
    """

    task: int
    first: int
    last: int


class DeclaredStation(NamedTuple):
    """A station that exists. A value that any station lists is fixed to the stations that list it."""

    id: str
    description: str = ""
    attributes: tuple[Attribute, ...] = ()  # one name may have several values


class ProductModel(NamedTuple):
    """One of the products that share the line. Only the ratios of the volumes matter."""

    name: str
    volume: Decimal


class Limit(NamedTuple):
    """The most that an attribute may add up to at one station or, with `kinds`, its most distinct values."""

    attribute: str
    amount: Decimal
    kinds: bool = False


class Parallel(NamedTuple):
    """A station that holds one of `tasks` may have up to so many workers. With no tasks, any station may."""

    workers: int
    tasks: tuple[int, ...] = ()


class Skill(NamedTuple):
    """An operator's pace for some `tasks`, or else on every task that has an attribute value."""

    pace: Decimal | None  # in percent of the standard pace; None if they cannot do that work
    tasks: tuple[int, ...] = ()
    attribute: Attribute | None = None


@dataclass(frozen=True)
class Operator:
    """A named worker. `Line.time_by` says what they take for a task."""

    id: str
    description: str = ""
    pace: Decimal | None = STANDARD_PACE  # where no skill or time applies; None if they can do no such task
    skills: tuple[Skill, ...] = ()
    times: tuple[tuple[int, int], ...] = ()  # a task and their own ticks for it, in the order of the tasks
    # The spec writes `100%`, which is a percentage pace like any other.
    standard_stated: bool = False

    @property
    def paced(self) -> bool:
        """Whether any of their statements has a percentage."""
        own = self.standard_stated or self.pace not in (None, STANDARD_PACE)
        return own or any(skill.pace is not None for skill in self.skills)

    def pace_at(self, number: int, task: Task) -> Decimal | None:
        """For the task with this index, if they have no time of their own for it."""
        if number in self._paces:
            return self._paces[number]
        paces = [self._paces[attribute] for attribute in task.attributes if attribute in self._paces]
        return min(paces, key=lambda pace: pace or 0, default=self.pace)

    def time_for(self, number: int, task: Task, ticks: int) -> int | None:
        """As `Line.time_by`, also for one who is absent."""
        if number in self._times:  # such a task has no pieces, and is the same for all models
            return self._times[number] if ticks == task.time else 0
        if (pace := self.pace_at(number, task)) is None:
            return None
        numerator, denominator = pace.as_integer_ratio()
        return -(-ticks * 100 * denominator // numerator)

    @cached_property
    def _paces(self) -> dict[int | Attribute | None, Decimal | None]:
        return {work: skill.pace for skill in self.skills for work in skill.tasks or [skill.attribute]}

    @cached_property
    def _times(self) -> dict[int, int]:
        return dict(self.times)


@dataclass(frozen=True)
class Takt:
    """The exact quotient of a `demand`, in the line's unit."""

    time: Fraction
    demand: str = field(compare=False)  # such as "500 per 8h at 85%"


class Origin(NamedTuple):
    """Where a statement stands in its file, and its text. In a task table, `line` is the task's row."""

    file: str
    line: int
    text: str


OriginKey = tuple[str | int, ...]


@dataclass(frozen=True)
class Line:
    """An assembly line. With no cycle time, the goal is the shortest one for the head count.

    That is `stations` or `workers`, and no more than the `operators` if it has any.
    """

    tasks: tuple[Task, ...]
    precedences: tuple[tuple[int, int], ...] = ()
    cycle: int | None = None  # in ticks, rounded down if it is a takt; `cycle_time` is in the user's unit
    stations: int | None = None
    decimals: int = 0
    name: str = ""
    unit: str = ""
    together: tuple[tuple[int, ...], ...] = ()
    apart: tuple[tuple[int, ...], ...] = ()
    places: tuple[Place, ...] = ()
    # Keys: ("cycle",), ("stations",), ("workers",), ("peak",), ("layout",), ("new stations",),
    # ("task", task), ("precedence", before, after), ("time", task, model), ("split", task, k) for the task's
    # k-th split, and (keyword, k) for the k-th `together`, `apart`, `place`, `limit`, `parallel`, `model` or
    # `station`. With an operator's id: ("operator", id), ("skill", id, k), ("time by", id, task) and
    # ("absent", id). A line built in code has none.
    origins: Mapping[OriginKey, Origin] = field(default_factory=dict, compare=False, repr=False)
    models: tuple[ProductModel, ...] = ()
    peak: Decimal | None = Decimal(100)  # the most that one model may load a worker, in percent of the cycle
    limits: tuple[Limit, ...] = ()
    parallels: tuple[Parallel, ...] = ()
    workers: int | None = None  # set only with `parallels`: without them, `workers N` is `stations N`
    layout: Literal["straight", "u"] = "straight"
    takt: Takt | None = None  # set only if no `cycle` statement means the same
    declared: tuple[DeclaredStation, ...] = ()  # in the order of the line
    new_stations: int | None = None  # the most that a plan may open beside those; None for any number
    operators: tuple[Operator, ...] = ()  # those who are present
    absent: tuple[Operator, ...] = ()

    def __post_init__(self) -> None:
        if not self.takt:
            return
        # `dataclasses.replace(line, cycle=...)` must not leave the takt of the old cycle time behind.
        excess = self.takt.time * 10**self.decimals - (self.cycle or 0)
        # As a `cycle`, a takt that needs the decimal which paces add would add yet another.
        if not (0 < excess < 1 or (excess == 0 and self.paced and (self.cycle or 0) % 10)):
            object.__setattr__(self, "takt", None)

    @property
    def exact_cycle(self) -> Fraction | int | None:
        """In ticks. Without models, `parallel` or paces, a takt is rounded down to whole ones."""
        if self.takt and (self.models or self.parallels or self.paced):
            return self.takt.time * Fraction(10) ** self.decimals
        return self.cycle

    @property
    def cycle_time(self) -> Decimal | None:
        """In the user's unit, as a plan states it."""
        return self.in_unit(self.exact_cycle) if self.exact_cycle else None

    @cached_property
    def work(self) -> int:
        return sum(task.time for task in self.tasks)

    @cached_property
    def index(self) -> dict[str, int]:
        return {task.id: number for number, task in enumerate(self.tasks)}

    @cached_property
    def predecessors(self) -> tuple[tuple[int, ...], ...]:
        return self._neighbours([(after, before) for before, after in self.precedences])

    @cached_property
    def successors(self) -> tuple[tuple[int, ...], ...]:
        return self._neighbours(list(self.precedences))

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The topological order that stays closest to the order of the spec."""
        waiting = [len(before) for before in self.predecessors]
        ready = [task for task, count in enumerate(waiting) if not count]
        order = []
        while ready:
            order.append(heappop(ready))
            for after in self.successors[order[-1]]:
                waiting[after] -= 1
                if not waiting[after]:
                    heappush(ready, after)
        return tuple(order)

    @cached_property
    def rivals(self) -> tuple[tuple[int, ...], ...]:
        """For each task, those that it must be `apart` from."""
        return self._neighbours([pair for group in self.apart for pair in permutations(group, 2)])

    @cached_property
    def mirrored(self) -> "Line":
        """The line with every precedence turned round. `place` rules do not carry over."""
        return replace(self, precedences=tuple((b, a) for a, b in self.precedences), places=())

    @property
    def has_rules(self) -> bool:
        return bool(self.together or self.apart or self.places)

    @property
    def has_operators(self) -> bool:
        """Then every worker is one of `operators`, even if all are absent."""
        return bool(self.operators or self.absent)

    @cached_property
    def paced(self) -> bool:
        """With any percentage pace, `decimals` is one more than the spec uses, up to the limit."""
        return any(operator.paced for operator in (*self.operators, *self.absent))

    @cached_property
    def operator_index(self) -> dict[str, int]:
        """Of those who are present."""
        return {operator.id: number for number, operator in enumerate(self.operators)}

    def time_by(self, operator: int, task: int, ticks: int) -> int | None:
        """What an operator takes for `ticks` of a task's standard time, or None if they cannot do the task.

        `ticks` is the whole task, its time for one model, a piece or a penalty. Each is rounded up alone.
        """
        return self.operators[operator].time_for(task, self.tasks[task], ticks)

    def piece_by(self, operator: int, task: int, piece: Piece) -> Piece | None:
        """The same for a time and its penalty."""
        if (time := self.time_by(operator, task, piece.time)) is None:
            return None
        return Piece(time, piece.penalty and (self.time_by(operator, task, piece.penalty) or 0))

    def without(self, ids: str | Iterable[str]) -> "Line":
        """The same line with these operators absent too."""
        away = dict.fromkeys(normalize("NFC", str(id)) for id in ([ids] if isinstance(ids, str) else ids))
        known = dict.fromkeys(operator.id for operator in (*self.operators, *self.absent))
        for id in (id for id in away if id not in known):
            if not known:
                raise InputError(f"'{id}' cannot be absent: the line has no `operator` statements")
            like = [each for each in known if each.lower() == id.lower()] or get_close_matches(id, known, 1)
            hint = f"did you mean '{like[0]}'?" if like else f"give an id such as '{next(iter(known))}'"
            raise InputError(f"'{id}' cannot be absent, since the line has no such operator: {hint}")
        return replace(
            self,
            operators=tuple(operator for operator in self.operators if operator.id not in away),
            absent=(*self.absent, *(operator for operator in self.operators if operator.id in away)),
        )

    @property
    def divisible(self) -> bool:
        return any(task.splits for task in self.tasks)

    def undivided(self) -> "Line":
        """The same line with no task divisible."""
        return replace(self, tasks=tuple(replace(task, splits=()) for task in self.tasks))

    def in_unit(self, ticks: Fraction | int) -> Decimal:
        """A time in the user's unit, with no trailing zeros. Whole ticks are exact; the rest is rounded."""
        count, decimals = ticks.numerator, self.decimals
        if ticks.denominator != 1:
            count, decimals = round(ticks * 10 ** (MAX_DECIMALS - decimals)), MAX_DECIMALS
        whole, fraction = divmod(abs(count), 10**decimals)
        digits = f"{fraction:0{decimals}d}".rstrip("0")
        return Decimal(f"{'-' if count < 0 else ''}{whole}{'.' if digits else ''}{digits}")

    def _neighbours(self, arcs: list[tuple[int, int]]) -> tuple[tuple[int, ...], ...]:
        found: list[list[int]] = [[] for _ in self.tasks]
        for source, target in arcs:
            found[source].append(target)
        return tuple(map(tuple, found))


def can_divide(task: Task) -> bool:
    """Every product model must do a divisible task at the task's own time, or not at all."""
    return {0, task.time}.issuperset(task.model_times)


def whole_volumes(line: Line) -> list[int]:
    """The smallest whole numbers in the ratios of the models' volumes."""
    volumes = [Fraction(model.volume) for model in line.models]
    scale = lcm(*(volume.denominator for volume in volumes))
    whole = [int(volume * scale) for volume in volumes]
    common = gcd(*whole)
    return [volume // common for volume in whole]
