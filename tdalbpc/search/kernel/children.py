"""Works out the state that a load leads to, and offers it to the beam unless a rule drops it."""

from tdalbpc.search.kernel.arrays import (
    DONE,
    EVENNESS,
    KEPT,
    MOVES,
    NEW_STATIONS,
    PENALTY,
    SCALE,
    SPREAD,
    UNLIMITED,
    WORK,
    Beam,
    Child,
    Graph,
    Level,
    Limits,
    Parent,
    Pass,
    Workspace,
)
from tdalbpc.search.kernel.candidates import is_urgent
from tdalbpc.search.kernel.crews import first_crew, follows_crew, moves_of_crew, next_crew
from tdalbpc.search.kernel.moves import forced_after_load, most_moves, moves_charged
from tdalbpc.search.kernel.operators import rank_of_rest
from tdalbpc.search.kernel.pruning import (
    can_be_extended,
    has_spare_worker,
    is_dominated,
    is_late,
    lacks_stations,
    leaves_too_much,
    splits_a_tie,
)
from tdalbpc.search.kernel.sites import needs_no_such_site
from tdalbpc.search.kernel.slots import keep
from tdalbpc.search.kernel.table import score_gain


def offer(
    graph: Graph,
    limits: Limits,
    run: Pass,
    level: Level,
    work: Workspace,
    beam: Beam,
    parent: Parent,
    entries: int,
    depth: int,
    free: int,
) -> bool:
    """Whether the load in `work.chosen` gave a child, with any crew."""
    if has_spare_worker(limits, run, level, work, free):
        return False
    found, has_crew = False, first_crew(run, level, work, parent)
    end = beam.counters[WORK] + level.effort.budget
    while has_crew:
        found |= offer_child(graph, limits, run, level, work, beam, parent, entries, depth, free)
        has_crew = next_crew(run, level, work, beam, end)
    return found


def offer_child(
    graph: Graph,
    limits: Limits,
    run: Pass,
    level: Level,
    work: Workspace,
    beam: Beam,
    parent: Parent,
    entries: int,
    depth: int,
    free: int,
) -> bool:
    rest = rank_of_rest(graph, run, level, work, parent, depth) if run.operators.active else 0.0
    if rest < 0:
        return False
    if run.floor.active and needs_no_such_site(graph, run, level, work, parent, depth):
        return False
    child = child_of(graph, run, level, work, parent, depth, free)
    if (
        not rest_can_follow(run, level, parent, child)
        or child.cost >= beam.limit[0]
        or child.penalty > run.penalties.most
    ):
        return False
    if (limits.active or follows_crew(run, level)) and (
        can_be_extended(graph, limits, run, level, work, parent, entries, free)
        or leaves_too_much(graph, limits, level, work, parent, depth)
        or splits_a_tie(graph, limits, work, depth, entries)
    ):
        return False
    # A selective walk may never meet the better load, so it keeps this one while there is no other.
    if (beam.counters[KEPT] or not level.effort.selective) and is_dominated(
        graph, limits, level, work, parent, depth, free
    ):
        return False
    forced = forced_after_load(graph, run, level, work, parent, depth) if run.moves.active else 0
    if child.moves + forced > most_moves(run, beam) or is_late(graph, run, level, work, parent):
        return False
    if lacks_stations(graph, run, level, work, parent):
        return False
    rank = child.score + run.scoring.move_rate * forced + rest
    return keep(graph, run, level, work, beam, parent, child, rank, depth)


def rest_can_follow(run: Pass, level: Level, parent: Parent, child: Child) -> bool:
    """No item has missed its last station, and what is left fits the later workers, by time and by price."""
    return bool(
        child.urgent == parent.urgent
        and (parent.later > 0 or not child.unfinished)
        and (child.load_left + run.size.capacity - 1) // run.size.capacity <= parent.later
        and child.load_left <= level.next.later_room + child.far_penalty
        and child.price <= parent.later * run.size.station_price
    )


def child_of(
    graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, depth: int, free: int
) -> Child:
    number = parent.number
    left, far_penalty, price, key = parent.load_left, parent.far_penalty, parent.price, parent.key
    unfinished, started, urgent, paid = parent.unfinished, parent.started, 0, 0
    moves, score = level.moves[number] + parent.skipped + parent.at_home, starting_score(run, level, parent)
    moved = moves_of_crew(run, work, parent, level.next.workers)
    moves, score = moves + moved, score + run.scoring.move_rate * moved
    for option in work.chosen[:depth]:
        step = work.step[option]
        item, goal = graph.item[step], graph.target[step]
        node = level.states[number, item]
        left += graph.load_left[goal] - graph.load_left[node]
        far_penalty += run.penalties.far_end[goal] - run.penalties.far_end[node]
        price += graph.price[goal] - graph.price[node]
        key ^= graph.key[goal] ^ graph.key[graph.if_left_out[node]]
        score -= score_gain(graph, run, level, parent, step)
        unfinished -= int(goal == DONE)
        started += int(goal != DONE) - int(node != item + 1)
        urgent += int(is_urgent(graph, run, item, node, parent.station, parent.site))
        moves += graph.moved[step] - moves_charged(run, level, parent, item)
        paid += graph.penalty[step]
    cost = (
        float(moves)
        if run.scoring.cost_kind == MOVES
        else level.costs[number] + paid * int(run.scoring.cost_kind == PENALTY)
    )
    cost += int(run.scoring.cost_kind == NEW_STATIONS and not parent.site.declared)
    if run.scoring.cost_kind == SPREAD:  # each item that stays started spreads over one more station
        cost += started
        score += run.scoring.spread_rate * started
    if run.scoring.cost_kind == EVENNESS:
        # At best, the idle time to come is shared equally. After the last station, it is just that.
        ahead = (float(level.next.later) * run.size.capacity - left) ** 2 / max(level.next.later, 1)
        cost += float(free) ** 2 + (0.0 if unfinished else ahead)
        score = (cost + ahead) * SCALE / run.size.capacity
    station = parent.station + (1 if run.size.numbers_stations else level.next.stride)
    penalty = level.penalties[number] + paid * int(run.penalties.most < UNLIMITED)
    return Child(key, station, unfinished, left, far_penalty, price, urgent, moves, penalty, score, cost)


def starting_score(run: Pass, level: Level, parent: Parent) -> float:
    """The score of the child whose station stays empty."""
    moved = run.scoring.move_rate * (parent.skipped + parent.at_home)
    return float(level.scores[parent.number] + moved + run.scoring.station_rate + parent.site.score)
