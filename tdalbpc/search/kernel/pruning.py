"""Reasons to drop a load. Each comment says why some best plan is still found."""

from tdalbpc.search.kernel.arrays import DONE, Graph, Level, Limits, Parent, Pass, Workspace
from tdalbpc.search.kernel.crews import crew_has_room, follows_crew
from tdalbpc.search.kernel.moves import home_of
from tdalbpc.search.kernel.sites import unpack
from tdalbpc.search.kernel.usage import add_uses, fits_limits, tied_items_can_join


def is_late(graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent) -> bool:
    """More work is due by some station than the stations up to it can hold."""
    left = 0
    for item in run.windows.pinned:
        left += 0 if work.here[item] else graph.load_left[level.states[parent.number, item]]
        if overfills(run, left, run.windows.due[item] - parent.station):
            return True
    return False


def lacks_stations(graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent) -> bool:
    """The same, for the work that only some declared stations can take."""
    floor = run.floor
    opened, declared, _ = unpack(run, parent.site.progress)
    for group in range(len(floor.takes_new)):
        left, used = 0, floor.counts[group, declared] - floor.takes_new[group] * (floor.most_new - opened)
        for item in floor.confined.values[floor.confined.start[group] : floor.confined.start[group + 1]]:
            left += 0 if work.here[item] else graph.load_left[level.states[parent.number, item]]
            if overfills(run, left, floor.counts[group, floor.due[item]] - used):
                return True
    return False


def overfills(run: Pass, load: int, stations: int) -> bool:
    return bool(load and (load - 1) // (run.size.capacity * run.size.most_workers) >= stations)


def has_spare_worker(limits: Limits, run: Pass, level: Level, work: Workspace, free: int) -> bool:
    """The load fits a station with one worker fewer, which is tried too and leaves more for the rest.

    With operators, `free` is the time of the slowest, so any of them can go. Their peaks are not looked at.
    """
    if level.next.workers == 1 or free < run.size.capacity or (run.operators.active and len(limits.timed)):
        return False
    spare = True
    for capacity in limits.timed:
        spare &= work.used[capacity] <= limits.rooms[level.next.workers - 1, capacity]
    return spare


def splits_a_tie(graph: Graph, limits: Limits, work: Workspace, depth: int, entries: int) -> bool:
    whole = True
    for option in work.chosen[:depth]:
        whole &= tied_items_can_join(limits, work, graph.item[work.step[option]], entries)
    return not whole


def leaves_too_much(
    graph: Graph, limits: Limits, level: Level, work: Workspace, parent: Parent, depth: int
) -> bool:
    """What is left of some capacity, or of the kinds under one limit, needs more workers than can follow."""
    for group in range(len(limits.group_size)):
        needed = 0
        for total in range(limits.group_start[group], limits.group_start[group + 1]):
            left = work.left[total]
            for option in work.chosen[:depth]:
                step = work.step[option]
                node = level.states[parent.number, graph.item[step]]
                left += limits.left[graph.target[step], total] - limits.left[node, total]
            needed += -(-left // limits.per_worker[total])
        if needed > parent.later * limits.group_size[group]:
            return True
    return False


def can_be_extended(
    graph: Graph,
    limits: Limits,
    run: Pass,
    level: Level,
    work: Workspace,
    parent: Parent,
    entries: int,
    free: int,
) -> bool:
    """An available item that uses further capacities would still fit, whole or with its last piece.

    Moving it here from later stations keeps any plan valid, since a station only gets easier as it loses
    work, whoever its operators are. The walk sees to the items that only one person's time can keep out.
    """
    with_crew = follows_crew(run, level)
    for entry in range(entries):
        item = work.item[entry]
        if (
            (limits.limited[item] or with_crew)
            and graph.may_advance[item]
            and not work.here[item]
            and not work.waiting[work.gate[entry]]
        ):
            if home_of(run, level, parent.number, item) > parent.site.passed:
                continue
            for step in work.step[work.start[entry] : work.start[entry + 1]]:
                finishes_in_time = graph.target[step] == DONE and work.size[step] <= free
                if (
                    finishes_in_time
                    and fits_limits(graph, limits, level, work, step)
                    and (not with_crew or crew_has_room(run, level, work, step))
                ):
                    return True
    return False


def is_dominated(
    graph: Graph, limits: Limits, level: Level, work: Workspace, parent: Parent, depth: int, free: int
) -> bool:
    """A dominating item could take the place of one in the load: see `search.dominance`."""
    for option in work.chosen[:depth]:
        step = work.step[option]
        item, gate = graph.item[step], graph.gate[step]
        if graph.target[step] == DONE and level.states[parent.number, item] == item + 1:
            for at in range(graph.dominators.start[gate], graph.dominators.start[gate + 1]):
                other_gate = graph.dominators.values[at]
                other = graph.owner[other_gate]
                if graph.load_left[other + 1] > free + work.size[step]:
                    break
                if is_left_out(graph, level, work, parent, other_gate, parent.spare - free) and (
                    not limits.limited[other] or swap_fits(graph, limits, level, work, step, other)
                ):
                    return True
    return False


def max_idle_if_dominated(
    graph: Graph,
    limits: Limits,
    level: Level,
    work: Workspace,
    parent: Parent,
    entry: int,
    step: int,
    max_idle: int,
) -> int:
    """With this step, a load must leave too little free for any dominator that it has already passed over."""
    gate, item = graph.gate[step], graph.item[step]
    if graph.target[step] == DONE and level.states[parent.number, item] == item + 1:
        for at in range(graph.dominators.start[gate], graph.dominators.start[gate + 1]):
            other_gate = graph.dominators.values[at]
            other = graph.owner[other_gate]
            extra = graph.load_left[other + 1] - work.size[step]
            if extra > max_idle:
                break
            passed = work.last_entry[other] < entry and not limits.limited[other]
            if passed and is_left_out(graph, level, work, parent, other_gate, parent.spare):
                return int(extra) - 1
    return max_idle


def max_idle_if_divided(
    graph: Graph,
    run: Pass,
    level: Level,
    work: Workspace,
    parent: Parent,
    entry: int,
    step: int,
    max_idle: int,
) -> int:
    """With an item's first piece, a load must leave too little free for the whole item in its place.

    Doing it whole keeps any plan valid and no dearer, unless the old plan has it divided.
    """
    item = graph.item[step]
    is_first_piece = graph.target[step] != DONE and level.states[parent.number, item] == item + 1
    if is_first_piece and work.shortest[entry] <= level.next.capacity and not run.moves.tasks[item]:
        return int(min(max_idle, work.shortest[entry] - work.size[step] - 1))
    return max_idle


def is_left_out(graph: Graph, level: Level, work: Workspace, parent: Parent, gate: int, spare: int) -> bool:
    """An item is available, is not in the load, and must stay whole: `spare` is too little to divide it."""
    item = graph.owner[gate]
    is_untouched = level.states[parent.number, item] == item + 1 and not work.here[item]
    return bool(is_untouched and not work.waiting[gate] and spare < graph.least_division[item])


def swap_fits(graph: Graph, limits: Limits, level: Level, work: Workspace, step: int, other: int) -> bool:
    add_uses(graph, limits, work, step, -1)
    fits = fits_limits(graph, limits, level, work, graph.step_start[other + 1])
    add_uses(graph, limits, work, step, 1)
    return fits
