"""Who works at each station, and the rows that hold them to their own times. All idioms share this.

Every other row counts a piece at the least use of anyone who can do it, and so stays true. Operators who are
alike are only counted: `names.read_balance` names them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple, Protocol

from tdalbpc.formulations import names
from tdalbpc.formulations.builder import Builder, Sum, minus, ones, times
from tdalbpc.formulations.frame import Frame, Slot, copies, distinct_slots
from tdalbpc.formulations.sites import Sites
from tdalbpc.problem.primitives import Capacity

# Binaries that say who does each piece take a row for each piece, station and profile. A model with more
# rows than this is too large to be proved anyway, and does without them.
MOST_LINKS = 200_000
MOST_UNBROKEN = 100  # items, in a model that has rows for pairs of them

Doing = dict[str, list[int]]  # by a piece's label: binaries for "does it", "does a second one like it", ...


class Stations(Protocol):
    """What the rows here need of an idiom."""

    def piece_at(self, item: int, piece: int, station: int) -> list[int]:
        """Binaries, of which one is 1 if one of the `distinct_slots` is at the station."""

    def heads(self, station: int) -> Sum:
        """The number of its workers."""

    def timed_room(self, capacity: Capacity, station: int) -> tuple[int, Sum]:
        """A factor and a sum: the station's use of the capacity, times the factor, is at most the sum."""


class _Work(NamedTuple):
    """One of the `distinct_slots`."""

    item: int
    slot: Slot
    label: str
    able: list[int]  # the profiles that can do it, in the time of the largest crew


def size(frame: Frame) -> int:
    """About how many terms `Staffing` makes."""
    problem = frame.problem
    if not problem.operators:
        return 0
    posts = frame.horizon * sum(min(len(group), frame.largest_crew) for group in frame.groups)
    timed, profiles = sum(capacity.timed for capacity in problem.capacities), len(problem.profiles)
    unable = sum(
        len(slot.window) * (profiles - len(item.able))
        for item, options in zip(problem.items, frame.items, strict=True)
        if item.able is not None
        for slot in distinct_slots(options)
    )
    own = _cells(frame) * (3 if says_who(frame) else timed) if profiles > 1 else 0
    if _has_pairs(frame):
        own += 2 * profiles * sum(problem.graph.sums_after([int(not o.divisible) for o in frame.items]))
    return posts * (3 + 4 * frame.continues_old) + own + unable * frame.parallel


def _cells(frame: Frame) -> int:
    slots = (slot for options in frame.items for slot in distinct_slots(options))
    return len(frame.problem.profiles) * sum(len(slot.positions) for slot in slots)


def says_who(frame: Frame) -> bool:
    """Whether the model has a binary for each piece and profile."""
    return not frame.parallel and len(frame.problem.profiles) > 1 and _cells(frame) <= MOST_LINKS


def _has_pairs(frame: Frame) -> bool:
    """Whether it has the rows of `_keep_unbroken` too."""
    return says_who(frame) and len(frame.items) <= MOST_UNBROKEN and not frame.problem.u_shaped


