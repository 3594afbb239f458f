"""What the kernel works on. `search.steps` explains nodes, steps and gates."""

from typing import Any, NamedTuple

import numpy as np

Array = np.ndarray[Any, Any]

SCALE = 2**20  # one station of the largest size, in scores and gains
DONE = 0  # the node of every finished item; item j, untouched, is at node j + 1
UNLIMITED = 2**62
NO_COST, PENALTY, MOVES, SPREAD, EVENNESS, NEW_STATIONS = range(6)
# The entries of Beam.counters. Work is roughly in nanoseconds, and LEAST_LEFT is the least load left by a
# child. VACANT is the first of the slots whose states have been superseded, or -1.
KEPT, DROPPED, FINISHED, WORK, LEAST_LEFT, VACANT = range(6)
ITEMS_PER_WORD = 62  # in a set of items


class Lists(NamedTuple):
    """Many lists in one: list j is values[start[j] : start[j + 1]]."""

    start: Array
    values: Array


class Graph(NamedTuple):
    u_shaped: bool
    # By node.
    step_start: Array
    load_left: Array  # the least load still to be placed
    price: Array  # the least price still to be paid
    key: Array  # a random word; a state's hash is the exclusive or of its nodes'
    last_station: Array  # the last station that any of its steps is open to
    last_old: Array  # and the last old one
    if_left_out: Array  # what it becomes at the next station if it takes no step
    holds: Lists  # the gates that it keeps shut
    # By step.
    item: Array
    gate: Array
    size: Array
    penalty: Array
    target: Array
    first: Array
    last: Array
    old: Array  # the only old station at which it can be taken, or 0
    not_at: Array  # the old station at which the same step is no move, or -1
    moved: Array
    frees: Lists  # the gates that it stops holding
    # By gate.
    owner: Array  # its item
    dominators: Lists  # gates; see `search.dominance`
    # By item.
    may_advance: Array  # finishing it earlier, where it fits, cannot hurt, unless that is a move
    least_division: Array  # the least load that dividing it adds; UNLIMITED if it cannot be divided
    either_leg: Array  # on a U, its two gates lead to the same steps
    workers: Array


class Limits(NamedTuple):
    """All that a load must respect besides time. A limit on kinds counts as a capacity too."""

    active: bool  # there is any such thing
    limited: Array  # by item: it uses a further capacity, or is tied
    uses: Lists  # by step: capacities
    amounts: Array  # what each of those uses takes
    rooms: Array  # by the station's workers and by capacity
    timed: Array  # the capacities that grow with the workers
    kinds: Lists  # by item
    kind_capacity: Array  # by kind
    mates: Lists  # by item
    # The totals that bound the workers still needed; see `search.totals`.
    left: Array  # by node and total
    per_worker: Array  # by total
    group_start: Array  # by group of totals
    group_size: Array


class Size(NamedTuple):
    """How much line a pass has."""

    capacity: int  # the load that one worker can take
    station_price: int  # no worker's load is worth more
    stations: int
    workers: int
    base_workers: int  # any station may have so many
    most_workers: int  # and none more
    # A state knows its true station. Otherwise it counts one for each worker, which lets more states merge.
    numbers_stations: bool
    counts_workers: bool  # otherwise only stations are limited, and each counts as one of the largest


class Scoring(NamedTuple):
    cost_kind: int
    gain: Array  # by step: what it takes off the score
    order: Array  # the gates, most urgent first
    move_rate: int  # what a move adds to the score
    station_rate: int  # and a station, where both stations and workers are limited
    spread_rate: int  # and an item that stays started after a station
    time_share: float  # of the score
    price_share: float
    least_extra: int  # the least that a load gains beyond the work that it disposes of; it is negative


class Moves(NamedTuple):
    active: bool  # some item has a home
    most: int
    # By item.
    home: Array  # the last old station at which it can still stay; 1 if there is none, 0 if it is new
    tasks: Array  # those of the old plan, which have moved once that station has passed
    least_load: Array  # that it takes of that station
    at_home: Lists  # by old station: its items, by `least_load`


class Penalties(NamedTuple):
    most: int
    far_end: Array  # by node: what it may leave beyond `NextStation.later_room`; see `search.ends`
    most_far_end: int  # of that, in any state


