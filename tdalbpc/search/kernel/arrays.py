"""What the kernel works on. `search.steps` explains nodes, steps and gates."""

from typing import Any, NamedTuple

import numpy as np

Array = np.ndarray[Any, Any]

SCALE = 2**20  # one station of the largest size, in scores and gains
DONE = 0  # the node of every finished item; item j, untouched, is at node j + 1
UNLIMITED = 2**62
NO_COST, PENALTY, MOVES, SPREAD, EVENNESS = range(5)
# The entries of Beam.tally. Work is roughly in nanoseconds; the last is the least load that a child has left.
KEPT, DROPPED, FINISHED, WORK, LEAST_ROOM = range(5)


class Lists(NamedTuple):
    """Many lists in one: list j is values[start[j] : start[j + 1]]."""

    start: Array
    values: Array


class Graph(NamedTuple):
    # By node.
    step_start: Array
    room: Array  # the least load still to be placed
    price: Array  # the least price still to be paid
    key: Array  # a random word; a state's hash is the exclusive or of its nodes'
    closes: Array  # the last station that any of its steps is open to
    idle: Array  # what it becomes at the next station if it takes no step
    holds: Lists  # the gates that it keeps shut
    # By step.
    item: Array
    gate: Array
    size: Array
    penalty: Array
    target: Array
    first: Array
    last: Array
    moved: Array
    frees: Lists  # the gates that it stops holding
    # By gate.
    owner: Array  # its item
    dominators: Lists  # gates; see `search.dominance`
    # By item.
    eager: Array  # finishing it earlier, where it fits, cannot hurt, unless that is a move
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


class Pass(NamedTuple):
    capacity: int  # the load that one worker can take
    station_price: int  # no worker's load is worth more
    stations: int
    workers: int
    base_workers: int  # any station may have so many
    most_workers: int  # and none more
    # A state knows its true station. Otherwise it counts one for each worker, which lets more states merge.
    numbers_stations: bool
    counts_workers: bool  # otherwise only stations are limited, and each counts as one of the largest
    u_shaped: bool
    gains_are_loads: bool  # in an exhaustive walk: there are no prices and no penalties
    cost_kind: int
    max_moves: int
    max_penalty: int
    move_rate: int  # what a move adds to the score
    station_rate: int  # and a station, where both stations and workers are limited
    spread_rate: int  # and an item that stays started after a station
    time_share: float  # of the score
    price_share: float
    least_extra: int  # the least that a load gains beyond the work that it disposes of; it is negative
    entries: int  # the most candidates of a selective level
    table_cells: int  # loads are rounded until the table has no more than this
    first_margin: int  # a selective walk starts with the loads that gain within this of the best
    home: Array  # by item: the last station at which it can still stay; 1 if there is none, 0 if it is new
    stake: Array  # by item: the moves that it counts once that station has passed
    stay: Array  # by item: the least that it takes of that station
    residents: Array  # the items with a home, by station and then by `stay`
    due: Array  # by item: its last station
    pinned: Array  # the items that a window makes due, by that station
    far_penalty: Array  # by node: what it may leave beyond `Level.later_room`; see `search.ends`
    most_far_penalty: int  # the most of that in any state
    order: Array  # the gates, most urgent first
    gain: Array  # by step: what it takes off the score


class Level(NamedTuple):
    """The states that have used one number of workers, best first, and the station that they fill next."""

    workers: int  # of that station
    capacity: int
    stride: int  # the levels that it takes the search on
    later: int  # the workers left after it
    later_room: int  # the most load that they can take
    selective: bool  # only the most promising loads are tried, so the pass proves nothing
    budget: int  # the work of one walk
    pause: int  # the work after which `expand` returns, so that the caller can look at the clock
    max_children: int  # a selective walk looks no further once a state has so many
    states: Array
    stations: Array  # by state: the number of the station that it fills next
    scores: Array
    costs: Array
    moves: Array
    penalties: Array  # counted only if they are limited


class Parent(NamedTuple):
    """A state, summed up."""

    number: int
    station: int
    later: int  # the most workers that can follow this station
    room: int
    spare: int  # what this station and the later ones can take beyond `room`, for idle time and penalties
    far_penalty: int
    price: int
    key: int  # of the state that it becomes if no item takes a step
    unfinished: int
    started: int  # the unfinished items that have a piece placed
    urgent: int  # the items that must take a step at this station
    leaving: int  # the stakes of the untouched items at home here: each is lost, unless a step takes it back


class Child(NamedTuple):
    key: int
    station: int
    unfinished: int
    room: int
    far_penalty: int
    price: int
    urgent: int  # the urgent items that took a step
    moves: int
    penalty: int
    score: float
    cost: float


class Workspace(NamedTuple):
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
    charge: Array  # the moves that passing over it makes, or -1 if that is not allowed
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
    key: Array
    parent: Array
    stride: Array  # how many levels back the parent is
    station: Array
    cost: Array
    moves: Array
    penalty: Array
    length: Array
    steps: Array
    # A hash table of slots.
    seen_key: Array
    seen_slot: Array
    tally: Array
    limit: Array  # a plan must cost less than this
