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
    Desk,
    Graph,
    Level,
    Parent,
    Pass,
)
from tdalbpc.search.kernel.children import most_moves, offer
from tdalbpc.search.kernel.menu import ANY, URGENT, draw_up, gain_score, gain_value, survey, tabulate
from tdalbpc.search.steps import DONE

FIRST_MARGIN = SCALE // 512


class Menu(NamedTuple):
    entries: int
    shift: int
    slack: int  # the most that a load may leave free


def expand(graph: Graph, run: Pass, level: Level, desk: Desk, beam: Beam, begin: int) -> int:
    """Offer the beam the children of some states from `begin` on, and return where to go on.

    Unless selective, it stops at the first loss.
    """
    pause = beam.tally[WORK] + level.pause
    for number in range(begin, len(level.states)):
        parent = survey(graph, run, level, desk, number)
        count = draw_up(graph, run, level, desk, number)
        # Time left free here is lost to the rest of the line, which has only so much to spare.
        later = min(run.stations - level.station, parent.room // run.capacity + 1)
        slack = min(run.capacity, (later + 1) * run.capacity - parent.room)
        if level.selective:
            gain_score(graph, run, level, desk, parent, count)
            floor = least_gain(run, level, parent)
        else:
            floor = gain_value(graph, run, level, desk, parent, count)
        menu = Menu(count, tabulate(graph, run, desk, count, slack), slack)
        beam.tally[WORK] += 8 * len(desk.here) + desk.start[count] * (40 + (run.capacity >> menu.shift) // 4)
        # A selective walk begins with the loads that are nearly the best, and widens its margin by turns.
        best, children = desk.table[run.capacity >> menu.shift], 0
        margin = FIRST_MARGIN if level.selective and run.cost_kind != EVENNESS else 4 * SCALE
        while True:
            floor = max(floor, gain_to_enter(run, level, beam, parent))
            need = max(floor, best - margin) if margin < 4 * SCALE else floor
            found, finished = walk(graph, run, level, desk, beam, parent, menu, need)
            children += found
            if need == floor or children >= level.brood or (children and not finished):
                break
            margin *= 4
        if not level.selective and (beam.tally[DROPPED] or not finished):
            beam.tally[DROPPED] = 1
            break
        if beam.tally[WORK] > pause:
            return number + 1
    return len(level.states)


def least_gain(run: Pass, level: Level, parent: Parent) -> int:
    """Roughly what a load must take off the score, for the rest to fit."""
    if run.cost_kind != NO_COST or run.move_rate:
        return ANY
    price = parent.price / run.station_price if run.station_price else 0.0
    left = (1 - run.price_share) * parent.room / run.capacity + run.price_share * price
    return max(ANY, int((left - (run.stations - level.station)) * SCALE) - 64)


def gain_to_enter(run: Pass, level: Level, beam: Beam, parent: Parent) -> int:
    """What a selective walk must gain to beat the worst child of a full beam."""
    if not level.selective or beam.tally[KEPT] < len(beam.heap) or run.cost_kind == EVENNESS:
        return ANY
    score = level.scores[parent.number] + run.move_rate * parent.leaving + URGENT * parent.urgent
    return int(score - beam.heap_score[0]) + 1


def walk(
    graph: Graph, run: Pass, level: Level, desk: Desk, beam: Beam, parent: Parent, menu: Menu, need: int
) -> tuple[int, bool]:
    """Offer each load that gains `need`, once. Returns the children, and whether the budget sufficed."""
    width = (run.capacity >> menu.shift) + 1
    depth = entry = option = gained = children = 0
    end = beam.tally[WORK] + level.budget
    # A load must leave less than `bar` free. With room for a task or last piece that it passed over, it is
    # not maximal: moving that here from later stations keeps any plan valid and no dearer.
    free, bar, moved = run.capacity, menu.slack + 1, level.moves[parent.number]
    while True:
        beam.tally[WORK] += 12
        if (
            moved <= most_moves(run, beam)
            and gained + desk.table[entry * width + (free >> menu.shift)] >= need
        ):
            if entry == menu.entries:
                beam.tally[WORK] += int(free < bar) * (
                    12 * depth + 2 * (len(run.residents) + len(run.pinned))
                )
                if free < bar and offer(graph, run, level, desk, beam, parent, depth, free):
                    children += 1
                    need = max(need, gain_to_enter(run, level, beam, parent))
            else:
                task = desk.task[entry]
                available = not desk.waiting[task]
                if available and not has_rival(graph, desk, task):
                    while option < desk.start[entry + 1]:
                        left = free - graph.size[desk.step[option]]
                        cell = desk.then[option] * width + (left >> menu.shift)
                        if left >= 0 and gained + desk.gain[option] + desk.table[cell] >= need:
                            break
                        option += 1
                    if option < desk.start[entry + 1]:
                        step = desk.step[option]
                        trail, desk.chosen[depth] = desk.trail[depth], option
                        trail[0], trail[1], trail[2] = entry, bar, moved
                        depth, free, gained = depth + 1, free - graph.size[step], gained + desk.gain[option]
                        moved += graph.moved[step] * int(run.home[task] >= level.station)
                        mark(graph, desk, step, 1)
                        entry = desk.then[option]
                        option = desk.start[entry]
                        continue
                if desk.charge[entry] >= 0 and not (available and desk.shortest[entry] == 0):
                    bar = min(bar, desk.shortest[entry]) if available else bar
                    moved += desk.charge[entry]
                    entry = desk.jump[entry]
                    option = desk.start[entry]
                    continue
        if not depth:
            return children, True
        if beam.tally[WORK] > end or (not level.selective and beam.tally[DROPPED]):
            for taken in desk.chosen[:depth]:
                mark(graph, desk, desk.step[taken], -1)
            return children, False
        depth -= 1
        trail, option = desk.trail[depth], desk.chosen[depth]
        entry, bar, moved = trail[0], trail[1], trail[2]
        free, gained = free + graph.size[desk.step[option]], gained - desk.gain[option]
        mark(graph, desk, desk.step[option], -1)
        option += 1


def has_rival(graph: Graph, desk: Desk, task: int) -> bool:
    found = False
    for arc in range(graph.rivals.start[task], graph.rivals.start[task + 1]):
        found |= desk.here[graph.rivals.items[arc]]
    return found


def mark(graph: Graph, desk: Desk, step: int, sign: int) -> None:
    """Take a step (1), or take it back (-1)."""
    task = graph.task[step]
    desk.here[task] = sign > 0
    if graph.target[step] == DONE:
        for arc in range(graph.after.start[task], graph.after.start[task + 1]):
            desk.waiting[graph.after.items[arc]] -= sign
