"""The rows of a knapsack table, and the pricing step of the column generation.

`native.functions` gives Numba plain loops in place of `copy` and `improve`.
"""

import numpy as np

from tdalbpc.search.kernel.arrays import Array

MOST = 2**30  # sums are capped far above any that is asked for, so that they stay within 32 bits


def copy(row: Array, source: Array) -> None:
    row[:] = source[: len(row)]


def improve(row: Array, source: Array, gain: int) -> None:
    np.maximum(row, np.minimum(source[: len(row)] + np.int32(gain), MOST), out=row)


def best_load(sizes: Array, values: Array, table: Array, load: Array, free: int) -> int:
    """Mark in `load` the most valuable items that fit in `free`, and return what they leave.

    `table` has a row of zeros, and then one for each item.
    """
    for item in range(len(sizes)):
        copy(table[item + 1], table[item])
        improve(table[item + 1, sizes[item] :], table[item], values[item])
    for item in range(len(sizes) - 1, -1, -1):
        load[item] = table[item + 1, free] > table[item, free]
        free -= sizes[item] * int(load[item])
    return free
