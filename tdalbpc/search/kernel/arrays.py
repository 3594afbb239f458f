"""What the kernel works on."""

from typing import NamedTuple

from tdalbpc.search.steps import Array

SCALE = 2**20  # one station, in scores and gains
NO_COST, PENALTY, MOVES, EVENNESS = range(4)
KEPT, DROPPED, FINISHED, WORK = range(4)  # the entries of Beam.tally; work is roughly in nanoseconds


class Lists(NamedTuple):
    """A list for each task: those of task j are items[start[j] : start[j + 1]]."""

    start: Array
    items: Array


class Graph(NamedTuple):
    step_start: Array  # by node, as are the next four
    room: Array  # the least time, with penalties, still to be spent
    price: Array  # the least price still to be paid
    key: Array  # a random word; a state's hash is the exclusive or of its nodes'
    closes: Array  # the last station that any of its steps is open to
    task: Array  # by step, as are the next six
    size: Array
    penalty: Array
    target: Array
    first: Array
    last: Array
    moved: Array
    after: Lists
    rivals: Lists
    betters: Lists  # see `dominance`
    tied: Array  # by task: it must join the load of its one predecessor; see `fuse`
    eager: Array  # by task: finishing it earlier cannot hurt, unless that is a move


class Pass(NamedTuple):
    capacity: int
    station_price: int  # no load is worth more
    stations: int
    cost_kind: int
    max_moves: int
    move_rate: int  # what a move adds to the score
    price_share: float  # of the score; the rest is time
    entries: int  # the longest menu of a selective level
    home: Array  # by task: its first old station; 1 if it cannot stay there, 0 if it has none
    stay: Array  # by task: the least that it takes of that station
    residents: Array  # the tasks with a home, by station and then by `stay`
    due: Array  # by task: its last station
    pinned: Array  # the tasks that a `place` rule makes due, by that station
    order: Array  # the tasks, most urgent first
    gain: Array  # by step: what it takes off the score


class Level(NamedTuple):
    """The states before one station, best first."""

    station: int
    selective: bool  # only the most promising loads are tried, so the pass proves nothing
    budget: int  # the work of one walk
    pause: int  # the work after which `expand` returns, so that the caller can look at the clock
    brood: int  # a selective walk looks no further once a state has so many children
    states: Array
    scores: Array
    costs: Array
    moves: Array


class Parent(NamedTuple):
    number: int
    room: int
    price: int
    key: int
    unfinished: int
    urgent: int  # the tasks that must take a step at this station
    leaving: int  # the untouched tasks at home here: each has moved, unless its step takes the charge back


class Desk(NamedTuple):
    """Scratch space."""

    waiting: Array  # by task: its unfinished predecessors
    here: Array  # by task: it has a step in the load
    pending: Array  # by task, as is the next, while the menu is drawn up
    head: Array
    stack: Array
    task: Array  # by entry of the menu, as are the next seven
    above: Array  # the entry that it stands under, or -1
    jump: Array  # the next entry that does not depend on this one
    start: Array  # of its options
    finish: Array  # the shortest option that finishes it
    shortest: Array  # a load must not leave room for this, if it passes over the entry
    charge: Array  # 1 if passing over it is a move, and -1 if that is not allowed
    reach: Array  # the cells of its row in the table that a load can come to
    step: Array  # by option, as are the next two
    gain: Array
    then: Array  # the entry at which the walk goes on
    table: Array
    chosen: Array  # by depth of the walk: the option taken
    trail: Array  # by depth of the walk: what taking it back restores


class Beam(NamedTuple):
    """The best children so far. The slot after the last holds the best finished plan."""

    heap: Array  # slots, worst first
    heap_score: Array
    score: Array  # by slot, as are the next six
    key: Array
    parent: Array
    cost: Array
    moves: Array
    length: Array
    steps: Array
    seen_key: Array  # a hash table of slots
    seen_slot: Array
    tally: Array
    limit: Array  # a plan must cost less than this