class Windows(NamedTuple):
    due: Array  # by item: its last station
    pinned: Array  # the items that a window makes due, by that station


class Floor(NamedTuple):
    """The stations that exist. Declared station 0 is a new one, and old station 0 is none."""

    active: bool  # there are any
    sites: Array  # by declared and old station: a station may be both
    allows: Array  # by declared station and item
    twin: Array  # by declared station: the last one before it that takes the same items, or -1
    later: Array  # and how many follow it
    due: Array  # by item: the declared station by which it must be finished
    # Some sets of stations, each with the items that can go to no other, by `due`.
    confined: Lists
    counts: Array  # by set and declared station: how many of the set there are up to it
    takes_new: Array  # by set: it includes the new stations
    most_new: int
    new_is_free: bool  # they are neither limited nor counted
    may_be_empty: bool  # a station may
    declared_rate: int  # what using or skipping a declared station adds to the score
    new_rate: int  # and opening a new one


class LoadPrices(NamedTuple):
    """Prices for the items, and each group's dearest loads at them; see `search.load_prices`."""

    by_item: Array  # empty if there are none
    worth: Array  # by group, dearest first. No load that is not listed is worth more than the last
    loads: Array  # as sets of items. The last is empty


class Operators(NamedTuple):
    """Those who are alike form a *group*. After its nodes, a state has the count of free ones in each."""

    active: bool  # there are groups to choose between
    # By step, capacity and group. The capacities are the timed ones, and one of size 0 for what they cannot
    # do.
    use: Array
    rooms: Array  # by the station's workers and by those capacities
    ticks: Array  # by node: the least standard time still to be placed
    rate: Array  # by group and item: the least share of a cycle that one such tick takes
    # By group.
    home: Array  # the old station, or 0
    key: Array  # a random word; a state's hash has the sum over its free operators
    price: Array  # those for the whole line, from which each state's own are found; see `operators`
    rounds: int  # of finding them
    by_loads: LoadPrices
    compared: int  # the most states of a chain that a child is compared with; see `slots`
    weight: float  # of the priced work in a child's rank


class Walk(NamedTuple):
    """How the loads of a station are gone through."""

    gains_are_loads: bool  # in an exhaustive walk: there are no prices and no penalties
    entries: int  # the most candidates of a selective level
    table_cells: int  # loads are rounded until the table has no more than this
    first_margin: int  # a selective walk starts with the loads that gain within this of the best


class Pass(NamedTuple):
    size: Size
    scoring: Scoring
    moves: Moves
    penalties: Penalties
    windows: Windows
    floor: Floor
    operators: Operators
    walk: Walk


class NextStation(NamedTuple):
    kind: int  # its number in `Instance.kinds`
    workers: int
    capacity: int
    stride: int  # the levels that it takes the search on
    later: int  # the workers left after it
    later_room: int  # the most load that they can take


class Effort(NamedTuple):
    selective: bool  # only the most promising loads are tried, so the pass proves nothing
    budget: int  # the work of one walk
    pause: int  # the work after which `expand` returns, so that the caller can look at the clock
    max_children: int  # a selective walk looks no further once a state has so many
    most_closed: int  # old stations with work that are skipped in a row


class Level(NamedTuple):
    """The states that have used one number of workers, best first, and the station that they fill next."""

    states: Array
    stations: Array  # by state: the number of the station that it fills next
    scores: Array
    costs: Array
    moves: Array
    penalties: Array  # counted only if they are limited
    progress: Array  # see `sites`
    next: NextStation = NextStation(0, 0, 0, 0, 0, 0)
    effort: Effort = Effort(False, 0, 0, 0, 0)


class NextSite(NamedTuple):
    """Where a state's next station stands."""

    declared: int
    old: int  # that it continues or, where homes go by number, its own number
    before: int  # the last old station that was passed before it
    passed: int  # and with it
    later: int  # the most stations that can follow it
    progress: int  # of the children
    score: int  # what it adds to theirs


