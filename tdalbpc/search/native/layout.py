"""Lays out the kernel's arguments as 64-bit words, so that a C function can take them.

A number takes one word. An array takes its address and then its shape. A named tuple takes those of its
fields.
"""

import ctypes
import struct
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tdalbpc.problem import Problem
from tdalbpc.problem.graph import Precedences
from tdalbpc.problem.objectives import STATIONS
from tdalbpc.problem.primitives import Capacity, Item, Label
from tdalbpc.search import beam
from tdalbpc.search.instance import Instance
from tdalbpc.search.load_prices import new_search
from tdalbpc.search.scoring import Allowed, pass_settings
from tdalbpc.search.tuning import Tuning

ENTRY_POINTS = ("tdalbpc_expand", "tdalbpc_best_load", "tdalbpc_best_loads", "tdalbpc_price_loads")
_UNREAD = ctypes.c_int64()
_NOWHERE = ctypes.addressof(_UNREAD)  # stands for the address of any empty array


class Layout(NamedTuple):
    """Packs values that have the same types as some examples."""

    dtypes: list[tuple[np.dtype[Any], int] | None]  # by leaf: an array's type and dimensions
    packer: struct.Struct

    def pack(self, values: Sequence[object]) -> bytes:
        """On a narrow beam this takes as long as the kernel does, and `array.ctypes` would take far longer.

        `from_buffer` refuses an array that is not contiguous.
        """
        words: list[object] = []
        address_of, from_buffer = ctypes.addressof, ctypes.c_char.from_buffer
        for leaf, expected in zip(leaves(values), self.dtypes, strict=True):
            if expected is None:
                words.append(leaf)
            elif leaf.dtype == expected[0] and len(shape := leaf.shape) == expected[1]:
                words.append(address_of(from_buffer(leaf)) if leaf.size else _NOWHERE)
                words += shape
            else:  # the machine code would read it as something that it is not
                raise TypeError(f"the kernel expects an array of {expected}, not {leaf.dtype}")
        return self.packer.pack(*words)


def leaves(values: Sequence[Any]) -> list[Any]:
    found = []
    for value in values:
        if isinstance(value, tuple):
            found += leaves(value)
        else:
            found.append(value)
    return found


def layout_of(examples: Sequence[object]) -> Layout:
    dtypes = [(leaf.dtype, leaf.ndim) if isinstance(leaf, np.ndarray) else None for leaf in leaves(examples)]
    codes = (
        "Q" + "q" * leaf.ndim if isinstance(leaf, np.ndarray) else "d" if isinstance(leaf, float) else "q"
        for leaf in leaves(examples)
    )
    return Layout(dtypes, struct.Struct("=" + "".join(codes)))


class Examples(NamedTuple):
    """Arguments of the right types for the kernel's entry points."""

    of_pass: tuple[Any, ...]  # those of `loads.expand` that last for a whole pass
    of_level: tuple[Any, ...]  # and the others
    of_best_load: tuple[object, ...]
    of_best_loads: tuple[object, ...]
    of_price_loads: tuple[object, ...]


@cache
def examples() -> Examples:
    """They come from a real pass over a line of one task, and so cannot fall out of step."""
    found: list[tuple[object, ...]] = []

    def bind(*of_pass: object) -> beam.Expand:
        def expand(*of_level: object) -> int:
            found.extend((of_pass, of_level))
            return 1

        return expand

    time = Capacity(Label("load"), 1, {0: 1}, timed=True)
    instance = Instance(Problem((Item("a", 1),), Precedences(1), (time,), STATIONS), 1, 1)
    run = pass_settings(instance, Allowed(1), Tuning.blends[0], 0)
    beam.BeamSearch(beam.PLAIN._replace(bind=bind), instance, run, 1, 1).search(lambda work: True)
    one, table = np.ones(1, np.int64), np.zeros((2, 2), np.int32)
    of_best_loads = (
        one,
        one,
        np.zeros((1, 1), np.bool_),
        table,
        np.zeros((2, 2), np.int64),
        one.copy(),
        1,
        1,
    )
    of_price_loads = (new_search(instance.problem, np.ones((1, 1), np.int64), 1, one.copy(), [0], 1), 0.0, 0)
    of_best_load = (one, one, table, np.zeros(1, np.bool_), 1)
    return Examples(found[0], found[1], of_best_load, of_best_loads, of_price_loads)
