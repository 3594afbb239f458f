"""Goes through the operators that the next station may have.

A walk builds loads in the times of one operator, the *lead*. If the station has more workers, each load is
then offered with those who can join the lead. Every crew has a member who is the slowest at its load, so an
exhaustive walk lets only those join who are no slower than the lead. A selective one tries a single crew.
"""

from tdalbpc.search.kernel.arrays import DROPPED, WORK, Beam, Level, Parent, Pass, Workspace
from tdalbpc.search.kernel.operators import BUDGET, PRICE, RANK_SCALE, price_of_node, price_rest

MOVE_WORTH = 1e6  # in a selective walk's choice of a crew, above any price
CREW_WORK = 4  # counted for each item and group, to offer a load with one crew


def follows_crew(run: Pass, level: Level) -> bool:
    """More than the lead's time limits a load: there are others at the station, or models' peaks."""
    return bool(run.operators.active and (level.next.workers > 1 or run.operators.rooms.shape[1] > 2))


def take_lead(run: Pass, level: Level, work: Workspace, number: int, group: int) -> None:
    work.staff.crew[0] = group
    work.staff.free[group] -= 1
    rest, own = price_rest(run, level, work, number), work.staff.rest
    own[PRICE], own[BUDGET], own[RANK_SCALE] = rest.price, rest.budget, rest.scale


def size_for_lead(run: Pass, level: Level, work: Workspace, step: int) -> int:
    """Too large for the station, if they cannot do it."""
    use, lead = run.operators.use, work.staff.crew[0]
    return int(level.next.capacity + 1 if use[step, use.shape[1] - 1, lead] else use[step, 0, lead])


def moves_of_crew(run: Pass, work: Workspace, parent: Parent, workers: int) -> int:
    """Those of its first so many members."""
    moves = 0
    for group in work.staff.crew[: workers * run.operators.active]:
        moves += int(is_move(run, parent, group))
    return moves


def is_move(run: Pass, parent: Parent, group: int) -> bool:
    return bool(run.operators.home[group] > 0 and run.operators.home[group] != parent.site.old)


def add_own_uses(run: Pass, work: Workspace, step: int, sign: int) -> None:
    for capacity in range(len(work.staff.used)):
        used, use = work.staff.used[capacity], run.operators.use[step, capacity]
        for group in range(len(used)):
            used[group] += sign * use[group]


def has_room(run: Pass, level: Level, work: Workspace, group: int, step: int) -> bool:
    """An operator can do the load and this step, or the load alone for a step of -1."""
    fits = True
    for capacity in range(len(work.staff.used)):
        more = run.operators.use[step, capacity, group] if step >= 0 else 0
        fits &= work.staff.used[capacity, group] + more <= run.operators.rooms[level.next.workers, capacity]
    return fits


def some_crew_has_room(run: Pass, level: Level, work: Workspace, step: int) -> bool:
    missing = level.next.workers - 1
    for group in work.staff.order:
        if missing <= 0:
            break
        missing -= work.staff.free[group] * int(has_room(run, level, work, group, step))
    return missing <= 0 and has_room(run, level, work, work.staff.crew[0], step)


def crew_has_room(run: Pass, level: Level, work: Workspace, step: int) -> bool:
    fits = True
    for group in work.staff.crew[: level.next.workers]:
        fits &= has_room(run, level, work, group, step)
    return fits


def weigh_groups(run: Pass, level: Level, work: Workspace, number: int) -> None:
    """Each is worth its price, and what the items for which it is the cheapest would cost more without it."""
    staff, most = work.staff, work.staff.price[work.staff.order[0]]
    for group in range(len(staff.worth)):
        staff.worth[group] = staff.price[group]
    for item in range(len(work.here)):
        group, node = staff.cheapest[item], level.states[number, item]
        staff.worth[group] -= price_of_node(run, work, item, node, most)
        staff.free[group] -= 1
        staff.worth[group] += price_of_node(run, work, item, node, most)
        staff.free[group] += 1


def first_crew(run: Pass, level: Level, work: Workspace, parent: Parent) -> bool:
    """Complete the crew for the load in hand. False if too few can join the lead."""
    staff, others, count = work.staff, level.next.workers - 1, 0
    if not (run.operators.active and others):
        return True
    for group in staff.order:
        may_join = level.effort.selective or staff.used[0, group] <= staff.used[0, staff.crew[0]]
        if staff.free[group] and may_join and has_room(run, level, work, group, -1):
            for _ in range(min(staff.free[group], others)):
                staff.eligible[count], count = group, count + 1
    staff.eligible[count] = -1
    if count < others:
        return False
    for at in range(others):
        staff.places[at] = at
        if level.effort.selective:
            bring_cheapest_to(run, work, parent, at, count)
    take_others(level, work, 1)
    return True


def bring_cheapest_to(run: Pass, work: Workspace, parent: Parent, place: int, count: int) -> None:
    eligible, least = work.staff.eligible, -1.0
    for at in range(place, count):
        worth = work.staff.worth[eligible[at]] + MOVE_WORTH * is_move(run, parent, eligible[at])
        if at == place or worth < least:
            eligible[place], eligible[at], least = eligible[at], eligible[place], worth


def next_crew(run: Pass, level: Level, work: Workspace, beam: Beam, end: int) -> bool:
    """Go on to the next choice among the eligible, of whom those of one group stand together.

    If the counted work passes `end` first, some children are lost.
    """
    staff, others = work.staff, level.next.workers - 1
    if not (run.operators.active and others):
        return False
    take_others(level, work, -1)
    beam.counters[WORK] += CREW_WORK * (len(work.here) + len(staff.free))
    if level.effort.selective or beam.counters[DROPPED]:
        return False
    count = 0
    while staff.eligible[count] >= 0:
        count += 1
    for member in range(others - 1, -1, -1):
        place = staff.places[member]
        while staff.eligible[place] == staff.crew[member + 1]:
            place += 1
        if place + others - member <= count:
            if beam.counters[WORK] > end:
                beam.counters[DROPPED] = 1
                return False
            for later in range(member, others):
                staff.places[later] = place + later - member
            take_others(level, work, 1)
            return True
    return False


def take_others(level: Level, work: Workspace, sign: int) -> None:
    """Take those at `places` into the crew (1), or free them again (-1)."""
    staff = work.staff
    for member in range(1, level.next.workers):
        staff.crew[member] = staff.eligible[staff.places[member - 1]]
        staff.free[staff.crew[member]] -= sign