class Parent(NamedTuple):
    """A state, summed up for one site."""

    number: int
    station: int
    site: NextSite
    later: int  # the most workers that can follow this station
    load_left: int
    spare: int  # what this station and the later ones can take beyond that, for idle time and penalties
    far_penalty: int
    price: int
    key: int  # of the state that it becomes if no item takes a step
    unfinished: int
    started: int  # the unfinished items that have a piece placed
    urgent: int  # the items that must take a step at this station
    skipped: int  # the tasks of the untouched items whose old stations close before this one
    at_home: int  # and those at home here: each moves, unless its step is taken
    forced: int  # moves at later old stations; see `moves`
    most_kept: int  # by an old station that closes in that bound


class Child(NamedTuple):
    key: int
    station: int
    unfinished: int
    load_left: int
    far_penalty: int
    price: int
    urgent: int  # the urgent items that took a step
    moves: int
    penalty: int
    score: float
    cost: float


class Staff(NamedTuple):
    """The operators of the state in hand."""

    # By group.
    free: Array  # but for those in `crew`
    price: Array
    best_price: Array
    load: Array  # in cycles, if each item went to the group that is cheapest for it
    worth: Array  # what the rest of the line loses with one of them
    order: Array  # the groups, dearest first; those with nobody free in this state are last
    # By item.
    least: Array  # the price of a tick
    cheapest: Array  # the group that has it
    crew: Array  # the groups of the next station's operators, with its lead first
    eligible: Array  # those who could join the lead for the load in hand, ended by -1
    places: Array  # of the crew among them
    used: Array  # by capacity and group: what the load uses, if `operators.follows_crew`
    rest: (
        Array  # the three numbers of the lead's `Rest`, and what `table.gain_by_score` left out of the gains
    )
    done: Array  # two sets of finished items: the state's and the child's


class Rest(NamedTuple):
    """What is left for the operators who are free beside a crew."""

    price: float  # of the state's work
    budget: float  # the most that they can do of it
    scale: float  # what a unit of price adds to a rank


class Workspace(NamedTuple):
    staff: Staff
    size: Array  # by step: its load for the next station's lead operator, or else `Graph.size`
    # By gate.
    waiting: Array  # the items that keep it shut
    pending: Array  # those of them that are not yet listed as candidates
    head: Array  # the least load that must come before it at this station
    stack: Array
    # By item.
    here: Array  # it has a step in the load
    last_entry: Array
    # By entry in the list of candidates.
    gate: Array
    item: Array
    above: Array  # the entry that it stands under, or -1
    jump: Array  # the next entry that does not depend on this one
    start: Array  # of its options
    opening: Array  # its shortest option that frees a gate
    shortest: Array  # a load must not leave room for this, if it passes over the entry
    urgent: Array
    moves_if_out: Array  # the moves that passing over it makes, or -1 if that is not allowed
    reach: Array  # the cells of its row in the table that a load can come to
    # By option.
    step: Array
    gain: Array
    then: Array  # the entry at which the walk goes on
    table: Array
    cells: Array  # one number: the size of the table for an exhaustive walk
    # By depth of the walk.
    chosen: Array  # the option taken
    trail: Array  # what taking it back restores
    sites: Array  # for the next station
    # By old station.
    at_home: Array  # the tasks of its untouched items
    staying: Array  # those items that it can hold
    leaving: Array  # and the others
    taken: Array  # those in the load
    # For `Limits`.
    used: Array  # by capacity
    holders: Array  # by kind: the items of the load that are of it
    left: Array  # by total: what the parent has left


class Beam(NamedTuple):
    """The best children so far of one level. The slot after the last holds the best finished plan."""

    heap: Array  # slots, worst first
    heap_score: Array
    # By slot.
    score: Array
    rank: Array  # the score with the forced moves, by which the best are kept
    progress: Array
    key: Array
    parent: Array
    stride: Array  # how many levels back the parent is
    kind: Array  # of its last station
    station: Array
    cost: Array
    moves: Array
    penalty: Array
    length: Array
    steps: Array
    crew: Array  # the groups of its last station's operators
    done: Array  # with operators: the next slot of its chain or -1, and then its finished items
    # A hash table of slots. With operators, the first has `slots.hint_for`, and the second the chains.
    seen_key: Array
    seen_slot: Array
    counters: Array
    limit: Array  # a plan must cost less than this
