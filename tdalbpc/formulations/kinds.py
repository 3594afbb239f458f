"""Limits on kinds: a binary says that a station is equipped for a kind."""

from collections import defaultdict

from tdalbpc.formulations.builder import Builder, ones
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.names import kind_of
from tdalbpc.problem.primitives import KindLimit


def size(frame: Frame) -> int:
    """About how many terms the limits on kinds take."""
    return sum(
        3 * len(kinds) * len(slot.positions)
        for limit in frame.problem.kind_limits
        for item, kinds in limit.kinds.items()
        for slot in frame.items[item].slots
    )


def items_by_kind(frame: Frame, limit: KindLimit, station: int) -> dict[int, list[int]]:
    """The items that can be at a station, or none at all if they could not break the limit."""
    found = defaultdict(list)
    for item, kinds in limit.kinds.items():
        for kind in sorted(kinds) if station in frame.items[item].window else ():
            found[kind].append(item)
    return dict(sorted(found.items())) if len(found) > limit.size else {}


def equip(builder: Builder, limit: KindLimit, station: int, kinds: list[int], is_open: int) -> dict[int, int]:
    """Make the binary of each of the kinds, of which an open station may set as many as the limit allows."""
    equipped = {kind: builder.variable(kind_of(limit, kind, station)) for kind in kinds}
    if equipped:
        builder.row(f"{limit.label}_s{station}", [*ones(equipped.values()), (-limit.size, is_open)], "<=", 0)
    return equipped
