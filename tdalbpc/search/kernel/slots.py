"""Keeps a child in the beam if it is new and among the best."""

from tdalbpc.search.kernel.arrays import (
    DROPPED,
    FINISHED,
    KEPT,
    LEAST_LEFT,
    MOVES,
    Beam,
    Child,
    Level,
    Parent,
    Pass,
    Workspace,
)

PROBES = 8  # a crowded hash table only lets duplicates through


def keep(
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
    if child.unfinished:
        slot = find_slot(run, beam, child, parent.site.progress, rank)
    else:
        slot, beam.limit[0], beam.counters[FINISHED] = len(beam.heap), child.cost, 1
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
    return slot >= 0


def find_slot(run: Pass, beam: Beam, child: Child, progress: int, rank: float) -> int:
    """Where a child goes, or -1. Of two ways to one state, the cheaper is as good in all that follows.

    States are the same only if they have also spent the same of each limit that is not the cost.
    """
    moves = 0 if run.scoring.cost_kind == MOVES else child.moves
    key, spare = (child.key ^ (moves + child.station + child.penalty + progress) << 1) | 1, -1
    for probe in range(PROBES):
        at = ((key >> 1) + probe) & (len(beam.seen_key) - 1)
        slot = int(beam.seen_slot[at])
        if not beam.seen_key[at] or beam.key[slot] != beam.seen_key[at]:
            spare = at
            if not beam.seen_key[at]:
                break
        elif (
            beam.seen_key[at] == key
            and beam.station[slot] == child.station
            and beam.penalty[slot] == child.penalty
            and beam.progress[slot] == progress
        ):
            return slot if child.cost < beam.cost[slot] else -1
    if beam.counters[KEPT] == len(beam.heap):
        beam.counters[DROPPED] = 1
        while beam.rank[beam.heap[0]] < beam.heap_score[0]:  # a cheaper way to it has been found since
            sift_down(beam, beam.heap[0], beam.rank[beam.heap[0]])
        if rank >= beam.heap_score[0]:
            return -1
    slot = take_slot(beam, rank)
    beam.key[slot] = key
    if spare >= 0:
        beam.seen_key[spare], beam.seen_slot[spare] = key, slot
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
