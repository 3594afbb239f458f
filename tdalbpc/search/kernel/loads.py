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
from tdalbpc.search.kernel.pruning import bar_of_dominators, bar_of_the_whole, most_moves
from tdalbpc.search.kernel.table import ANY, URGENT, gain_by_score, gain_by_value, tabulate, value_unit
from tdalbpc.search.kernel.usage import fits_limits, mark, mates_can_join, strands_a_mate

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

    Unless selective, it stops at the first loss.
    """
    pause = beam.tally[WORK] + level.pause
    for number in range(begin, len(level.states)):
        parent = summarise_state(graph, run, level, work, number)
        if limits.active:
            summarise_limits(limits, level, work, number)
        count = list_candidates(graph, limits, run, level, work, parent)
        beam.tally[WORK] += GATE_WORK * len(work.waiting) + len(work.here) * len(work.left)
        # More workers than any station may have need an item that allows them: each takes its turn as that.
        first, end = (-1, 0) if level.workers <= run.base_workers else (0, count)
        for required in range(first, end):
            if required < 0 or graph.workers[work.item[required]] >= level.workers:
                link_entries(graph, work, count, required)
                complete = offer_loads(graph, limits, run, level, work, beam, parent, count)
                if not level.selective and (beam.tally[DROPPED] or not complete):
                    beam.tally[DROPPED] = 1
                    return len(level.states)
        if beam.tally[WORK] > pause:
            return number + 1
    return len(level.states)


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
    if level.selective:
        gain_by_score(graph, run, level, work, parent, count)
        floor = least_gain(run, parent)
    else:
        floor = gain_by_value(graph, run, level, work, parent, count)
    if slack < 0:
        return True
    shift = tabulate(graph, level, work, count, slack, run.table_cells if level.selective else work.cells[0])
    listed = Candidates(count, shift, (level.capacity >> shift) + 1, slack)
    table_work = work.start[count] * (listed.width // CELLS_PER_WORK)
    beam.tally[WORK] += work.start[count] * OPTION_WORK + table_work
    before = beam.tally[WORK]
    # A selective walk begins with the loads that are nearly the best, and widens its margin by turns.
    best, children = work.table[listed.width - 1], 0
    margin = run.first_margin if level.selective and run.cost_kind != EVENNESS else NO_MARGIN
    while True:
        floor = max(floor, gain_to_enter(run, level, beam, parent))
        need = max(floor, best - margin) if margin < NO_MARGIN else floor
        found, complete = walk(graph, limits, run, level, work, beam, parent, listed, need)
        children += found
        if need == floor or children >= level.max_children or (children and not complete):
            if not level.selective:
                resize_table(run, work, table_work, beam.tally[WORK] - before)
            return complete
        margin *= MARGIN_GROWTH


def resize_table(run: Pass, work: Workspace, table_work: int, walk_work: int) -> None:
    """A finer table prunes more and costs more. Drift to where it takes a fair share of the work."""
    change = work.cells[0] // TABLE_DRIFT + 1
    cells = work.cells[0] + (change if table_work * WALK_PER_TABLE < walk_work else -change)
    work.cells[0] = min(max(cells, 1), run.table_cells)


def most_free(limits: Limits, run: Pass, level: Level, parent: Parent) -> int:
    """Time left free here is lost to the rest of the line, which has only so much to spare."""
    later = min(parent.later, parent.room // run.capacity + 1)
    # Where only time needs workers, a load that leaves a whole worker's time free has one to spare.
    useful = run.capacity - 1 if level.workers > 1 and not len(limits.timed) else level.capacity
    later_room = min(later * run.capacity, level.later_room + run.most_far_penalty)
    return int(min(useful, level.capacity + later_room - parent.room))


def least_gain(run: Pass, parent: Parent) -> int:
    """Roughly what a load must take off the score, for the rest to fit."""
    if run.cost_kind != NO_COST or run.move_rate or run.time_share + run.price_share < 1:
        return ANY
    price = parent.price / run.station_price if run.station_price else 0.0
    left = run.time_share * parent.room / run.capacity + run.price_share * price
    return max(ANY, int(max(left - parent.later, -SCALE) * SCALE / run.most_workers) + run.least_extra)


def gain_to_enter(run: Pass, level: Level, beam: Beam, parent: Parent) -> int:
    """What a selective walk must gain to beat the worst child of a full beam."""
    if not level.selective or beam.tally[KEPT] < len(beam.heap) or run.cost_kind == EVENNESS:
        return ANY
    return int(starting_score(run, level, parent) + URGENT * parent.urgent - beam.heap_score[0]) + 1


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
    end = beam.tally[WORK] + level.budget
    # A load must leave less than `bar` free. With room for an item or last piece that it passed over, it is
    # not maximal: moving that here from later stations keeps any plan valid and no dearer.
    free, bar, moves = level.capacity, listed.slack + 1, level.moves[parent.number]
    fills_by_table, unit = run.gains_are_loads and not level.selective, value_unit(run)
    while True:
        beam.tally[WORK] += TURN_WORK
        least = need
        if fills_by_table:  # the table also tells whether the load can get under the bar
            least = max(need, level.capacity - bar + 1 if unit == 1 else (level.capacity - bar + 1) // unit)
        if (
            bar > 0
            and moves <= most_moves(run, beam)
            and gained + best_gain(work, listed, entry, free) >= least
        ):
            if entry < listed.entries:
                available = not work.waiting[work.gate[entry]] and not work.here[work.item[entry]]
                if available:
                    option = next_option(
                        graph, limits, level, work, listed, entry, option, free, least - gained
                    )
                if available and option < work.start[entry + 1]:
                    step, trail, work.chosen[depth] = work.step[option], work.trail[depth], option
                    trail[0], trail[1], trail[2] = entry, bar, moves
                    depth, free, gained = depth + 1, free - graph.size[step], gained + work.gain[option]
                    moves += graph.moved[step] * int(run.home[work.item[entry]] >= parent.station)
                    if beam.tally[KEPT] or not level.selective:  # see `offer`
                        bar = bar_of_dominators(graph, limits, level, work, parent, entry, step, bar)
                        bar = bar_of_the_whole(graph, run, level, work, parent, entry, step, bar)
                    mark(graph, limits, work, step, 1)
                    entry = work.then[option]
                    option = work.start[entry]
                    continue
                if may_pass_over(limits, work, entry, available):
                    bar = min(bar, work.shortest[entry]) if available else bar
                    moves += work.charge[entry]
                    entry = work.jump[entry]
                    option = work.start[entry]
                    continue
            elif entry == listed.entries and free < bar:
                beam.tally[WORK] += work_of_an_offer(limits, run, listed, depth)
                if offer(graph, limits, run, level, work, beam, parent, listed.entries, depth, free):
                    children += 1
                    need = max(need, gain_to_enter(run, level, beam, parent))
        if not depth or beam.tally[WORK] > end or (not level.selective and beam.tally[DROPPED]):
            for taken in work.chosen[:depth]:
                mark(graph, limits, work, work.step[taken], -1)
            return children, not depth
        depth -= 1
        trail, option = work.trail[depth], work.chosen[depth]
        entry, bar, moves = trail[0], trail[1], trail[2]
        free, gained = free + graph.size[work.step[option]], gained - work.gain[option]
        mark(graph, limits, work, work.step[option], -1)
        option += 1


def best_gain(work: Workspace, listed: Candidates, entry: int, free: int) -> int:
    return int(work.table[entry * listed.width + (free >> listed.shift)])


def next_option(
    graph: Graph,
    limits: Limits,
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
        left = free - graph.size[step]
        if left >= 0 and work.gain[option] + best_gain(work, listed, work.then[option], left) >= need:
            if not limits.active:
                break
            if fits_limits(graph, limits, level, work, step) and mates_can_join(
                limits, work, work.item[entry], entry
            ):
                break
        option += 1
    return option


def may_pass_over(limits: Limits, work: Workspace, entry: int, available: bool) -> bool:
    if work.charge[entry] < 0 or (available and work.shortest[entry] == 0):
        return False
    return not (limits.active and strands_a_mate(limits, work, work.item[entry], entry))


def work_of_an_offer(limits: Limits, run: Pass, listed: Candidates, depth: int) -> int:
    checks = (
        len(run.residents)
        + len(run.pinned)
        + limits.active * (listed.entries + depth * len(limits.per_worker))
    )
    return TURN_WORK * depth + 2 * checks
