"""The parts of a problem. Every statement of the language is lowered to these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from tdalbpc.line import Piece
from tdalbpc.problem.balance import IN, NEVER, OUT, Site

__all__ = [
    "Capacity",
    "Floor",
    "Home",
    "Item",
    "KindLimit",
    "Label",
    "Operator",
    "Piece",
    "Source",
    "Tie",
    "Way",
]


class Label(NamedTuple):
    """The statement that a primitive comes from: `Label("apart", 2)` is the spec's second `apart`."""

    statement: str
    number: int | None = None

    def __str__(self) -> str:
        return f"{self.statement}{self.number or ''}"


class Way(NamedTuple):
    """One way to do an item. Its pieces go to different stations. Unless `ordered`, the longest is first."""

    pieces: tuple[Piece, ...]
    within: int = NEVER  # the most by which the numbers of their stations may differ
    ordered: bool = False  # the product meets the pieces in this order
    deferred: bool = False  # ordered, and the item's successors wait only for the first piece
    until: tuple[int, ...] = ()  # later items that wait for all of a deferred way's pieces
    names: tuple[str, ...] = ()  # of the pieces, for the plan


@lru_cache(maxsize=2**14)  # presolve asks for these all the time
def _whole(time: int) -> Way:
    return Way((Piece(time),))


class Home(NamedTuple):
    """The stations at which the old plan has one of an item's tasks. Any other set of stations is a move."""

    task: int
    stations: frozenset[int]


class Item(NamedTuple):
    """One task, or several that must share a station, with the window of stations for all its pieces."""

    id: str
    time: int
    ways: tuple[Way, ...] = ()  # to divide it
    tasks: tuple[int, ...] = ()  # the line's tasks that it stands for, lowest first
    first: int = 1
    last: int = NEVER
    legs: tuple[int, ...] = (IN, OUT)  # those of a U that it may use
    workers: int = 1  # a station that holds it, or a piece of it, may have so many
    homes: tuple[Home, ...] = ()
    description: str = ""
    one_pool: bool = False  # any of its pieces that add up to its time are a way
    declared: frozenset[int] | None = None  # the only stations that it may go to; None if any will do
    able: frozenset[int] | None = None  # the only profiles of operators that can do it; None if all can

    @property
    def has_window(self) -> bool:
        return self.first > 1 or self.last < NEVER

    @property
    def whole(self) -> Way:
        return _whole(self.time)

    @property
    def forms(self) -> tuple[Way, ...]:
        """Every way to do it, whole first."""
        return (self.whole, *self.ways)


@dataclass(frozen=True)
class Capacity:
    """Something of which a station has only so much, such as time.

    An item, or each piece of it, uses `per_piece[item]`, plus `per_tick[item]` for each tick of its time and
    penalty. A station has `size`, or, if the capacity is `timed`, that for each worker and tick of the cycle.

    On a line with operators, each of them has to keep to their own version of a timed capacity. The capacity
    itself then has the least use of any who can do the item, so a bound that knows only that is still valid.
    """

    label: Label
    size: int | Fraction
    per_piece: Mapping[int, int] = field(default_factory=dict)
    per_tick: Mapping[int, int] = field(default_factory=dict)
    timed: bool = False
    # By item: its ticks are those of a time and a penalty that are each divided by this, and rounded up.
    paces: Mapping[int, Fraction] = field(default_factory=dict)
    own: tuple["Capacity", ...] = ()  # by profile; see `Operator`

    @property
    def users(self) -> list[int]:
        return list({**self.per_piece, **self.per_tick})

    def use(self, item: int, piece: Piece) -> int:
        ticks = piece.time + piece.penalty
        if self.paces and item in self.paces:
            above, below = self.paces[item].as_integer_ratio()
            ticks = -(-piece.time * below // above) - (-piece.penalty * below // above)
        return self.per_piece.get(item, 0) + self.per_tick.get(item, 0) * ticks

    def total_use(self, item: int, way: Way) -> int:
        return sum([self.use(item, piece) for piece in way.pieces])

    def room(self, cycle: int, workers: int = 1) -> int:
        return self.size.numerator * (cycle * workers if self.timed else 1) // self.size.denominator

    def ticks(self, use: int) -> int:
        """The least cycle × workers at which a timed capacity has room for `use`."""
        return -(-use * self.size.denominator // self.size.numerator)


class Operator(NamedTuple):
    """A named worker. Those who can do the same items, in the same times, share a *profile*."""

    id: str
    profile: int
    home: int = 0  # their station in the old plan, if any. To work at another is a move


class KindLimit(NamedTuple):
    """The items at one station are of at most `size` different kinds. Kinds are numbered from 0."""

    label: Label
    size: int
    kinds: Mapping[int, frozenset[int]]  # by item; an item of several tasks can be of several kinds


class Tie(NamedTuple):
    """Items that are done whole, at one station, but need not be done one straight after the other."""

    label: Label
    items: tuple[int, ...]


class Floor(NamedTuple):
    """The stations that exist: so many declared ones, and so many of an old plan.

    Each station of a plan has one of the `sites`. Along the line, the declared numbers rise, as do the old
    ones. With declared stations, none is empty. With no old ones, an item's homes go by station number.
    """

    declared: int = 0
    old: int = 0
    sites: frozenset[Site] = frozenset({Site()})

    def mirror(self, site: Site) -> Site:
        return Site(site.declared and self.declared + 1 - site.declared, site.old and self.old + 1 - site.old)


class Source(NamedTuple):
    """What a compiled file says about the spec that it was made from."""

    name: str = ""
    fingerprint: str = ""
    tick: str = ""  # such as "0.1 s"; empty if times are whole numbers with no unit
    statements: tuple[str, ...] = ()  # those that it uses beyond tasks, their pieces and the plant rules
    stations: tuple[str, ...] = ()  # the ids of the declared ones
