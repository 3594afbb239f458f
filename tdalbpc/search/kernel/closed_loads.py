"""The pricing step for operators: the most valuable loads of each, among those closed under the precedences.

A load is *closed* if, with any two items, it holds all that must come between them. Sets of items are rows of
words.
"""

from typing import NamedTuple

from tdalbpc.search.kernel.arrays import ITEMS_PER_WORD, Array
from tdalbpc.search.kernel.knapsack import copy, improve

HELD, AFTER, BEFORE, BARRED = range(4)  # the sets of a partial load; the last are the items passed over
PLACE, FREE, VALUE = range(3)  # and its numbers


class LoadSearch(NamedTuple):
    room: int
    shift: int  # the bits of time that the table rounds away
    turns: int  # after which the search for one operator gives up
    values: Array  # by item
    followers: Array  # by item: a set
    ancestors: Array
    sizes: Array  # by group and item; more than `room` for one that they cannot do
    order: Array  # by group: the items, with the most value for their time first
    # By operator.
    group: Array
    worth: Array  # of their best loads, as a heap with the least first
    loads: Array  # those loads
    given_up: Array  # 0, or else what no load is worth more than
    # Scratch space.
    density: Array
    table: Array
    sets: Array  # by depth
    numbers: Array


def price_loads(search: LoadSearch, cheapening: float, least: int) -> int:
    """Find each operator's best loads, and return the turns taken.

    If the first of them is worth at least `least`, its items then lose this share of their value.
    """
    taken = 0
    for operator in range(len(search.group)):
        group = search.group[operator]
        count = tabulate_items(search, group)
        turns = search_closed_loads(search, operator, count)
        search.given_up[operator] = search.table[0, search.room >> search.shift] * (turns > search.turns)
        if cheapening and search.worth[operator, 0] >= least:
            for item in range(len(search.values)):
                if holds(search.loads[operator, 0], item):
                    search.values[item] -= int(search.values[item] * cheapening)
        taken += turns
    return taken


def holds(items: Array, item: int) -> bool:
    return bool(items[item // ITEMS_PER_WORD] >> item % ITEMS_PER_WORD & 1)


def tabulate_items(search: LoadSearch, group: int) -> int:
    """Sort the items, and return how many are worth taking. Row j gets the best of those from place j on."""
    order, sizes, density, count = search.order[group], search.sizes[group], search.density, 0
    for item in range(len(order)):
        density[item] = search.values[item] / (sizes[item] + 0.5) if sizes[item] <= search.room else 0.0
        count += int(density[item] > 0)
    for place in range(1, len(order)):  # they are nearly in order from the last time
        item, at = order[place], place
        while at and density[order[at - 1]] < density[item]:
            order[at], at = order[at - 1], at - 1
        order[at] = item
    for cell in range(search.table.shape[1]):
        search.table[count, cell] = 0
    for place in range(count - 1, -1, -1):
        row, below, item = search.table[place], search.table[place + 1], order[place]
        copy(row, below)
        improve(row[sizes[item] >> search.shift :], below, search.values[item])
    return count


def search_closed_loads(search: LoadSearch, operator: int, count: int) -> int:
    """Branch and bound. Each item in turn is taken, with all that then lies between, or is barred."""
    group, worth, sets, numbers = search.group[operator], search.worth[operator], search.sets, search.numbers
    for at in range(len(worth)):
        worth[at] = 0
    for word in range(sets.shape[2]):
        for at in range(len(worth)):
            search.loads[operator, at, word] = 0
        for kind in range(sets.shape[1]):
            sets[0, kind, word] = 0
    numbers[0, PLACE], numbers[0, FREE], numbers[0, VALUE] = 0, search.room, 0
    depth = turns = 0
    while depth >= 0 and turns <= search.turns:
        turns += 1
        place, free = numbers[depth, PLACE], numbers[depth, FREE]
        if place == count or numbers[depth, VALUE] + search.table[place, free >> search.shift] <= worth[0]:
            depth -= 1
            continue
        item, numbers[depth, PLACE] = search.order[group, place], place + 1
        if not holds(sets[depth, HELD], item):
            is_taken = search.sizes[group, item] <= free and take_closed(search, group, depth, item)
            sets[depth, BARRED, item // ITEMS_PER_WORD] |= 1 << item % ITEMS_PER_WORD
            depth += int(is_taken)
            if is_taken and numbers[depth, VALUE] > worth[0]:
                replace_least(worth, search.loads[operator], numbers[depth, VALUE], sets[depth, HELD])
    return turns


def take_closed(search: LoadSearch, group: int, depth: int, item: int) -> bool:
    """Write the load with this item at the next depth. False if that is too long, or needs a barred item."""
    sets, numbers = search.sets, search.numbers
    free, value = (
        numbers[depth, FREE] - search.sizes[group, item],
        numbers[depth, VALUE] + search.values[item],
    )
    for word in range(sets.shape[2]):
        after = sets[depth, AFTER, word] | search.followers[item, word]
        before = sets[depth, BEFORE, word] | search.ancestors[item, word]
        held = sets[depth, HELD, word] | int(word == item // ITEMS_PER_WORD) << item % ITEMS_PER_WORD
        between, other = after & before & ~held, word * ITEMS_PER_WORD
        if between & sets[depth, BARRED, word]:
            return False
        sets[depth + 1, HELD, word], sets[depth + 1, BARRED, word] = held | between, sets[depth, BARRED, word]
        sets[depth + 1, AFTER, word], sets[depth + 1, BEFORE, word] = after, before
        while between and free >= 0:
            if between & 1:
                free, value = free - search.sizes[group, other], value + search.values[other]
            between, other = between >> 1, other + 1
    numbers[depth + 1, PLACE], numbers[depth + 1, FREE], numbers[depth + 1, VALUE] = (
        numbers[depth, PLACE],
        free,
        value,
    )
    return bool(free >= 0)


def replace_least(worth: Array, loads: Array, value: int, load: Array) -> None:
    at = 0
    while 2 * at + 1 < len(worth):
        child = 2 * at + 1
        child += int(child + 1 < len(worth) and worth[child + 1] < worth[child])
        if worth[child] >= value:
            break
        worth[at] = worth[child]
        copy(loads[at], loads[child])
        at = child
    worth[at] = value
    copy(loads[at], load)
