"""Counts the moves of a load, and bounds those that must still follow.

A task counts as moved when it is placed away from its home, or when that home has been passed without it.
Beyond those, two things force moves on the untouched items of the old stations to come:

- An old station that cannot hold them all loses some. The fewest leave if the smallest stay.
- If more old stations are left than stations may follow, some of them close, and lose the rest too. At best,
  these are the ones that keep the fewest.

No item counts at two old stations, so the moves add up.
"""

from tdalbpc.search.kernel.arrays import MOVES, Beam, Graph, Level, Parent, Pass, Workspace


def most_moves(run: Pass, beam: Beam) -> float:
    return float(min(run.moves.most, beam.limit[0] - 1) if run.scoring.cost_kind == MOVES else run.moves.most)


def home_of(run: Pass, level: Level, number: int, item: int) -> int:
    """0 once the item has been started, since its moves are then counted."""
    return int(run.moves.home[item]) if run.moves.active and level.states[number, item] == item + 1 else 0


def moves_charged(run: Pass, level: Level, parent: Parent, item: int) -> int:
    """The moves counted when the item's home went by, which its first step replaces with the true count."""
    has_passed = 0 < home_of(run, level, parent.number, item) <= parent.site.passed
    return int(run.moves.tasks[item]) if has_passed else 0


def count_at_home(run: Pass, level: Level, work: Workspace, number: int, old: int, with_load: bool) -> None:
    """How many untouched items of an old station can stay, and how many cannot."""
    free, staying, leaving = run.size.capacity * run.size.most_workers, 0, 0
    for at in range(run.moves.at_home.start[old], run.moves.at_home.start[old + 1]):
        item = run.moves.at_home.values[at]
        if level.states[number, item] == item + 1 and not (with_load and work.here[item]):
            free -= run.moves.least_load[item]
            staying, leaving = staying + int(free >= 0), leaving + int(free < 0)
    work.staying[old], work.leaving[old] = staying, leaving


def forced_moves(work: Workspace, passed: int, stations: int) -> tuple[int, int]:
    """Those after old station `passed` if so many stations follow, and the most that a closing one keeps."""
    forced = kept = 0
    for old in range(passed + 1, len(work.staying)):
        forced += work.leaving[old]
    closing = len(work.staying) - 1 - passed - stations
    while closing > 0:
        for old in range(passed + 1, len(work.staying)):
            closing -= int(work.staying[old] == kept)
        if closing > 0:  # each of those that must still close keeps at least one more
            forced, kept = forced + closing, kept + 1
    return int(forced), kept


def forced_after_load(
    graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, depth: int
) -> int:
    if not recount_homes(graph, run, level, work, parent, depth, True):
        return parent.forced
    forced = forced_moves(work, parent.site.passed, min(parent.later, parent.site.later))[0]
    recount_homes(graph, run, level, work, parent, depth, False)
    return forced


def recount_homes(
    graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, depth: int, with_load: bool
) -> bool:
    """At the later old stations from which the load takes an item. False if there is none."""
    found = False
    for option in work.chosen[:depth]:
        home = home_of(run, level, parent.number, graph.item[work.step[option]])
        if home > parent.site.passed:
            count_at_home(run, level, work, parent.number, home, with_load)
            found = True
    return found


def moves_of_step(graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, step: int) -> int:
    """The least that a step adds to the moves made and forced. `take_back` undoes its count.

    Taking an item from a later old station can spare a forced move there: first those of the items that it
    cannot hold, and again once it keeps so few that it may be one of those that close.
    """
    home = home_of(run, level, parent.number, graph.item[step])
    if not home:
        return 0
    if home <= parent.site.passed:
        return int(graph.moved[step]) * int(home == parent.site.old)
    beyond = work.taken[home] - work.leaving[home]
    work.taken[home] += 1
    return int(graph.moved[step]) - int(beyond < 0 or beyond >= work.staying[home] - parent.most_kept)


def take_back(graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, step: int) -> None:
    home = home_of(run, level, parent.number, graph.item[step])
    if home > parent.site.passed:
        work.taken[home] -= 1
