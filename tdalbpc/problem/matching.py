"""Says which old station each station of a plan continues, so that the fewest tasks have moved.

Stations that continue keep their order. A task has stayed if its stations continue just its old ones. Without
divided tasks that is a heaviest increasing sequence of pairs. A divided task ties several pairs together, so
the search also remembers the tasks that have stayed so far and have pieces to come.

Those sets multiply where two unrelated plans each divide hundreds of tasks between stations far apart. The
search then follows only the most promising states, and its matching may not be the very best.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Set
from typing import NamedTuple

Pair = tuple[int, int]  # a station, and an old one; both are counted from 1
MOST_STATES = 50_000  # that the search follows, over all stations together


class _State(NamedTuple):
    last: int  # the last old station that is continued
    pending: frozenset[int]  # the tasks that have stayed so far, and have pieces to come


class _Trail(NamedTuple):
    stayed: int  # the pending tasks too
    old: int = 0
    before: "_Trail | None" = None


def continuations(
    stations: int,
    tasks: Iterable[tuple[Set[int], Set[int]]],
    fixed: Mapping[int, int],
    may_continue: Callable[[int, int], bool],
) -> list[int]:
    """For each station, the old one that it continues, or 0.

    `tasks` has the stations of each task, now and before. The `fixed` pairs, which must be in order, are all
    taken. Of the others, only those are that `may_continue` and that keep some task in place.
    """
    bounds = _between_fixed(stations, fixed)

    def is_open(pair: Pair) -> bool:
        low, high = bounds[pair[0]]
        return pair[1] == fixed[pair[0]] if pair[0] in fixed else low < pair[1] < high and may_continue(*pair)

    needs = [list(zip(sorted(now), sorted(old), strict=True)) for now, old in tasks if len(now) == len(old)]
    search = _Search(stations, [pairs for pairs in needs if pairs and all(map(is_open, pairs))], fixed)
    first = search.best(beat=-1, width=1)
    assert first
    trail, found = search.best(beat=first.stayed, width=1 + MOST_STATES // max(stations, 1)) or first, []
    while trail.before:
        found.append(trail.old)
        trail = trail.before
    return found[::-1]


def _between_fixed(stations: int, fixed: Mapping[int, int]) -> dict[int, tuple[int, float]]:
    """For each station, the old stations of the fixed pairs before and after it."""
    lows, low, high, bounds = {}, 0, float("inf"), {}
    for station in range(1, stations + 1):
        lows[station] = low = fixed.get(station, low)
    for station in range(stations, 0, -1):
        bounds[station] = lows[station], (high := fixed.get(station, high))
    return bounds


class _Search:
    def __init__(self, stations: int, needs: list[list[Pair]], fixed: Mapping[int, int]) -> None:
        self.stations, self.needs, self.fixed = range(1, stations + 1), needs, fixed
        self.pieces: dict[int, dict[int, int]] = defaultdict(dict)  # by station and task: the old one needed
        self.starting: dict[int, Counter[int]] = defaultdict(Counter)  # by station and old one: the tasks
        for task, pairs in enumerate(needs):
            self.starting[pairs[0][0]][pairs[0][1]] += 1
            for station, old in pairs:
                self.pieces[station][task] = old

    def best(self, beat: int, width: int) -> _Trail | None:
        """One in which more than `beat` tasks stay. At each station, `width` states are followed."""
        ahead, states = _Ahead(self.stations, self.starting), {_State(0, frozenset()): _Trail(0)}
        for station in self.stations:
            ahead.pass_station()
            reached: dict[_State, _Trail] = {}
            for state, trail in states.items():
                for after, longer in self._continued(station, state, trail):
                    if after not in reached or longer.stayed > reached[after].stayed:
                        reached[after] = longer
            hopes = {state: trail.stayed + ahead.most(state.last) for state, trail in reached.items()}
            kept = sorted(
                (state for state in reached if hopes[state] > beat), key=lambda state: -hopes[state]
            )
            states = {state: reached[state] for state in kept[:width]}
        return next(iter(states.values()), None)

    def _continued(self, station: int, state: _State, trail: _Trail) -> Iterable[tuple[_State, _Trail]]:
        here = self.pieces[station]
        olds = [self.fixed[station]] if station in self.fixed else [0, *sorted(set(here.values()))]
        for old in olds:
            if not old or old > state.last:
                begun = {t for t, own in here.items() if own == old and self.needs[t][0][0] == station}
                lost = {task for task in state.pending if self._is_lost(task, station, old)}
                pending = frozenset(t for t in state.pending - lost | begun if self.needs[t][-1][0] > station)
                yield (
                    _State(old or state.last, pending),
                    _Trail(trail.stayed + len(begun) - len(lost), old, trail),
                )

    def _is_lost(self, task: int, station: int, old: int) -> bool:
        """Its next piece is here and needs another old station, or lies ahead and needs one now passed."""
        at, needed = next(pair for pair in self.needs[task] if pair[0] >= station)
        return needed != old if at == station else needed <= old


class _Ahead:
    """The most tasks that can begin to stay at the stations still to come: a bound, as later pieces may move.

    It is a Fenwick tree of maxima over the old stations, filled from the end of the line and then undone.
    """

    def __init__(self, stations: range, starting: Mapping[int, Counter[int]]) -> None:
        self.size = max((old for counts in starting.values() for old in counts), default=0)
        self.tree, self.undo = [0] * (self.size + 1), list[list[Pair]]()
        for station in reversed(stations):
            self.undo.append([])
            for old, most in [
                (old, count + self.most(old)) for old, count in starting.get(station, {}).items()
            ]:
                while old:
                    self.undo[-1].append((old, self.tree[old]))
                    self.tree[old], old = max(self.tree[old], most), old & old - 1

    def pass_station(self) -> None:
        for old, most in reversed(self.undo.pop()):
            self.tree[old] = most

    def most(self, last: int) -> int:
        """If they continue only old stations after `last`."""
        found, old = 0, last + 1
        while old <= self.size:
            found, old = max(found, self.tree[old]), old + (old & -old)
        return found
