"""What each option gains, and a table of the most that the rest of a load can still gain."""

from tdalbpc.search.kernel.arrays import SCALE, Graph, Level, Parent, Pass, Workspace
from tdalbpc.search.kernel.knapsack import MOST, copy, improve
from tdalbpc.search.kernel.moves import home_of, moves_charged
from tdalbpc.search.kernel.operators import BUDGET, CLIPPED, PRICE, RANK_SCALE, price_of_step

DEAD = -MOST  # in the table: no load from here is full enough
ANY = DEAD // 2  # a gain that every live cell reaches
URGENT = 2 * SCALE  # draws a selective walk to the steps that cannot wait
PRICED_REST = MOST // 4  # in an exhaustive walk with operators: the gain of all the work that is left


def score_gain(graph: Graph, run: Pass, level: Level, parent: Parent, step: int) -> int:
    return int(
        run.scoring.gain[step] + run.scoring.move_rate * moves_charged(run, level, parent, graph.item[step])
    )


def gain_by_score(graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, count: int) -> None:
    """Let each option gain what it takes off the rank."""
    rest = work.staff.rest
    rest[CLIPPED] = 0
    for entry in range(count):
        home, bonus = home_of(run, level, parent.number, work.item[entry]), URGENT * work.urgent[entry]
        if home > parent.site.passed and (work.leaving[home] or work.staying[home] <= parent.most_kept):
            bonus += run.scoring.move_rate  # it may spare a forced move
        clipped = 0.0
        for option in range(work.start[entry], work.start[entry + 1]):
            step = work.step[option]
            work.gain[option] = score_gain(graph, run, level, parent, step) + bonus
            if run.operators.active:  # an item that nobody else can do would gain more than the table holds
                gain = rest[RANK_SCALE] * price_of_step(graph, run, level, work, parent, step, rest[BUDGET])
                work.gain[option] += int(min(gain, URGENT)) + 1
                clipped = max(clipped, gain - URGENT)
        rest[CLIPPED] += clipped


def gain_by_operators(
    graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, count: int
) -> int:
    """As `gain_by_value`, at the prices of the operators who are free beside the lead."""
    price, budget = work.staff.rest[PRICE], work.staff.rest[BUDGET]
    scale = PRICED_REST / price if price > budget else 0.0
    for option in range(work.start[count]):
        gain = scale * price_of_step(graph, run, level, work, parent, work.step[option], budget)
        work.gain[option] = int(max(gain, -PRICED_REST)) + 1
    return int((price - budget) * scale)


def value_unit(run: Pass) -> int:
    """The price, or else the time, that one of `gain_by_value`'s gains stands for."""
    return int((run.size.station_price or run.size.capacity) * run.size.most_workers // SCALE + 1)


def gain_by_value(graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, count: int) -> int:
    """Let each option gain the price, or else the time, that it disposes of. Returns what a load must gain.

    The later workers hold only so much. Gains are rounded up, so no load that leaves little enough is lost.
    """
    value = graph.price if run.size.station_price else graph.load_left
    worker = run.size.station_price or run.size.capacity
    unit = value_unit(run)
    left = parent.price if run.size.station_price else parent.load_left
    excess = left - min(parent.later, left // worker + 1) * worker
    counts = excess > 0 or run.walk.gains_are_loads
    for option in range(work.start[count]):
        step = work.step[option]
        node = level.states[parent.number, graph.item[step]]
        work.gain[option] = -((value[graph.target[step]] - value[node]) // unit) if counts else 0
    return int(max(excess, 0) // unit)


def tabulate(graph: Graph, level: Level, work: Workspace, count: int, slack: int, cells: int) -> int:
    """Fill the table with the most that a load can gain, by entry and by free time.

    It is a knapsack over the tree of candidates, in which a load must leave at most `slack` free. That
    ignores the other precedences and capacities, so it is an upper bound. Row `count` ends a load, and the
    next is the dead end. Returns the bits of time that are rounded away.
    """
    shift = 0
    while level.next.capacity >> shift > cells // (count + 2):
        shift += 1
    width = (level.next.capacity >> shift) + 1
    for entry in range(count):
        above = work.above[entry]
        work.reach[entry] = width if above < 0 else work.reach[above] - (work.opening[above] >> shift)
    ends = work.table[count * width : (count + 2) * width]
    for cell in range(2 * width):
        ends[cell] = 0 if cell <= slack >> shift else DEAD
    for entry in range(count - 1, -1, -1):
        row = work.table[entry * width : entry * width + work.reach[entry]]
        copy(row, work.table[work.jump[entry] * width :])
        for option in range(work.start[entry], work.start[entry + 1]):
            size, source = work.size[work.step[option]], work.table[work.then[option] * width :]
            improve(row[size >> shift :], source, work.gain[option])
            if slack < level.next.capacity and size & ((1 << shift) - 1):  # it may end in either of two cells
                improve(row[(size >> shift) + 1 :], source, work.gain[option])
    return shift
