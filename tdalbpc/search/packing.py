"""Packs an instance's steps, capacities and scratch space into the kernel's arrays."""

from collections.abc import Sequence
from itertools import accumulate, chain

import numpy as np

from tdalbpc.problem import Problem
from tdalbpc.problem.balance import NEVER
from tdalbpc.search.kernel.arrays import (
    DONE,
    ITEMS_PER_WORD,
    UNLIMITED,
    Array,
    Graph,
    Limits,
    Lists,
    Pass,
    Staff,
    Workspace,
)
from tdalbpc.search.prices import Prices
from tdalbpc.search.steps import Edge, Steps
from tdalbpc.search.totals import Group
from tdalbpc.search.tuning import Tuning


def integers(values: Sequence[int] | Sequence[Sequence[int]]) -> Array:
    return np.array(values, np.int64)


def as_flags(sets: Sequence[int], count: int) -> Array:
    """A row of `count` flags for each set of bits."""
    packed = b"".join(each.to_bytes(-(-count // 8), "little") for each in sets)
    rows = np.frombuffer(packed, np.uint8).reshape(len(sets), -1)
    return np.unpackbits(rows, axis=1, count=count, bitorder="little").astype(bool)


def pack_graph(
    problem: Problem,
    steps: Steps,
    prices: Prices | None,
    dominators: list[list[int]],
    may_advance: list[bool],
    least_division: list[int],
) -> Graph:
    time, nodes = problem.time, list(zip(steps.items, steps.left, strict=True))
    keys = (
        np.random.default_rng(0).integers(1, 2**61, len(nodes)) * 2
    )  # even: the lowest bit marks a used cell
    keys[0] = 0
    last_station = integers([max([step.last for step in leaving], default=0) for leaving in steps.leaving])
    last_station[steps.cannot_wait] = 0
    by_step = [
        (
            s.item,
            s.gate,
            time.use(s.item, s.piece),
            s.piece.penalty,
            s.target,
            s.first,
            s.last,
            s.old,
            s.moved,
        )
        for s in steps.flat
    ]
    item, gate, size, penalty, target, first, last, old, moved = np.ascontiguousarray(
        integers(by_step).reshape(-1, 9).T
    )
    return Graph(
        u_shaped=problem.u_shaped,
        step_start=np.cumsum([0, *map(len, steps.leaving)], dtype=np.int64),
        load_left=integers([min([time.total_use(n, way) for way in ways], default=0) for n, ways in nodes]),
        price=integers(prices.least(problem, nodes) if prices else [0] * len(nodes)),
        key=keys,
        last_station=last_station,
        last_old=integers(
            [max([step.old or NEVER for step in leaving], default=NEVER) for leaving in steps.leaving]
        ),
        if_left_out=integers(steps.idle),
        holds=pack_lists(steps.holds),
        item=item,
        gate=gate,
        size=size,
        penalty=penalty,
        target=target,
        first=first,
        last=last,
        old=old,
        not_at=integers([at for leaving in steps.leaving for at in _not_at(leaving)]),
        moved=moved,
        frees=pack_lists(
            [steps.frees(node, step) for node, leaving in enumerate(steps.leaving) for step in leaving]
        ),
        owner=integers(steps.owners),
        dominators=pack_lists(dominators + [[]] * (len(steps.owners) - len(dominators))),
        may_advance=np.array(may_advance),
        least_division=integers(least_division),
        either_leg=np.array(
            [len(i.legs) == 2 and not any(way.ordered for way in i.ways) for i in problem.items]
        ),
        workers=integers([each.workers for each in problem.items]),
    )


def _not_at(leaving: list[Edge]) -> list[int]:
    """For each step from a node: the old station at which its twin does the same with fewer moves."""
    if len(leaving) == 1:
        return [-1]
    twins = {(step.piece, step.gate): step.old for step in leaving if step.old and step.target == DONE}
    return [twins.get((step.piece, step.gate), -1) if step.target == DONE else -1 for step in leaving]


def pack_limits(problem: Problem, steps: Steps, groups: list[Group], cycle: int, most_workers: int) -> Limits:
    """The capacities keep their numbers, and the limits on kinds follow them."""
    capacities, used, items = problem.capacities, problem.capacities_used, range(len(problem.items))
    kinds, kind_capacity = _number_kinds(problem)
    limited = [bool(used[item] or kinds[item]) or item in problem.mates for item in items]
    rooms = [
        [min(c.room(cycle, workers), UNLIMITED) for c in capacities]
        + [limit.size for limit in problem.kind_limits]
        for workers in range(most_workers + 1)
    ]
    totals = [total for group in groups for total in group.totals]
    left = np.zeros((len(steps.left), len(totals)), np.int64)
    for column, (capacity, _, least) in enumerate(totals):
        left[:, column] = [
            min([capacity.total_use(item, way) for way in ways], default=0) if item in least else 0
            for item, ways in zip(steps.items, steps.left, strict=True)
        ]
    return Limits(
        active=any(limited),
        limited=np.array(limited),
        uses=pack_lists([used[step.item] for step in steps.flat]),
        amounts=integers(
            [capacities[c].use(step.item, step.piece) for step in steps.flat for c in used[step.item]]
        ),
        rooms=integers(rooms),
        timed=integers([number for number, capacity in enumerate(capacities) if number and capacity.timed]),
        kinds=pack_lists(kinds),
        kind_capacity=integers(kind_capacity),
        mates=pack_lists([problem.mates.get(item, ()) for item in items]),
        left=left,
        per_worker=integers([min(total.per_worker, UNLIMITED) for total in totals]),
        group_start=integers([0, *accumulate(len(group.totals) for group in groups)]),
        group_size=integers([group.size for group in groups]),
    )


def new_workspace(graph: Graph, limits: Limits, run: Pass) -> Workspace:
    items, gates, steps = len(graph.may_advance), len(graph.owner), len(graph.item)
    entries = gates + 2  # the end of a load, and the dead end
    shapes = {
        **dict.fromkeys(Workspace._fields, (entries,)),
        **dict.fromkeys(("step", "gain", "then"), (steps,)),
        **dict.fromkeys(("at_home", "staying", "leaving", "taken"), (len(run.moves.at_home.start) - 1,)),
        "sites": (int(run.floor.sites.sum()) + 1, 2),
        "waiting": (gates,),
        "stack": (entries, 2),
        "trail": (entries, 3),
        "used": (limits.rooms.shape[1],),
        "holders": (len(limits.kind_capacity),),
        "left": (len(limits.per_worker),),
    }
    return Workspace._make(np.zeros(shapes[name], np.int64) for name in Workspace._fields)._replace(
        staff=_new_staff(run, items),
        size=graph.size.copy(),
        here=np.zeros(items, np.bool_),
        table=np.empty(Tuning.table_cells + entries, np.int32),
        cells=integers([run.walk.table_cells // 8]),
    )


def words_for(items: int) -> int:
    return -(-items // ITEMS_PER_WORD)


def _new_staff(run: Pass, items: int) -> Staff:
    groups, crew = len(run.operators.price), run.size.most_workers
    return Staff(
        free=np.zeros(groups, np.int64),
        price=np.zeros(groups),
        best_price=np.zeros(groups),
        load=np.zeros(groups),
        worth=np.zeros(groups),
        order=np.zeros(groups, np.int64),
        least=np.zeros(items),
        cheapest=np.zeros(items, np.int64),
        crew=np.zeros(crew, np.int64),
        eligible=np.zeros(groups * crew + 1, np.int64),
        places=np.zeros(crew, np.int64),
        used=np.zeros((run.operators.rooms.shape[1], groups), np.int64),
        rest=np.zeros(4),
        done=np.zeros((2, words_for(items)), np.int64),
    )


def _number_kinds(problem: Problem) -> tuple[list[list[int]], list[int]]:
    """The kinds of all limits in one numbering: those of each item, and the capacity that counts each."""
    kinds: list[list[int]] = [[] for _ in problem.items]
    numbers: dict[tuple[int, int], int] = {}
    for capacity, limit in enumerate(problem.kind_limits, len(problem.capacities)):
        for item, own in limit.kinds.items():
            kinds[item] += [numbers.setdefault((capacity, kind), len(numbers)) for kind in sorted(own)]
    return kinds, [capacity for capacity, _ in numbers]


def pack_lists(lists: Sequence[Sequence[int]]) -> Lists:
    return Lists(integers([0, *accumulate(map(len, lists))]), integers(list(chain.from_iterable(lists))))
