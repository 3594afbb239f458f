"""The hot loops, in the Python that Numba compiles. Small lines run them as they stand."""

from typing import NamedTuple

import numpy as np

from tdalbpc.search.steps import DONE, Array

NO_COST, PENALTY, MOVES, EVENNESS = range(4)
KEPT, DROPPED, FINISHED, SEEN = range(4)  # the entries of Beam.tally


class Graph(NamedTuple):
    step_start: Array  # by node
    room: Array  # by node: the least time, with penalties, still to be spent
    price: Array  # by node: the least price still to be paid
    key: Array  # by node: a random word; a state's hash is the exclusive or of its nodes'
    task: Array  # by step, as are the next six
    size: Array
    penalty: Array
    target: Array
    first: Array
    last: Array
    moved: Array
    after_start: Array
    after: Array
    rival_start: Array
    rival: Array
    partner_start: Array
    partner: Array
    eager: Array  # by task: finishing it earlier cannot hurt, unless that is a move


class Pass(NamedTuple):
    capacity: int
    station_price: int  # no load is worth more
    stations: int
    cost_kind: int
    max_moves: int
    budget: int  # steps of the enumeration, per state
    pulls: int  # how many tasks one load may pull forward from their old stations
    home: Array  # by task: its first old station; 1 if it cannot stay there, 0 if it has none
    due: Array  # by task: its last station
    order: Array  # the tasks, most urgent first
    weight: Array  # by node: its share of a state's score


class Beam(NamedTuple):
    """The best children so far. The slot after the last holds the best finished plan."""

    score: Array
    heap: Array  # slots, worst first
    parent: Array
    cost: Array
    moves: Array
    length: Array
    steps: Array
    seen: Array
    tally: Array
    limit: Array  # a plan must cost less than this


def is_new(beam: Beam, key: int) -> bool:
    seen = beam.seen
    at = key % len(seen)
    while seen[at]:
        if seen[at] == key:
            return False
        at = (at + 1) % len(seen)
    if 2 * beam.tally[SEEN] < len(seen):  # a full table only lets duplicates through
        seen[at] = key
        beam.tally[SEEN] += 1
    return True


