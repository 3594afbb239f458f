"""Where each item and piece can go: what a formulation needs to know before it makes a variable.

A *position* is a step of the product's path. On a straight line it is the station's number. On a U with a
horizon of m stations, positions 1..m are the way in, and m+1..2m are stations m..1 on the way out.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple

from tdalbpc.formulations.names import item_label, place_label
from tdalbpc.problem import IN, OUT, Problem
from tdalbpc.problem.balance import StationKind
from tdalbpc.problem.fitting import allowances, station_kinds
from tdalbpc.problem.objectives import CYCLE, MOVES, PENALTY, STATIONS, WORKERS, counts_moves
from tdalbpc.problem.presolved import PriceList
from tdalbpc.problem.primitives import Capacity, Piece, Way


class Positions:
    """Ascending runs of positions. They are not listed, since a frame is made before its size is checked."""

    def __init__(self, *runs: range) -> None:
        self._runs = [run for run in runs if run]

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(self._runs)

    def __len__(self) -> int:
        return sum(map(len, self._runs))

    @property
    def span(self) -> range:
        return range(self._runs[0].start, self._runs[-1].stop)


class Slot(NamedTuple):
    """A piece that a plan may use, by its number in `names.pieces`, and the places open to it."""

    number: int
    piece: Piece
    load: int
    window: range  # of stations
    positions: Positions


class Options(NamedTuple):
    """The usable ways of one item. A way's form is the numbers of its slots: (0,) is the item done whole."""

    slots: tuple[Slot, ...]
    ways: tuple[Way, ...]
    forms: tuple[tuple[int, ...], ...]  # by way, and in the way's order if it has one
    window: range  # of stations
    path: range  # of positions
    # On a straight line, the work that waits for the item needs so many further stations, or workers,
    # after the station at which the item releases it.
    tail: int = 0
    tail_workers: int = 0

    @property
    def divisible(self) -> bool:
        return self.forms != ((0,),)

    @property
    def ordered(self) -> bool:
        return any(way.ordered for way in self.ways)

    @property
    def defers(self) -> bool:
        return any(way.deferred for way in self.ways)

    @property
    def until(self) -> list[int]:
        """The items that some deferred way holds up until its last piece."""
        return sorted({later for way in self.ways for later in way.until})


@dataclass(frozen=True)
class Frame:
    problem: Problem
    horizon: int
    cycle: int  # the cycle time, or the longest that the model allows
    lower_bound: int = 0
    items: tuple[Options, ...] = ()
    arcs: tuple[tuple[int, int], ...] = ()
    workers: int | None = None  # the limit on the whole line
    prices: tuple[PriceList, ...] = ()

    def label(self, item: int) -> str:
        return item_label(self.problem.items[item])

    @property
    def stations(self) -> range:
        return range(1, self.horizon + 1)

    @cached_property
    def room(self) -> int:
        """The most load for one worker."""
        return self.problem.time.room(self.cycle)

    @property
    def seeks_cycle(self) -> bool:
        return self.problem.objective.seeks_cycle

    @cached_property
    def station_kinds(self) -> list[StationKind]:
        return station_kinds(self.problem, self.workers)

    @property
    def largest_crew(self) -> int:
        return self.station_kinds[-1].workers

    @property
    def parallel(self) -> bool:
        return self.largest_crew > 1

    @property
    def counts_workers(self) -> bool:
        """The objective or a limit needs the head count, beyond what the horizon says of it."""
        limited = self.limits_new or (self.parallel and self.workers is not None)
        return self.problem.objective.is_head_count or limited or bool(self.operators_with_homes)

    @cached_property
    def operators_with_homes(self) -> list[int]:
        """Those whose moves are counted."""
        operators = self.problem.operators if counts_moves(self.problem) else {}
        return [number for number, operator in operators.items() if operator.home]

    @cached_property
    def groups(self) -> list[list[int]]:
        """The operators whom the model need not tell apart. A group goes by the name of its first."""
        found, by_home = defaultdict(list), counts_moves(self.problem)
        for number, operator in self.problem.operators.items():
            found[operator.profile, by_home and operator.home].append(number)
        return list(found.values())

    @property
    def limits_new(self) -> bool:
        """The horizon has room for more new stations than the line allows."""
        most = self.problem.max_new
        return bool(self.problem.floor.declared) and most is not None and most < self.horizon

    @property
    def continues_old(self) -> bool:
        """Moves are counted, and by the old stations that are continued."""
        return bool(self.problem.floor.old) and counts_moves(self.problem)

    def declared_window(self, number: int) -> range:
        """The stations of the plan that a declared one can be.

        Before it are only earlier declared stations and new ones, and after it only later and new ones.
        """
        if (new := self.problem.max_new) is None:
            return self.stations
        most_after = self.problem.floor.declared - number + new
        return range(max(1, self._fewest_stations - most_after), min(self.horizon, number + new) + 1)

    @cached_property
    def _fewest_stations(self) -> int:
        return max(self.least_stations, -(-self.problem.work // (self.room * self.largest_crew)))

    @cached_property
    def allowances(self) -> list[int]:
        return allowances(self.problem, self.station_kinds)

    @cached_property
    def exclusions(self) -> list[Capacity]:
        """The capacities that keep all their users at different stations."""
        return [capacity for capacity in self.problem.capacities if is_exclusion(capacity)]

    @cached_property
    def sums(self) -> list[Capacity]:
        """All other capacities that something uses, apart from time."""
        return [c for c in self.problem.capacities[1:] if c.users and not is_exclusion(c)]

    def position(self, station: int, leg: int) -> int:
        return station if leg == IN else 2 * self.horizon + 1 - station

    def positions(self, station: int) -> tuple[int, ...]:
        return (station, self.position(station, OUT)) if self.problem.u_shaped else (station,)

    def place(self, position: int) -> tuple[int, int]:
        """The station and the leg."""
        return (position, IN) if position <= self.horizon else (self.position(position, OUT), OUT)

    def place_label(self, position: int) -> str:
        return place_label(*self.place(position))

    def objective_range(self) -> tuple[int, int]:
        """The values that the objective can take, from the frame's lower bound upwards."""
        objective, items = self.problem.objective, self.problem.items
        heads = self.horizon * self.largest_crew
        most = {
            STATIONS: self.horizon,
            WORKERS: min(heads, self.workers or heads),
            CYCLE: self.cycle,
            PENALTY: sum(slot.piece.penalty for options in self.items for slot in options.slots),
            MOVES: sum(len(item.homes) for item in items) + len(self.operators_with_homes),
        }
        return max(self.lower_bound, 0 if objective.is_cost else 1), most[objective]

    @property
    def least_stations(self) -> int:
        least_workers = self.objective_range()[0] if self.problem.objective.is_head_count else 1
        return -(-least_workers // self.largest_crew)


def is_exclusion(capacity: Capacity) -> bool:
    return capacity.size == 1 and not capacity.timed and not capacity.per_tick


def distinct_slots(options: Options) -> list[Slot]:
    """The first of each run of equal pieces. One set of binaries for them all leaves nothing to permute.

    An ordered way has to tell equal pieces apart, so there each keeps its own.
    """
    if options.ordered:
        return list(options.slots)
    later = (other for one, other in pairwise(options.slots) if not one.number or one.piece != other.piece)
    return [options.slots[0], *later]


def copies(options: Options, slot: Slot) -> list[Slot]:
    """The slots that share the binaries of one of the `distinct_slots`."""
    if options.ordered or not slot.number:
        return [slot]
    return [other for other in options.slots if other.number and other.piece == slot.piece]
