"""Keeps a child in the beam if it is new and among the best."""

from tdalbpc.search.kernel.arrays import (
    DONE,
    DROPPED,
    FINISHED,
    ITEMS_PER_WORD,
    KEPT,
    LEAST_LEFT,
    MOVES,
    VACANT,
    WORK,
    Array,
    Beam,
    Child,
    Graph,
    Level,
    Parent,
    Pass,
    Workspace,
)

PROBES = 8  # a crowded hash table only lets duplicates through
SUPERSEDED = float("inf")  # the rank of a vacant slot
HINT_PRIME, HINT_FACTOR = 2**31 - 19, 48271  # any such will do
LINK_WORK = 10  # counted for each slot of a chain


def keep(
    graph: Graph,
    run: Pass,
    level: Level,
    work: Workspace,
    beam: Beam,
    parent: Parent,
    child: Child,
    rank: float,
    depth: int,
) -> bool:
    beam.counters[LEAST_LEFT] = min(beam.counters[LEAST_LEFT], child.load_left)
    if not child.unfinished:
        slot, beam.limit[0], beam.counters[FINISHED] = len(beam.heap), child.cost, 1
    elif not run.operators.active:
        slot = find_slot(run, beam, child, parent.site.progress, rank)
    elif level.effort.selective and not has_room_for(beam, rank):
        slot = -1
    else:
        list_done(graph, work, depth)
        slot = find_slot_in_chain(run, level, work, beam, child, parent.site.progress, rank)
    if slot >= 0:
        beam.parent[slot], beam.stride[slot], beam.kind[slot] = (
            parent.number,
            level.next.stride,
            level.next.kind,
        )
        beam.station[slot], beam.score[slot], beam.cost[slot] = child.station, child.score, child.cost
        beam.moves[slot], beam.penalty[slot], beam.length[slot] = child.moves, child.penalty, depth
        beam.rank[slot], beam.progress[slot] = rank, parent.site.progress
        for at in range(depth):
            beam.steps[slot, at] = work.step[work.chosen[at]]
        for at in range(level.next.workers * run.operators.active):
            beam.crew[slot, at] = work.staff.crew[at]
    return slot >= 0


def find_slot(run: Pass, beam: Beam, child: Child, progress: int, rank: float) -> int:
    """Where a child goes, or -1. Of two ways to one state, the cheaper is as good in all that follows.

    States are the same only if they have also spent the same of each limit that is not the cost.
    """
    key, spare = key_of(run, child, progress), -1
    for probe in range(PROBES):
        at = ((key >> 1) + probe) & (len(beam.seen_key) - 1)
        slot = int(beam.seen_slot[at])
        if not beam.seen_key[at] or beam.key[slot] != beam.seen_key[at]:
            spare = at
            if not beam.seen_key[at]:
                break
        elif is_alike(beam, slot, key, child, progress):
            return slot if child.cost < beam.cost[slot] else -1
    if not has_room_for(beam, rank):
        return -1
    slot = take_slot(beam, rank)
    beam.key[slot] = key
    if spare >= 0:
        beam.seen_key[spare], beam.seen_slot[spare] = key, slot
    return slot


def key_of(run: Pass, child: Child, progress: int) -> int:
    moves = 0 if run.scoring.cost_kind == MOVES else child.moves
    return (child.key ^ (moves + child.station + child.penalty + progress) << 1) | 1


def is_alike(beam: Beam, slot: int, key: int, child: Child, progress: int) -> bool:
    return bool(
        beam.key[slot] == key
        and beam.station[slot] == child.station
        and beam.penalty[slot] == child.penalty
        and beam.progress[slot] == progress
    )


def has_room_for(beam: Beam, rank: float) -> bool:
    """If the beam is full, either this child or its worst is lost."""
    if beam.counters[KEPT] < len(beam.heap) or beam.counters[VACANT] >= 0:
        return True
    beam.counters[DROPPED] = 1
    while beam.rank[beam.heap[0]] != beam.heap_score[0]:  # a better child has taken the slot since
        sift_down(beam, beam.heap[0], beam.rank[beam.heap[0]])
    return bool(rank < beam.heap_score[0])


