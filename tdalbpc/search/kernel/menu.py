"""The steps that one state might take at the next station, and the most that they can gain."""

from tdalbpc.search.kernel.arrays import SCALE, Desk, Graph, Level, Parent, Pass
from tdalbpc.search.kernel.knapsack import MOST, copy, improve
from tdalbpc.search.steps import DONE

DEAD = -MOST  # in the table: no load from here is full enough
ANY = DEAD // 2  # a gain that every live entry reaches
URGENT = 2 * SCALE  # draws a selective walk to the steps that cannot wait
CELLS = 2**18  # times are rounded until the table has no more than this


def is_urgent(graph: Graph, run: Pass, task: int, node: int, station: int) -> bool:
    return bool(run.due[task] <= station or graph.closes[node] <= station)


def survey(graph: Graph, run: Pass, level: Level, desk: Desk, number: int) -> Parent:
    """Sum up a state, and count what each task waits for."""
    room = price = key = unfinished = urgent = leaving = 0
    for task in range(len(desk.waiting)):
        desk.waiting[task], desk.here[task] = 0, False
    for task in range(len(desk.waiting)):
        node = level.states[number, task]
        if node != DONE:
            room += graph.room[node]
            price += graph.price[node]
            key ^= graph.key[node]
            unfinished += 1
            urgent += int(is_urgent(graph, run, task, node, level.station))
            leaving += int(node == task + 1 and run.home[task] == level.station)
            for arc in range(graph.after.start[task], graph.after.start[task + 1]):
                desk.waiting[graph.after.items[arc]] += 1
    return Parent(number, room, price, key, unfinished, urgent, leaving)


def draw_up(graph: Graph, run: Pass, level: Level, desk: Desk, number: int) -> int:
    """List the tasks that can reach this station, and return how many.

    Each stands after all of its predecessors, and under the last of them, as in a table of contents. A load
    that does not finish a task can therefore jump over all that stands under it.
    """
    top = count = options = 0
    for task in run.order[::-1]:
        desk.pending[task], desk.head[task] = desk.waiting[task], 0
        if not desk.waiting[task] and level.states[number, task] != DONE:
            desk.stack[top, 0], desk.stack[top, 1] = task, -1
            top += 1
    while top and (count < run.entries or not level.selective or graph.tied[desk.stack[top - 1, 0]]):
        top -= 1
        task, above = desk.stack[top, 0], desk.stack[top, 1]
        node, shortest = level.states[number, task], run.capacity + 1
        desk.start[count] = options
        for step in range(graph.step_start[node], graph.step_start[node + 1]):
            finishes = graph.target[step] == DONE
            if (
                desk.head[task] + graph.size[step] <= run.capacity
                and graph.first[step] <= level.station <= graph.last[step]
                and (finishes or run.due[task] > level.station)
            ):
                desk.step[options] = step
                options += 1
                shortest = min(shortest, graph.size[step]) if finishes else shortest
        if options == desk.start[count]:
            continue
        home = run.home[task] if node == task + 1 else 0
        desk.task[count], desk.above[count], desk.finish[count] = task, above, shortest
        eager = graph.tied[task] or (graph.eager[task] and home <= level.station)
        desk.shortest[count] = shortest if eager else run.capacity + 1
        urgent = is_urgent(graph, run, task, node, level.station)
        desk.charge[count] = -1 if urgent else int(home == level.station)
        count += 1
        for arc in range(graph.after.start[task], graph.after.start[task + 1]):
            other = graph.after.items[arc]
            desk.head[other] = max(desk.head[other], desk.head[task] + shortest)
            desk.pending[other] -= 1
            if not desk.pending[other]:
                desk.stack[top, 0], desk.stack[top, 1] = other, count - 1
                top += 1
    desk.start[count] = options
    for entry in range(count - 1, -1, -1):
        jump = entry + 1
        while jump < count and desk.above[jump] == entry:
            jump = desk.jump[jump]
        desk.jump[entry] = jump
        for option in range(desk.start[entry], desk.start[entry + 1]):
            desk.then[option] = entry + 1 if graph.target[desk.step[option]] == DONE else jump
    return count


def score_gain(graph: Graph, run: Pass, level: Level, number: int, step: int) -> int:
    task = graph.task[step]
    refund = level.states[number, task] == task + 1 and 0 < run.home[task] <= level.station
    return int(run.gain[step] + run.move_rate * int(refund))


def gain_score(graph: Graph, run: Pass, level: Level, desk: Desk, parent: Parent, count: int) -> None:
    """Let each option gain what it takes off the score."""
    for entry in range(count):
        for option in range(desk.start[entry], desk.start[entry + 1]):
            gain = score_gain(graph, run, level, parent.number, desk.step[option])
            desk.gain[option] = gain + URGENT * int(desk.charge[entry] < 0)


def gain_value(graph: Graph, run: Pass, level: Level, desk: Desk, parent: Parent, count: int) -> int:
    """Let each option gain the price, or else the time, that it disposes of. Returns what a load must gain.

    The later stations hold only so much. Gains are rounded up, so no load that leaves little enough is lost.
    """
    value = graph.price if run.station_price else graph.room
    station = run.station_price or run.capacity
    unit = station // SCALE + 1
    left = parent.price if run.station_price else parent.room
    excess = left - min(run.stations - level.station, left // station + 1) * station
    for option in range(desk.start[count]):
        step = desk.step[option]
        node = level.states[parent.number, graph.task[step]]
        desk.gain[option] = -((value[graph.target[step]] - value[node]) // unit) if excess > 0 else 0
    return int(max(excess, 0) // unit)


def coarseness(capacity: int, rows: int) -> int:
    shift = 0
    while capacity >> shift > CELLS // rows:
        shift += 1
    return shift


def tabulate(graph: Graph, run: Pass, desk: Desk, count: int, slack: int) -> int:
    """Fill the table with the most that a load can gain, by entry of the menu and by free time.

    It is a knapsack over the menu's tree, in which a load must leave at most `slack` free. That ignores the
    other precedences and the rules, so it is an upper bound. Returns the bits of time that it rounds away.
    """
    shift = coarseness(run.capacity, count + 1)
    width = (run.capacity >> shift) + 1
    for entry in range(count):
        above = desk.above[entry]
        desk.reach[entry] = width if above < 0 else desk.reach[above] - (desk.finish[above] >> shift)
    last = desk.table[count * width : (count + 1) * width]
    for cell in range(width):
        last[cell] = 0 if cell <= slack >> shift else DEAD
    for entry in range(count - 1, -1, -1):
        row = desk.table[entry * width : entry * width + desk.reach[entry]]
        copy(row, desk.table[desk.jump[entry] * width :])
        for option in range(desk.start[entry], desk.start[entry + 1]):
            size, source = graph.size[desk.step[option]], desk.table[desk.then[option] * width :]
            improve(row[size >> shift :], source, desk.gain[option])
            if slack < run.capacity and size & ((1 << shift) - 1):  # it may end in either of two cells
                improve(row[(size >> shift) + 1 :], source, desk.gain[option])
    return shift
