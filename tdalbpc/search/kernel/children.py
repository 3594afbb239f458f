"""Checks a load, and keeps the state that it leads to if that is new and among the best."""

from tdalbpc.search.kernel.arrays import (
    DROPPED,
    EVENNESS,
    FINISHED,
    KEPT,
    MOVES,
    PENALTY,
    SCALE,
    Beam,
    Desk,
    Graph,
    Level,
    Parent,
    Pass,
)
from tdalbpc.search.kernel.menu import is_urgent, score_gain
from tdalbpc.search.steps import DONE

PROBES = 8  # a crowded hash table only lets duplicates through


def most_moves(run: Pass, beam: Beam) -> float:
    return float(min(run.max_moves, beam.limit[0] - 1) if run.cost_kind == MOVES else run.max_moves)


def evictions(run: Pass, level: Level, desk: Desk, number: int) -> int:
    """How many untouched tasks must yet leave a later old station, which cannot hold them all."""
    count = station = free = 0
    for task in run.residents:
        if run.home[task] > level.station and level.states[number, task] == task + 1 and not desk.here[task]:
            if run.home[task] != station:
                station, free = run.home[task], run.capacity
            free -= run.stay[task]  # the smallest first, so that as many stay as can
            count += int(free < 0)
    return count


def is_late(graph: Graph, run: Pass, level: Level, desk: Desk, number: int) -> bool:
    """More work is due by some station than the stations up to it can hold."""
    room = 0
    for task in run.pinned:
        room += 0 if desk.here[task] else graph.room[level.states[number, task]]
        if room and (room - 1) // run.capacity >= run.due[task] - level.station:
            return True
    return False


def is_dominated(graph: Graph, level: Level, desk: Desk, number: int, depth: int, free: int) -> bool:
    """A better task could take the place of one in the load: see `dominance`."""
    for option in desk.chosen[:depth]:
        step = desk.step[option]
        task = graph.task[step]
        if graph.target[step] == DONE and level.states[number, task] == task + 1:
            for arc in range(graph.betters.start[task], graph.betters.start[task + 1]):
                other = graph.betters.items[arc]
                if graph.room[other + 1] > free + graph.size[step]:
                    break
                if level.states[number, other] != DONE and not desk.waiting[other] and not desk.here[other]:
                    return True
    return False


def offer(
    graph: Graph, run: Pass, level: Level, desk: Desk, beam: Beam, parent: Parent, depth: int, free: int
) -> bool:
    """Whether the load in `desk.chosen` gave a child."""
    number, later = parent.number, run.stations - level.station
    room, price, key, unfinished, urgent = parent.room, parent.price, parent.key, parent.unfinished, 0
    cost, moved = level.costs[number], level.moves[number] + parent.leaving
    score = level.scores[number] + run.move_rate * parent.leaving
    for option in desk.chosen[:depth]:
        step = desk.step[option]
        task, goal = graph.task[step], graph.target[step]
        node = level.states[number, task]
        room += graph.room[goal] - graph.room[node]
        price += graph.price[goal] - graph.price[node]
        key ^= graph.key[goal] ^ graph.key[node]
        score -= score_gain(graph, run, level, number, step)
        unfinished -= int(goal == DONE)
        urgent += int(is_urgent(graph, run, task, node, level.station))
        moved += graph.moved[step] - int(node == task + 1 and 0 < run.home[task] <= level.station)
        cost += graph.penalty[step] if run.cost_kind == PENALTY else 0
    # What is left must fit into the later stations, by time and by price.
    fits = (room + run.capacity - 1) // run.capacity <= later and price <= later * run.station_price
    if not fits or urgent < parent.urgent or (unfinished and not later):
        return False
    ahead = 0.0
    if run.cost_kind == MOVES:
        cost = float(moved)
    else:
        key ^= moved << 44  # only states with equal moves can be compared by cost
    if run.cost_kind == EVENNESS:
        ahead = (float(later) * run.capacity - room) ** 2 / max(later, 1)
        cost += float(free) ** 2 + (0.0 if unfinished else ahead)
        score = (cost + ahead) * SCALE / run.capacity
    if cost >= beam.limit[0]:
        return False
    # A selective walk may never meet the better load, so it keeps this one while there is no other.
    if (beam.tally[KEPT] or not level.selective) and is_dominated(graph, level, desk, number, depth, free):
        return False
    if moved + evictions(run, level, desk, number) > most_moves(run, beam) or is_late(
        graph, run, level, desk, number
    ):
        return False
    if unfinished:
        slot = find_slot(beam, key | 1, score, cost)
    else:
        slot, beam.limit[0], beam.tally[FINISHED] = len(beam.heap), cost, 1
    if slot >= 0:
        beam.parent[slot], beam.score[slot], beam.cost[slot], beam.moves[slot] = number, score, cost, moved
        beam.length[slot] = depth
        for at in range(depth):
            beam.steps[slot, at] = desk.step[desk.chosen[at]]
    return slot >= 0


def find_slot(beam: Beam, key: int, score: float, cost: float) -> int:
    """Where a child goes, or -1. Of two ways to one state, the cheaper is as good in all that follows."""
    spare = -1
    for probe in range(PROBES):
        at = ((key >> 1) + probe) & (len(beam.seen_key) - 1)
        slot = int(beam.seen_slot[at])
        if not beam.seen_key[at] or beam.key[slot] != beam.seen_key[at]:
            spare = at
            if not beam.seen_key[at]:
                break
        elif beam.seen_key[at] == key:
            return slot if cost < beam.cost[slot] else -1
    if beam.tally[KEPT] == len(beam.heap):
        beam.tally[DROPPED] = 1
        if score >= beam.heap_score[0]:
            return -1
    slot = take_slot(beam, score)
    beam.key[slot] = key
    if spare >= 0:
        beam.seen_key[spare], beam.seen_slot[spare] = key, slot
    return slot


def take_slot(beam: Beam, score: float) -> int:
    """A free slot, or that of the worst child."""
    heap, scores, count = beam.heap, beam.heap_score, int(beam.tally[KEPT])
    if count < len(heap):
        slot = at = count
        beam.tally[KEPT] += 1
        while at and scores[(at - 1) // 2] < score:
            heap[at], scores[at] = heap[(at - 1) // 2], scores[(at - 1) // 2]
            at = (at - 1) // 2
    else:
        slot, at = int(heap[0]), 0
        while 2 * at + 1 < count:
            child = 2 * at + 1
            if child + 1 < count and scores[child + 1] > scores[child]:
                child += 1
            if scores[child] <= score:
                break
            heap[at], scores[at] = heap[child], scores[child]
            at = child
    heap[at], scores[at] = slot, score
    return slot
