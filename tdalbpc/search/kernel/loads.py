"""Walks through the loads of one station, for each state of a level."""

from typing import NamedTuple

from tdalbpc.search.kernel.arrays import (
    DROPPED,
    EVENNESS,
    KEPT,
    NO_COST,
    SCALE,
    WORK,
    Beam,
    Graph,
    Level,
    Limits,
    Parent,
    Pass,
    Workspace,
)
from tdalbpc.search.kernel.candidates import link_entries, list_candidates, summarise_limits, summarise_state
from tdalbpc.search.kernel.children import offer, starting_score
from tdalbpc.search.kernel.crews import (
    follows_crew,
    moves_of_crew,
    some_crew_has_room,
    take_lead,
    weigh_groups,
)
from tdalbpc.search.kernel.moves import count_at_home, most_moves, moves_of_step, take_back
from tdalbpc.search.kernel.operators import BUDGET, CLIPPED, PRICE, RANK_SCALE, price_operators
from tdalbpc.search.kernel.pruning import max_idle_if_divided, max_idle_if_dominated
from tdalbpc.search.kernel.sites import adds_no_candidate, list_sites, site_at
from tdalbpc.search.kernel.table import (
    ANY,
    URGENT,
    gain_by_operators,
    gain_by_score,
    gain_by_value,
    tabulate,
    value_unit,
)
from tdalbpc.search.kernel.usage import fits_limits, leaves_tied_item_out, mark, tied_items_can_join

NO_MARGIN = 4 * SCALE  # wider than any load's gain
MARGIN_GROWTH = 4
# Counted work, in about a nanosecond each: of summing up one gate, listing one option, and one turn of a
# walk.
GATE_WORK, OPTION_WORK, TURN_WORK = 8, 40, 12
CELLS_PER_WORK = 4
WALK_PER_TABLE, TABLE_DRIFT = 2, 16


class Candidates(NamedTuple):
    entries: int
    shift: int
    width: int  # of a row of the table
    slack: int  # the most that a load may leave free


def expand(
    graph: Graph, limits: Limits, run: Pass, work: Workspace, level: Level, beam: Beam, begin: int
) -> int:
    """Offer the beam the children of some states from `begin` on, and return where to go on.

    Unless selective, it stops at the state of the first loss.
    """
    pause = beam.counters[WORK] + level.effort.pause
    for number in range(begin, len(level.states)):
        for old in range(1, len(work.staying)):
            count_at_home(run, level, work, number, old, False)
        beam.counters[WORK] += GATE_WORK * len(run.moves.at_home.values)
        is_alive = not run.operators.active or price_operators(run, level, work, beam, number)
        if is_alive and run.operators.active and level.next.workers > 1 and level.effort.selective:
            weigh_groups(run, level, work, number)
        for site in range(list_sites(graph, run, level, work, beam, number) if is_alive else 0):
            parent = summarise_state(graph, run, level, work, number, site_at(run, level, work, number, site))
            complete = offer_site(graph, limits, run, level, work, beam, parent)
            if not level.effort.selective and (beam.counters[DROPPED] or not complete):
                beam.counters[DROPPED] = 1
                return number
        if beam.counters[WORK] > pause:
            return number + 1
    return len(level.states)


def offer_site(
    graph: Graph, limits: Limits, run: Pass, level: Level, work: Workspace, beam: Beam, parent: Parent
) -> bool:
    """Offer the loads of one site, with each lead. False if an exhaustive walk could not be finished."""
    staff, complete = work.staff, True
    for at in range(len(staff.order) if run.operators.active else 1):
        if run.operators.active:
            if not staff.free[staff.order[at]]:
                break
            take_lead(run, level, work, parent.number, staff.order[at])
        complete = offer_lead(graph, limits, run, level, work, beam, parent)
        if run.operators.active:
            staff.free[staff.order[at]] += 1
        if not complete:
            break
    return complete


def offer_lead(
    graph: Graph, limits: Limits, run: Pass, level: Level, work: Workspace, beam: Beam, parent: Parent
) -> bool:
    beam.counters[WORK] += GATE_WORK * len(work.waiting) + len(work.here) * len(work.left)
    if moves_before_load(run, level, work, parent) > most_moves(run, beam):
        return True
    if limits.active:
        summarise_limits(limits, level, work, parent.number)
    count = list_candidates(graph, limits, run, level, work, parent)
    if adds_no_candidate(run, level, work, parent, count):
        return True
    # More workers than any station may have need an item that allows them: each takes its turn as that.
    first, end = (-1, 0) if level.next.workers <= run.size.base_workers else (0, count)
    for required in range(first, end):
        if required < 0 or graph.workers[work.item[required]] >= level.next.workers:
            link_entries(graph, work, count, required)
            complete = offer_loads(graph, limits, run, level, work, beam, parent, count)
            if not level.effort.selective and (beam.counters[DROPPED] or not complete):
                return False
    return True


