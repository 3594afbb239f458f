"""Goes through the sites that a state's next station may have.

A state's *progress* is one number for the last declared station used, the last old one continued, and the new
stations opened where those are limited. On a line with no such stations it is 0, and there is one site.
"""

from tdalbpc.search.kernel.arrays import (
    DONE,
    UNLIMITED,
    Beam,
    Graph,
    Level,
    NextSite,
    Parent,
    Pass,
    Workspace,
)
from tdalbpc.search.kernel.moves import home_of, most_moves


def unpack(run: Pass, progress: int) -> tuple[int, int, int]:
    """The new stations, the declared one and the old one."""
    rows, columns = run.floor.sites.shape
    return progress // (rows * columns), progress // columns % rows, progress % columns


def list_sites(graph: Graph, run: Pass, level: Level, work: Workspace, beam: Beam, number: int) -> int:
    """Write the declared and the old station of each into `work.sites`, and return how many there are."""
    floor, count = run.floor, 0
    if not floor.active:
        return 1
    opened, declared, before = unpack(run, level.progress[number])
    last_declared, last_old = deadlines(graph, run, level, work, number)
    old, moves, closed = 0, level.moves[number], 0
    # The old stations that are skipped close, and all their tasks move.
    while old <= last_old and moves <= most_moves(run, beam) and closed <= level.effort.most_closed:
        own = 0
        while own <= last_declared:
            if floor.sites[own, old] and (
                not has_twin(run, declared, own, old) if own else opened < floor.most_new
            ):
                work.sites[count, 0], work.sites[count, 1] = own, old
                count += 1
            own = max(own, declared) + 1
        moves, closed = moves + work.at_home[old], closed + int(work.at_home[old] > 0)
        old = max(old, before) + 1
    return count


def deadlines(graph: Graph, run: Pass, level: Level, work: Workspace, number: int) -> tuple[int, int]:
    """The last declared and old stations that some item cannot wait beyond. It also fills `work.at_home`."""
    declared, old = run.floor.sites.shape[0] - 1, run.floor.sites.shape[1] - 1
    for at in range(len(work.at_home)):
        work.at_home[at] = 0
    for item in range(len(work.here)):
        node = level.states[number, item]
        if node != DONE:
            declared, old = min(declared, run.floor.due[item]), min(old, graph.last_old[node])
            work.at_home[home_of(run, level, number, item)] += run.moves.tasks[item]
    work.at_home[0] = 0
    return declared, old


def has_twin(run: Pass, last: int, declared: int, old: int) -> bool:
    """An earlier station that is still free takes the same items, and leaves more for the rest."""
    twin = run.floor.twin[declared]
    return bool(twin >= 0 and (twin > last or not twin) and run.floor.sites[twin, old])


def site_at(run: Pass, level: Level, work: Workspace, number: int, index: int) -> NextSite:
    floor, station = run.floor, level.stations[number]
    rows, columns = floor.sites.shape
    opened, last, before = unpack(run, level.progress[number])
    declared, old = work.sites[index, 0], work.sites[index, 1]
    opened += int(not declared and floor.most_new < UNLIMITED)
    progress = (opened * rows + max(last, declared)) * columns + max(before, old)
    later = min(floor.later[max(last, declared)] + floor.most_new - opened, run.size.stations - station)
    score = floor.declared_rate * (floor.later[last] - floor.later[declared]) if declared else floor.new_rate
    if columns == 1:  # with no old stations, homes go by number
        return NextSite(declared, station, station - 1, station, later, progress, score)
    return NextSite(declared, old, before, max(before, old), later, progress, score)


def needs_no_such_site(
    graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, depth: int
) -> bool:
    """The load may not be empty, or would do as well at a site that leaves more for the rest."""
    floor, declared = run.floor, parent.site.declared
    old = parent.site.old if floor.sites.shape[1] > 1 else 0
    if not depth and not floor.may_be_empty:
        return True
    keeps_any = False
    for option in work.chosen[:depth]:
        keeps_any |= graph.old[work.step[option]] > 0
    for group in work.staff.crew[: level.next.workers * run.operators.active]:
        keeps_any |= run.operators.home[group] == old
    if old and not keeps_any and floor.sites[declared, 0]:
        return True
    last = unpack(run, level.progress[parent.number])[1]
    other = 0 if floor.new_is_free else last + 1
    while other < declared:
        takes_all = floor.sites[other, old]
        for option in work.chosen[:depth]:
            takes_all &= floor.allows[other, graph.item[work.step[option]]]
        if takes_all:
            return True
        other = max(other, last) + 1
    return False


def adds_no_candidate(run: Pass, level: Level, work: Workspace, parent: Parent, entries: int) -> bool:
    """The first site that is free takes all the candidates too, so every load here would be dropped."""
    floor, old = run.floor, parent.site.old if run.floor.sites.shape[1] > 1 else 0
    first = 0 if floor.new_is_free else unpack(run, level.progress[parent.number])[1] + 1
    takes_all = first < parent.site.declared and floor.sites[first, old]
    for entry in range(entries if takes_all else 0):
        takes_all &= floor.allows[first, work.item[entry]]
    return bool(takes_all)