def list_done(graph: Graph, work: Workspace, depth: int) -> None:
    done = work.staff.done
    for word in range(done.shape[1]):
        done[1, word] = done[0, word]
    for option in work.chosen[:depth]:
        step = work.step[option]
        item = graph.item[step]
        done[1, item // ITEMS_PER_WORD] |= int(graph.target[step] == DONE) << item % ITEMS_PER_WORD


def find_slot_in_chain(
    run: Pass, level: Level, work: Workspace, beam: Beam, child: Child, progress: int, rank: float
) -> int:
    """With operators, a state *supersedes* one whose finished items it has all finished, at no more cost.

    They must be alike in all else: in their free operators, and in the nodes that have a key, which are those
    of started items and of items that may not advance. Any way to go on from the other then serves this one
    too, without the items that it has finished, since a station only gets easier as it loses work.

    Operators reach much the same work in many orders, so most states are superseded. Alike states share a
    chain.
    """
    key, done, chain = key_of(run, child, progress) ^ free_key(run, work), work.staff.done[1], beam.done
    cell = (key >> 1) & (len(beam.seen_slot) - 1)
    hint = hint_for(beam, key, done)
    slot = int(beam.seen_key[hint])
    if (
        is_alike(beam, slot, key, child, progress)
        and beam.cost[slot] <= child.cost
        and not has_more(done, chain[slot, 1:])
    ):
        return -1
    before, slot, compared = -1, int(beam.seen_slot[cell]), 0
    while slot >= 0 and compared < run.operators.compared:
        beam.counters[WORK] += LINK_WORK
        following, other, compared = int(chain[slot, 0]), chain[slot, 1:], compared + 1
        is_ahead, is_behind = has_more(done, other), has_more(other, done)
        if not (is_ahead and is_behind) and is_alike(beam, slot, key, child, progress):
            if not is_ahead and beam.cost[slot] <= child.cost:
                unlink(beam, cell, before, slot)  # it goes first, as it is likely to supersede the next too
                chain[slot, 0], beam.seen_slot[cell], beam.seen_key[hint] = beam.seen_slot[cell], slot, slot
                return -1
            if not is_behind and child.cost <= beam.cost[slot]:
                unlink(beam, cell, before, slot)
                chain[slot, 0], beam.counters[VACANT] = beam.counters[VACANT], slot
                beam.rank[slot], slot = SUPERSEDED, before
        before, slot = slot, following
    # An exhaustive pass loses no child but this one, and so can try it again with a larger beam.
    if not has_room_for(beam, rank if level.effort.selective else SUPERSEDED):
        return -1
    slot = unlinked_slot(beam, rank)
    beam.key[slot], chain[slot, 0], beam.seen_slot[cell] = key, beam.seen_slot[cell], slot
    beam.seen_key[hint] = slot
    for word in range(len(done)):
        chain[slot, word + 1] = done[word]
    return slot


def has_more(items: Array, others: Array) -> bool:
    more = 0
    for word in range(len(items)):
        more |= items[word] & ~others[word]
    return bool(more)


def hint_for(beam: Beam, key: int, done: Array) -> int:
    """The cell of `seen_key` with the slot that last stood for this state. It may be far down its chain."""
    mixed = key % HINT_PRIME
    for word in done:
        mixed = (mixed * HINT_FACTOR + word % HINT_PRIME) % HINT_PRIME
    return int(mixed & (len(beam.seen_key) - 1))


def free_key(run: Pass, work: Workspace) -> int:
    key = 0
    for group in range(len(work.staff.free)):
        key += work.staff.free[group] * run.operators.key[group]
    return key


def unlink(beam: Beam, cell: int, before: int, slot: int) -> None:
    if before < 0:
        beam.seen_slot[cell] = beam.done[slot, 0]
    else:
        beam.done[before, 0] = beam.done[slot, 0]


def unlinked_slot(beam: Beam, rank: float) -> int:
    """A vacant slot, a new one, or that of the worst child."""
    slot, is_full = int(beam.counters[VACANT]), beam.counters[KEPT] == len(beam.heap)
    if slot >= 0:
        beam.counters[VACANT] = beam.done[slot, 0]
        return slot
    slot = take_slot(beam, rank)
    if is_full:
        cell = (beam.key[slot] >> 1) & (len(beam.seen_slot) - 1)
        before, at = -1, int(beam.seen_slot[cell])
        while at != slot:
            before, at = at, int(beam.done[at, 0])
        unlink(beam, cell, before, slot)
    return slot


def take_slot(beam: Beam, score: float) -> int:
    """A free slot, or that of the worst child."""
    heap, scores, count = beam.heap, beam.heap_score, int(beam.counters[KEPT])
    if count == len(heap):
        slot = int(heap[0])
        sift_down(beam, slot, score)
        return slot
    at = count
    beam.counters[KEPT] += 1
    while at and scores[(at - 1) // 2] < score:
        heap[at], scores[at] = heap[(at - 1) // 2], scores[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at], scores[at] = count, score
    return count


def sift_down(beam: Beam, slot: int, score: float) -> None:
    """Put a slot in place of the top of the full heap."""
    heap, scores, at = beam.heap, beam.heap_score, 0
    while 2 * at + 1 < len(heap):
        child = 2 * at + 1
        if child + 1 < len(heap) and scores[child + 1] > scores[child]:
            child += 1
        if scores[child] <= score:
            break
        heap[at], scores[at] = heap[child], scores[child]
        at = child
    heap[at], scores[at] = slot, score