def moves_before_load(run: Pass, level: Level, work: Workspace, parent: Parent) -> int:
    """Those made so far, those that are forced, and the lead's own."""
    return int(
        level.moves[parent.number] + parent.skipped + parent.forced + moves_of_crew(run, work, parent, 1)
    )


def offer_loads(
    graph: Graph,
    limits: Limits,
    run: Pass,
    level: Level,
    work: Workspace,
    beam: Beam,
    parent: Parent,
    count: int,
) -> bool:
    """Offer all loads of the listed candidates or, if selective, the best. False if the budget ran out."""
    slack = most_free(limits, run, level, parent)
    if level.effort.selective:
        gain_by_score(graph, run, level, work, parent, count)
        floor = least_gain(run, work, parent)
    elif run.operators.active:
        floor = gain_by_operators(graph, run, level, work, parent, count)
    else:
        floor = gain_by_value(graph, run, level, work, parent, count)
    if slack < 0:
        return True
    shift = tabulate(
        graph, level, work, count, slack, run.walk.table_cells if level.effort.selective else work.cells[0]
    )
    listed = Candidates(count, shift, (level.next.capacity >> shift) + 1, slack)
    table_work = work.start[count] * (listed.width // CELLS_PER_WORK)
    beam.counters[WORK] += work.start[count] * OPTION_WORK + table_work
    before = beam.counters[WORK]
    # A selective walk begins with the loads that are nearly the best, and widens its margin by turns.
    best, children = work.table[listed.width - 1], 0
    margin = (
        run.walk.first_margin if level.effort.selective and run.scoring.cost_kind != EVENNESS else NO_MARGIN
    )
    while True:
        floor = max(floor, gain_to_enter(run, level, work, beam, parent))
        need = max(floor, best - margin) if margin < NO_MARGIN else floor
        found, complete = walk(graph, limits, run, level, work, beam, parent, listed, need)
        children += found
        if need == floor or children >= level.effort.max_children or (children and not complete):
            if not level.effort.selective:
                resize_table(run, work, table_work, beam.counters[WORK] - before)
            return complete
        margin *= MARGIN_GROWTH


def resize_table(run: Pass, work: Workspace, table_work: int, walk_work: int) -> None:
    """A finer table prunes more and costs more. Drift to where it takes a fair share of the work."""
    change = work.cells[0] // TABLE_DRIFT + 1
    cells = work.cells[0] + (change if table_work * WALK_PER_TABLE < walk_work else -change)
    work.cells[0] = min(max(cells, 1), run.walk.table_cells)


def most_free(limits: Limits, run: Pass, level: Level, parent: Parent) -> int:
    """Time left free here is lost to the rest of the line, which has only so much to spare."""
    later = min(parent.later, parent.load_left // run.size.capacity + 1)
    # Where only time needs workers, a load that leaves a whole worker's time free has one to spare.
    useful = (
        run.size.capacity - 1 if level.next.workers > 1 and not len(limits.timed) else level.next.capacity
    )
    later_room = min(later * run.size.capacity, level.next.later_room + run.penalties.most_far_end)
    return int(min(useful, level.next.capacity + later_room - parent.load_left))


def least_gain(run: Pass, work: Workspace, parent: Parent) -> int:
    """Roughly what a load must take off the score, for the rest to fit."""
    if run.scoring.cost_kind != NO_COST or run.scoring.move_rate:
        return ANY
    if run.operators.active:
        rest = work.staff.rest
        excess = (rest[PRICE] - rest[BUDGET]) * rest[RANK_SCALE] - rest[CLIPPED]
        return max(ANY, int(excess) + run.scoring.least_extra)
    if run.scoring.time_share + run.scoring.price_share < 1:
        return ANY
    price = parent.price / run.size.station_price if run.size.station_price else 0.0
    left = run.scoring.time_share * parent.load_left / run.size.capacity + run.scoring.price_share * price
    return max(
        ANY, int(max(left - parent.later, -SCALE) * SCALE / run.size.most_workers) + run.scoring.least_extra
    )


def gain_to_enter(run: Pass, level: Level, work: Workspace, beam: Beam, parent: Parent) -> int:
    """What a selective walk must gain to beat the worst child of a full beam."""
    if (
        not level.effort.selective
        or beam.counters[KEPT] < len(beam.heap)
        or run.scoring.cost_kind == EVENNESS
    ):
        return ANY
    rank = starting_score(run, level, parent) + run.scoring.move_rate * parent.forced
    if run.operators.active:
        rest = work.staff.rest
        rank += run.scoring.move_rate * moves_of_crew(run, work, parent, 1)
        rank += rest[PRICE] * rest[RANK_SCALE] - rest[CLIPPED]
    return int(rank + URGENT * parent.urgent - beam.heap_score[0]) + 1


def walk(
    graph: Graph,
    limits: Limits,
    run: Pass,
    level: Level,
    work: Workspace,
    beam: Beam,
    parent: Parent,
    listed: Candidates,
    need: int,
) -> tuple[int, bool]:
    """Offer each load that gains `need`, once. Returns the children, and whether the budget sufficed."""
    depth = entry = option = gained = children = 0
    end = beam.counters[WORK] + level.effort.budget
    # A load may leave at most `max_idle` free. With room for an item or last piece that it passed over, it is
    # not maximal: moving that here from later stations keeps any plan valid and no dearer.
    free, max_idle = level.next.capacity, listed.slack
    moves, with_crew = moves_before_load(run, level, work, parent), follows_crew(run, level)
    fills_by_table, unit = run.walk.gains_are_loads and not level.effort.selective, value_unit(run)
    while True:
        beam.counters[WORK] += TURN_WORK
        least = need
        if fills_by_table:  # the table also tells whether the load can be full enough
            least = max(
                need,
                level.next.capacity - max_idle if unit == 1 else (level.next.capacity - max_idle) // unit,
            )
        if (
            max_idle >= 0
            and (not run.moves.active or moves <= most_moves(run, beam))
            and gained + best_gain(work, listed, entry, free) >= least
        ):
            if entry < listed.entries:
                available = not work.waiting[work.gate[entry]] and not work.here[work.item[entry]]
                if available:
                    option = next_option(
                        graph, limits, run, level, work, listed, entry, option, free, least - gained
                    )
                if available and option < work.start[entry + 1]:
                    step, trail, work.chosen[depth] = work.step[option], work.trail[depth], option
                    trail[0], trail[1], trail[2] = entry, max_idle, moves
                    depth, free, gained = depth + 1, free - work.size[step], gained + work.gain[option]
                    moves += moves_of_step(graph, run, level, work, parent, step)
                    if beam.counters[KEPT] or not level.effort.selective:  # see `offer`
                        max_idle = max_idle_if_dominated(
                            graph, limits, level, work, parent, entry, step, max_idle
                        )
                        max_idle = max_idle_if_divided(graph, run, level, work, parent, entry, step, max_idle)
                    mark(graph, limits, run, work, step, 1, with_crew)
                    entry = work.then[option]
                    option = work.start[entry]
                    continue
                if may_pass_over(limits, work, entry, available):
                    max_idle = min(max_idle, work.shortest[entry] - 1) if available else max_idle
                    moves += work.moves_if_out[entry]
                    entry = work.jump[entry]
                    option = work.start[entry]
                    continue
            elif entry == listed.entries and free <= max_idle:
                beam.counters[WORK] += work_of_an_offer(limits, run, listed, depth)
                if offer(graph, limits, run, level, work, beam, parent, listed.entries, depth, free):
                    children += 1
                    need = max(need, gain_to_enter(run, level, work, beam, parent))
        if not depth or beam.counters[WORK] > end or (not level.effort.selective and beam.counters[DROPPED]):
            for taken in work.chosen[:depth]:
                mark(graph, limits, run, work, work.step[taken], -1, with_crew)
                take_back(graph, run, level, work, parent, work.step[taken])
            return children, not depth
        depth -= 1
        trail, option = work.trail[depth], work.chosen[depth]
        entry, max_idle, moves = trail[0], trail[1], trail[2]
        free, gained = free + work.size[work.step[option]], gained - work.gain[option]
        mark(graph, limits, run, work, work.step[option], -1, with_crew)
        take_back(graph, run, level, work, parent, work.step[option])
        option += 1


def best_gain(work: Workspace, listed: Candidates, entry: int, free: int) -> int:
    return int(work.table[entry * listed.width + (free >> listed.shift)])


def next_option(
    graph: Graph,
    limits: Limits,
    run: Pass,
    level: Level,
    work: Workspace,
    listed: Candidates,
    entry: int,
    option: int,
    free: int,
    need: int,
) -> int:
    """The first option from `option` on that fits and can still gain `need`, or the entry's end."""
    while option < work.start[entry + 1]:
        step = work.step[option]
        left = free - work.size[step]
        if (
            left >= 0
            and work.gain[option] + best_gain(work, listed, work.then[option], left) >= need
            and (not limits.active or fits_limits(graph, limits, level, work, step))
            and (not limits.active or tied_items_can_join(limits, work, work.item[entry], entry))
            and (not follows_crew(run, level) or some_crew_has_room(run, level, work, step))
        ):
            break
        option += 1
    return option


def may_pass_over(limits: Limits, work: Workspace, entry: int, available: bool) -> bool:
    if work.moves_if_out[entry] < 0 or (available and work.shortest[entry] == 0):
        return False
    return not (limits.active and leaves_tied_item_out(limits, work, work.item[entry], entry))


def work_of_an_offer(limits: Limits, run: Pass, listed: Candidates, depth: int) -> int:
    checks = (
        len(run.moves.at_home.start)
        + len(run.floor.confined.values)
        + len(run.windows.pinned)
        + limits.active * (listed.entries + depth * len(limits.per_worker))
    )
    return TURN_WORK * depth + 2 * checks
