"""The pricing step of the column generation."""

import numpy as np

from tdalbpc.search.steps import Array


def best_load(sizes: Array, values: Array, capacity: int) -> Array:
    """Which items make the most valuable load: a 0/1 knapsack."""
    best = np.zeros(capacity + 1, np.int64)
    taken = np.zeros((len(sizes), capacity + 1), np.bool_)
    for item in range(len(sizes)):
        for room in range(capacity, sizes[item] - 1, -1):
            if best[room - sizes[item]] + values[item] > best[room]:
                best[room] = best[room - sizes[item]] + values[item]
                taken[item, room] = True
    load = np.zeros(len(sizes), np.bool_)
    for item in range(len(sizes) - 1, -1, -1):
        if taken[item, capacity]:
            load[item] = True
            capacity -= sizes[item]
    return load
