"""Sums up a state, and lists the steps that its next station might take."""

from tdalbpc.search.kernel.arrays import (
    DONE,
    UNLIMITED,
    Graph,
    Level,
    Limits,
    NextSite,
    Parent,
    Pass,
    Workspace,
)
from tdalbpc.search.kernel.crews import follows_crew, size_for_lead
from tdalbpc.search.kernel.moves import forced_moves


def must_finish(run: Pass, item: int, station: int, site: NextSite) -> bool:
    return bool(
        run.windows.due[item] <= station or (site.declared > 0 and run.floor.due[item] <= site.declared)
    )


def is_urgent(graph: Graph, run: Pass, item: int, node: int, station: int, site: NextSite) -> bool:
    is_last_home = run.moves.active and graph.last_old[node] <= site.passed
    return bool(is_last_home or graph.last_station[node] <= station or must_finish(run, item, station, site))


def suits_old_station(graph: Graph, step: int, old: int) -> bool:
    return bool(graph.old[step] == old if graph.old[step] else graph.not_at[step] != old)


def frees_a_gate(graph: Graph, step: int) -> bool:
    return bool(graph.frees.start[step + 1] > graph.frees.start[step])


def summarise_state(
    graph: Graph, run: Pass, level: Level, work: Workspace, number: int, site: NextSite
) -> Parent:
    """Add up what is left of the items, and count what each gate waits for."""
    station = level.stations[number]
    left = far_penalty = price = key = unfinished = started = urgent = skipped = at_home = 0
    for gate in range(len(work.waiting)):
        work.waiting[gate] = 0
    for item in range(len(work.here)):
        node = level.states[number, item]
        if node != DONE:
            left += graph.load_left[node]
            far_penalty += run.penalties.far_end[node]
            price += graph.price[node]
            key ^= graph.key[graph.if_left_out[node]]
            unfinished += 1
            started += int(node != item + 1)
            urgent += int(is_urgent(graph, run, item, node, station, site))
            home = run.moves.home[item] if run.moves.active else 0
            if site.before < home <= site.passed and node == item + 1:
                skipped += run.moves.tasks[item] * int(home != site.old)
                at_home += run.moves.tasks[item] * int(home == site.old)
            for at in range(graph.holds.start[node], graph.holds.start[node + 1]):
                work.waiting[graph.holds.values[at]] += 1
    later = min(level.next.later, site.later * run.size.most_workers)
    spare = level.next.capacity + min(later, UNLIMITED // 2 // run.size.capacity) * run.size.capacity - left
    forced, most_kept = forced_moves(work, site.passed, min(later, site.later))
    return Parent(
        number,
        station,
        site,
        later,
        left,
        spare,
        far_penalty,
        price,
        key,
        unfinished,
        started,
        urgent,
        skipped,
        at_home,
        forced,
        most_kept,
    )


def summarise_limits(limits: Limits, level: Level, work: Workspace, number: int) -> None:
    for total in range(len(work.left)):
        work.left[total] = 0
    for item in range(len(work.here)):
        work.last_entry[item] = -1
        node = level.states[number, item]
        if node != DONE:
            for total in range(len(work.left)):
                work.left[total] += limits.left[node, total]


def list_candidates(
    graph: Graph, limits: Limits, run: Pass, level: Level, work: Workspace, parent: Parent
) -> int:
    """List the gates that can open at this station, and return how many.

    Each stands after all that it waits for, and under the last of those, as in a table of contents. A load
    that frees nothing at an entry can therefore jump over all that stands under it.
    """
    top = count = work.start[0] = 0
    for gate in run.scoring.order[::-1]:
        work.pending[gate], work.head[gate] = work.waiting[gate], 0
        if not work.waiting[gate] and level.states[parent.number, graph.owner[gate]] != DONE:
            work.stack[top, 0], work.stack[top, 1] = gate, -1
            top += 1
    while top and (count < run.walk.entries or not level.effort.selective):
        top -= 1
        gate, above = work.stack[top, 0], work.stack[top, 1]
        if not (graph.u_shaped and is_redundant(graph, work, gate)) and add_entry(
            graph, limits, run, level, work, parent, gate, count
        ):
            work.above[count] = above
            top = push_held_gates(graph, work, level.states[parent.number, graph.owner[gate]], count, top)
            count += 1
    return count


def is_redundant(graph: Graph, work: Workspace, gate: int) -> bool:
    """The item's other gate is open already and offers the same. If both are open, the way in is used."""
    item, items = graph.owner[gate], len(work.here)
    if not graph.either_leg[item]:
        return False
    return bool(
        not work.waiting[item] if gate != item else work.waiting[gate] and not work.waiting[item + items]
    )


def add_entry(
    graph: Graph,
    limits: Limits,
    run: Pass,
    level: Level,
    work: Workspace,
    parent: Parent,
    gate: int,
    entry: int,
) -> bool:
    """Write the entry of a gate, with the steps through it as its options. False if it has none."""
    item, station, option = graph.owner[gate], parent.station, work.start[entry]
    node, site = level.states[parent.number, item], parent.site
    if run.floor.active and not run.floor.allows[site.declared, item]:
        return False
    finishing = opening = level.next.capacity + 1
    for step in range(graph.step_start[node], graph.step_start[node + 1]):
        if run.operators.active:
            work.size[step] = size_for_lead(run, level, work, step)
        size, finishes = work.size[step], graph.target[step] == DONE
        if (
            work.head[gate] + size <= level.next.capacity
            and size + graph.load_left[graph.target[step]] - graph.load_left[node] <= parent.spare
            and graph.gate[step] == gate
            and graph.first[step] <= station <= graph.last[step]
            and (not run.moves.active or suits_old_station(graph, step, site.old))
            and (finishes or not must_finish(run, item, station, site))
        ):
            work.step[option] = step
            option += 1
            finishing = min(finishing, size) if finishes else finishing
            opening = min(opening, size) if frees_a_gate(graph, step) else opening
    if option == work.start[entry]:
        return False
    home = run.moves.home[item] if node == item + 1 else 0
    work.gate[entry], work.item[entry] = gate, item
    work.start[entry + 1], work.opening[entry] = option, opening
    # Room by time says nothing of an item that other capacities may keep out: `pruning` looks at those.
    is_limited = limits.limited[item] or follows_crew(run, level)
    by_time_alone = graph.may_advance[item] and home <= site.passed and not is_limited
    work.shortest[entry] = finishing if by_time_alone else level.next.capacity + 1
    work.urgent[entry] = is_urgent(graph, run, item, node, station, site)
    moves_if_out = -1 if work.urgent[entry] else run.moves.tasks[item] * int(0 < home == site.old)
    # On a U, the item may yet enter by its other gate.
    work.moves_if_out[entry] = 0 if graph.u_shaped else moves_if_out
    work.last_entry[item] = entry
    return True


def push_held_gates(graph: Graph, work: Workspace, node: int, entry: int, top: int) -> int:
    """Stack the gates of the entry's leg that waited last of all for it. Returns the new top of the stack."""
    gate, items = work.gate[entry], len(work.here)
    if gate >= 2 * items:  # the gate of a deferred piece, which frees nothing
        return top
    for at in range(graph.holds.start[node], graph.holds.start[node + 1]):
        other = graph.holds.values[at]
        if (other < items) == (gate < items):
            work.head[other] = max(work.head[other], work.head[gate] + work.opening[entry])
            work.pending[other] -= 1
            if not work.pending[other]:
                work.stack[top, 0], work.stack[top, 1] = other, entry
                top += 1
    return top


def link_entries(graph: Graph, work: Workspace, count: int, required: int) -> None:
    """Say where a walk goes on after each choice. One that would miss `required` goes to the dead end."""
    for entry in range(count - 1, -1, -1):
        jump = entry + 1
        while jump < count and work.above[jump] == entry:
            jump = work.jump[jump]
        work.jump[entry] = jump
        for option in range(work.start[entry], work.start[entry + 1]):
            work.then[option] = entry + 1 if frees_a_gate(graph, work.step[option]) else jump
    for entry in range(required + 1):
        if required < work.jump[entry]:
            work.jump[entry] = count + 1
        for option in range(work.start[entry], work.start[entry + 1]):
            if entry < required < work.then[option]:
                work.then[option] = count + 1