def take_slot(beam: Beam, score: float) -> int:
    """A free slot, or that of the worst child."""
    heap, scores, count = beam.heap, beam.score, int(beam.tally[KEPT])
    if count < len(heap):
        slot = at = count
        beam.tally[KEPT] += 1
        while at and scores[heap[(at - 1) // 2]] < score:
            heap[at] = heap[(at - 1) // 2]
            at = (at - 1) // 2
    else:
        slot, at = int(heap[0]), 0
        beam.tally[DROPPED] = 1
        while 2 * at + 1 < count:
            child = 2 * at + 1
            if child + 1 < count and scores[heap[child + 1]] > scores[heap[child]]:
                child += 1
            if scores[heap[child]] <= score:
                break
            heap[at] = heap[child]
            at = child
    heap[at] = slot
    scores[slot] = score
    return slot


def expand(
    graph: Graph,
    run: Pass,
    beam: Beam,
    states: Array,
    costs: Array,
    moves: Array,
    begin: int,
    end: int,
    station: int,
) -> None:
    """Offer the beam every load of `station` that is worth trying, for the states begin..end."""
    count, width = states.shape[1], len(beam.heap)
    step_start, task_of, size, target = graph.step_start, graph.task, graph.size, graph.target
    after_start, after, due, weight = graph.after_start, graph.after, run.due, run.weight
    waiting, ready = np.zeros(count, np.int64), np.zeros(count, np.int64)
    here = np.zeros(count, np.bool_)
    chosen, position = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    tightest = np.zeros(count + 1, np.int64)
    later = run.stations - station
    most_moves = min(run.max_moves + 1.0, beam.limit[0] if run.cost_kind == MOVES else np.inf)
    for parent in range(begin, end):
        state = states[parent]
        room = price = key = unfinished = urgent = offered = 0
        score, cost, moved = 0.0, costs[parent], moves[parent]
        waiting[:] = 0
        here[:] = False
        for task in range(count):
            node = state[task]
            if node != DONE:
                room += graph.room[node]
                price += graph.price[node]
                key ^= graph.key[node]
                score += weight[node]
                unfinished += 1
                urgent += int(due[task] <= station)
                # An untouched task has moved unless it starts here, and that step takes the charge back.
                moved += int(node == task + 1 and run.home[task] == station)
                for arc in range(after_start[task], after_start[task + 1]):
                    waiting[after[arc]] += 1
        for task in run.order:
            if state[task] != DONE and not waiting[task]:
                ready[offered] = task
                offered += 1

        # Depth first over `ready`, which grows as tasks finish, so that each load is met once.
        # `skipped` is the smallest finishing step of an eager task that this branch has passed over.
        depth = at = spent = pulled = 0
        step, free, skipped, fresh = -1, run.capacity, run.capacity + 1, True
        while True:
            spent += 1
            if spent > run.budget and not fresh:
                beam.tally[DROPPED] = 1
                break
            sign = 0
            while at < offered:
                task = ready[at]
                node = state[task]
                early = node == task + 1 and run.home[task] > station
                step = step_start[node] if step < 0 else step + 1
                if step == step_start[node + 1]:
                    if due[task] <= station:
                        break  # it cannot be left to a later station
                    for other in range(step_start[node], step):
                        finishes = target[other] == DONE and graph.first[other] <= station
                        if finishes and graph.eager[task] and not early:
                            skipped = min(skipped, size[other])
                    at, step = at + 1, -1
                elif size[step] <= free and graph.first[step] <= station <= graph.last[step]:
                    sign = int(target[step] == DONE or due[task] > station)
                    for arc in range(graph.rival_start[task], graph.rival_start[task + 1]):
                        if here[graph.rival[arc]]:
                            sign = 0
                    if sign and early and moves[parent] + pulled + 1 >= most_moves:
                        sign = 0  # each task pulled forward is a move that nothing takes back
                    if sign and early and pulled >= run.pulls:
                        sign, beam.tally[DROPPED] = 0, 1
                    if sign:
                        break
            # A load that leaves room for a skipped step is not maximal: moving that task, or its last piece,
            # here from later stations keeps any plan valid and no dearer. And what is left must fit into the
            # later stations, by time and by price.
            if (
                at == offered
                and skipped > free
                and not urgent
                and moved <= run.max_moves
                and (later > 0 or not unfinished)
                and (room + run.capacity - 1) // run.capacity <= later
                and price <= later * run.station_price
            ):
                total, rank = cost, score
                if run.cost_kind == MOVES:
                    total = float(moved)
                if run.cost_kind == EVENNESS:
                    total += float(free) ** 2
                    rank = (float(later) * run.capacity - room) ** 2 / max(later, 1)
                    if not unfinished:
                        total += rank
                valid = total < beam.limit[0]
                for level in range(depth):
                    task = task_of[chosen[level]]
                    for arc in range(graph.partner_start[task], graph.partner_start[task + 1]):
                        valid = valid and here[graph.partner[arc]]
                slot = -1
                if valid and not unfinished:
                    slot, beam.limit[0], beam.tally[FINISHED] = width, total, 1
                elif valid and beam.tally[KEPT] == width and total + rank >= beam.score[beam.heap[0]]:
                    beam.tally[DROPPED] = 1
                elif valid and is_new(beam, (key ^ (moved << 44) ^ (int(total % 2.0**52) << 1)) | 1):
                    slot = take_slot(beam, total + rank)
                if slot >= 0:
                    beam.parent[slot], beam.cost[slot], beam.moves[slot] = parent, total, moved
                    beam.length[slot] = depth
                    for level in range(depth):
                        beam.steps[slot, level] = chosen[level]
            if sign:
                chosen[depth], position[depth], tightest[depth] = step, at, skipped
                depth += 1
            elif depth:
                depth, sign, fresh = depth - 1, -1, False
                step, at, skipped = chosen[depth], position[depth], tightest[depth]
            else:
                break
            # Take the step, or take it back.
            task, goal = task_of[step], target[step]
            node = state[task]
            here[task] = sign > 0
            free -= sign * size[step]
            room += sign * (graph.room[goal] - graph.room[node])
            price += sign * (graph.price[goal] - graph.price[node])
            score += sign * (weight[goal] - weight[node])
            key ^= graph.key[goal] ^ graph.key[node]
            if node == task + 1:
                moved += sign * (graph.moved[step] - int(0 < run.home[task] <= station))
                pulled += sign * int(run.home[task] > station and graph.moved[step] > 0)
            if run.cost_kind == PENALTY:
                cost += sign * graph.penalty[step]
            if goal == DONE:
                unfinished -= sign
                urgent -= sign * int(due[task] <= station)
                for arc in range(after_start[task], after_start[task + 1]):
                    other = after[arc]
                    offered -= int(waiting[other] == 0)
                    waiting[other] -= sign
                    if not waiting[other]:
                        ready[offered] = other
                        offered += 1
            if sign > 0:
                at, step = at + 1, -1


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