class Staffing:
    """`posts[first, k][n - 1]` says that station k has at least n of the group that this operator heads.

    On a line with no operators, this states nothing.
    """

    def __init__(self, builder: Builder, frame: Frame, stations: Stations, objective: Sum) -> None:
        self.builder, self.frame, self.stations, self.problem = builder, frame, stations, frame.problem
        self.posts: dict[tuple[int, int], list[int]] = {}
        if not self.problem.operators:
            return
        self._post()
        self.present = {(p, k): self._presence(p, k) for p in self.problem.profiles for k in frame.stations}
        self.timed = [capacity for capacity in self.problem.capacities if capacity.timed]
        self.work = [
            _Work(item, slot, f"{frame.label(item)}_p{slot.number}", self._able(item, slot))
            for item, options in enumerate(frame.items)
            for slot in distinct_slots(options)
        ]
        self.contents: dict[int, list[tuple[_Work, list[int]]]] = defaultdict(list)
        for work in self.work:
            for k in work.slot.window:
                if here := stations.piece_at(work.item, work.slot.number, k):
                    self.contents[k].append((work, here))
                    self._keep_to_able(work, k, here)
        self._limit_by_paces()
        by = self._share_out() if says_who(frame) else {}
        for profile, operators in self.problem.profiles.items():
            if by:
                self._limit_share(profile, by[profile], objective)
            if not by or len(operators) > 1:  # or else the share of the profile is that of one station
                for capacity in self.timed:
                    self._keep_own_time(profile, capacity)
            elif _has_pairs(frame):
                self._keep_unbroken(profile, by[profile])

    def moved(self, sites: Sites) -> Iterator[int]:
        """Binaries that count the operators who are at another station than in the old plan."""
        for (first, k), binaries in self.posts.items():
            if not (home := self.problem.operators[first].home):
                continue
            if not self.frame.continues_old:
                yield from binaries if k != home else ()
                continue
            for count, binary in enumerate(binaries, 1):
                name = names.moved_post(first, k, count)
                yield (moved := self.builder.variable(name))
                self.builder.implies(f"leaves_{name}", binary, moved, *sites.old.among([home], k))

    def _label(self, profile: int) -> str:
        return names.operator_label(self.problem.profiles[profile][0])

    def _post(self) -> None:
        """A station has an operator for each worker, and nobody is at two."""
        builder, frame = self.builder, self.frame
        for k in frame.stations:
            for group in frame.groups:
                counts = range(1, min(len(group), frame.largest_crew) + 1)
                posts = self.posts[group[0], k] = [
                    builder.variable(names.post(group[0], k, n)) for n in counts
                ]
                for n in counts[1:]:
                    builder.implies(f"in_turn_{names.post(group[0], k, n)}", posts[n - 1], posts[n - 2])
            crew = ones(binary for group in frame.groups for binary in self.posts[group[0], k])
            builder.row(f"operators_s{k}", crew + minus(self.stations.heads(k)), "=", 0)
        for group in frame.groups:
            working = ones(binary for k in frame.stations for binary in self.posts[group[0], k])
            builder.row(f"present_{names.operator_label(group[0])}", working, "<=", len(group))

    def _presence(self, profile: int, station: int) -> int:
        """The binary that is 1 if the station has an operator of the profile."""
        operators = self.problem.profiles[profile]
        firsts = [self.posts[each, station][0] for each in operators if (each, station) in self.posts]
        if len(firsts) == 1:
            return firsts[0]
        name = names.profile_at(operators[0], station)
        present = self.builder.variable(name)
        self.builder.implies(name, present, *firsts)
        for number, first in enumerate(firsts, 1):
            self.builder.implies(f"{name}_{number}", first, present)
        return present

    def _able(self, item: int, slot: Slot) -> list[int]:
        rooms = [capacity.room(self.frame.cycle, self.frame.largest_crew) for capacity in self.timed]
        return [
            profile
            for profile in self.problem.profiles
            if self.problem.can_do(profile, item)
            and all(c.own[profile].use(item, slot.piece) <= r for c, r in zip(self.timed, rooms, strict=True))
        ]

    def _keep_to_able(self, work: _Work, station: int, here: list[int]) -> None:
        if len(work.able) == len(self.problem.profiles):
            return
        name, able = f"able_{work.label}_s{station}", (self.present[p, station] for p in work.able)
        self.builder.row(name, ones(here) + ones(able, -1), "<=", 0)
        for profile in self.problem.profiles if self.frame.parallel else ():
            if profile not in work.able:
                terms = ones([*here, self.present[profile, station]])
                self.builder.row(f"un{name}_{self._label(profile)}", terms, "<=", 1)

    def _own_uses(self, profile: int, capacity: Capacity) -> dict[str, int]:
        """By label, for the pieces that the profile can do."""
        use = capacity.own[profile].use
        return {work.label: use(work.item, work.slot.piece) for work in self.work if profile in work.able}

    def _keep_own_time(self, profile: int, capacity: Capacity) -> None:
        """The row is switched off by the most that the profile's times can add to a load that fits."""
        own = self._own_uses(profile, capacity)
        room = capacity.room(self.frame.cycle, self.frame.largest_crew)
        least = {work.label: capacity.use(work.item, work.slot.piece) for work in self.work}
        slower = [label for label, use in own.items() if use > least[label]]
        slower.sort(key=lambda label: Fraction(least[label], own[label]))
        for k, contents in self.contents.items():
            held = {work.label: here for work, here in contents}
            if most := _most_added(((least[each], own[each]) for each in slower if each in held), room):
                used = [
                    (own.get(each, least[each]), binary) for each, here in held.items() for binary in here
                ]
                factor, allowed = self.stations.timed_room(capacity, k)
                terms = times(factor, [*used, (most, self.present[profile, k])]) + minus(allowed)
                self.builder.row(f"{capacity.label}_{self._label(profile)}_s{k}", terms, "<=", factor * most)

    def _limit_by_paces(self) -> None:
        """Implied, but it shows in the relaxation that slow operators get less done.

        Let r be the highest ratio of a piece's load to an operator's own time for it. At their station of w
        workers, the load is then at most r × w rooms. The mean of that over the crew is the sum of r × room.
        """
        frame, rooms = self.frame, {}
        for profile in self.problem.profiles:
            own = self._own_uses(profile, self.problem.time)
            shares = (Fraction(w.slot.load, own[w.label]) for w in self.work if own.get(w.label))
            rooms[profile] = ceil(max(shares, default=0) * frame.room)
        for k, contents in self.contents.items() if min(rooms.values()) < frame.room else ():
            terms = [(work.slot.load, binary) for work, here in contents for binary in here]
            for first, *_ in frame.groups:
                terms += ones(self.posts[first, k], -rooms[self.problem.operators[first].profile])
            self.builder.row(f"paces_s{k}", terms, "<=", 0)

    def _share_out(self) -> dict[int, Doing]:
        """Say which profile does each piece. That limits its time before its stations are known."""
        builder, frame, profiles = self.builder, self.frame, self.problem.profiles
        by: dict[int, Doing] = {profile: {} for profile in profiles}
        placed: dict[str, list[int]] = defaultdict(list)
        for item, slot, label, able in self.work:
            equal = len(copies(frame.items[item], slot))
            for p in able:
                by[p][label] = [
                    builder.variable(names.done_by(self.problem.items[item], slot.number, profiles[p][0], n))
                    for n in range(1, min(equal, len(profiles[p])) + 1)
                ]
        for k, contents in self.contents.items():
            for work, here in contents:
                placed[work.label] += here
                for p in work.able:
                    terms = [*ones([*here, self.present[p, k]]), (-1, by[p][work.label][0])]
                    builder.row(f"does_{work.label}_{self._label(p)}_s{k}", terms, "<=", 1)
        for work in self.work:
            doers = ones(binary for p in work.able for binary in by[p][work.label])
            builder.row(f"doer_{work.label}", doers + ones(placed[work.label], -1), "=", 0)
        return by

    def _limit_share(self, profile: int, doing: Doing, objective: Sum) -> None:
        """A profile has a room for each of its operators who works. For a single one, that is exact."""
        frame, count = self.frame, len(self.problem.profiles[profile])
        working = [self.present[profile, k] for k in frame.stations]
        for capacity in self.timed:
            name, own = f"{capacity.label}_{self._label(profile)}", self._own_uses(profile, capacity)
            used = [(own[label], binary) for label, binaries in doing.items() for binary in binaries]
            self.builder.row(name, used + ones(working, -capacity.room(frame.cycle)), "<=", 0)
            if frame.seeks_cycle:
                above, below = capacity.size.as_integer_ratio()
                self.builder.row(
                    f"{name}_cycle", times(below, used) + times(-above * count, objective), "<=", 0
                )

    def _keep_unbroken(self, profile: int, doing: Doing) -> None:
        """Implied on a straight line: who does two whole items does all that lies between them as well.

        These are the continuity constraints of Borba and Ritt (2014).
        """
        frame, graph, own = self.frame, self.problem.graph, self._own_uses(profile, self.problem.time)
        whole = {work.item: work.label for work in self.work if not frame.items[work.item].divisible}
        does = {item: doing[label][0] for item, label in whole.items() if label in doing}
        for (first, last), between in self._between.items():
            if first not in does or last not in does:
                continue
            name = f"unbroken_{self._label(profile)}_{frame.label(first)}_{frame.label(last)}"
            ends = ones([does[first], does[last]])
            if sum(own.get(whole[item], frame.room + 1) for item in (first, last, *between)) > frame.room:
                self.builder.row(name, ends, "<=", 1)
                continue
            for item in between:
                if item in graph.successors[first]:  # its own rows pass this on to the others
                    self.builder.row(f"{name}_{frame.label(item)}", [*ends, (-1, does[item])], "<=", 1)

    @cached_property
    def _between(self) -> dict[tuple[int, int], list[int]]:
        """For each whole item and each that follows it, the whole items between them."""
        whole = [item for item, options in enumerate(self.frame.items) if not options.divisible]
        followers = self.problem.graph.followers()
        later = {first: [item for item in whole if followers[first] >> item & 1] for first in whole}
        return {
            (first, last): [item for item in items if followers[item] >> last & 1]
            for first, items in later.items()
            for last in items
        }


def _most_added(uses: Iterable[tuple[int, int]], room: int) -> int:
    """A bound on what own uses add to least ones that fit the room. The highest ratio must come first."""
    added = 0
    for least, own in uses:
        if least > room:
            return added + (own - least) * room // least
        added, room = added + own - least, room - least
    return added
