"""The pricing step for items of which some pairs cannot share a station: a knapsack with conflicts."""

from tdalbpc.search.kernel.arrays import Array
from tdalbpc.search.kernel.knapsack import copy, improve


def best_loads(
    sizes: Array,
    values: Array,
    conflicts: Array,
    table: Array,
    loads: Array,
    worth: Array,
    floor: int,
    turns: int,
) -> int:
    """For each item, find the most valuable load of it and later items, if that is worth more than `floor`.

    Row j of `loads` gets that load, ended by -1, and its last row is scratch space. No such load is worth
    more than `worth[j]`, even where the search takes over `turns` turns and gives up. Returns the turns
    taken.
    """
    count, room, taken = len(sizes), table.shape[1] - 1, 0
    for item in range(
        count - 1, -1, -1
    ):  # the best value of the items from each on, whatever their conflicts
        copy(table[item], table[item + 1])
        improve(table[item, sizes[item] :], table[item + 1], values[item])
    for first in range(count):
        loads[first, 0], worth[first] = -1, floor
        spent = search_loads(sizes, values, conflicts, table, loads, worth, first, turns)
        if spent > turns:
            worth[first] = max(floor, values[first] + table[first + 1, room - sizes[first]])
        taken += spent
    return taken


def search_loads(
    sizes: Array,
    values: Array,
    conflicts: Array,
    table: Array,
    loads: Array,
    worth: Array,
    first: int,
    turns: int,
) -> int:
    """Branch and bound. The sizes fall, and the table's rows with them."""
    chosen, spent = loads[len(sizes)], 0
    chosen[0], depth, item = first, 1, first + 1
    free, value = table.shape[1] - 1 - sizes[first], int(values[first])
    while depth and spent <= turns:
        spent += 1
        if value > worth[first]:
            worth[first], loads[first, depth] = value, -1
            for at in range(depth):
                loads[first, at] = chosen[at]
        if value + table[item, free] <= worth[first]:
            depth -= 1
            item = chosen[depth]
            free, value = free + sizes[item], value - values[item]
        elif sizes[item] <= free and values[item] and not clashes(conflicts, chosen, depth, item):
            chosen[depth], depth = item, depth + 1
            free, value = free - sizes[item], value + values[item]
        item += 1
    return spent


def clashes(conflicts: Array, chosen: Array, depth: int, item: int) -> bool:
    found = False
    for at in range(depth):
        found |= conflicts[chosen[at], item]
    return found
