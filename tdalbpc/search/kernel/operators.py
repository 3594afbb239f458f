"""Prices the time of a state's free operators, which bounds what they can do and ranks its children.

Give each operator a price for a cycle of their time, and each tick of an item the least that it would cost
with any of them. A station's work then costs no more than the prices of its operators: each of a crew of w
does all of it within w cycles, so the mean of what it costs with each is at most the sum of their prices. If
k workers may follow, the work that is left must therefore cost no more than the k dearest who are free.

That holds for any prices. With equal ones, it counts each task at its least time among those who are left.
Better ones are dear for those whom too many items want, and a few rounds of adjusting find them.

Where a pass has `LoadPrices`, a state must meet those too, and they then take the place of the prices of
time. An operator's price is that of their dearest load that holds no finished item.
"""

from tdalbpc.search.kernel.arrays import (
    DONE,
    ITEMS_PER_WORD,
    SCALE,
    WORK,
    Beam,
    Graph,
    Level,
    Parent,
    Pass,
    Rest,
    Workspace,
)

UNABLE = 1e30  # the rate of one who cannot do an item
# A budget is widened by far more than the rounding of the sums that it is compared with.
TOLERANCE, LEAST_BUDGET = 1e-9, 1e-12
FIRST_STEP, STEP_DECAY = 0.3, 0.7  # the most by which a round changes a price, and that after a worse round
PRICE, BUDGET, RANK_SCALE, CLIPPED = range(4)  # the entries of `Staff.rest`


def price_operators(run: Pass, level: Level, work: Workspace, beam: Beam, number: int) -> bool:
    """Fill `work.staff` for a state. False if its free operators cannot do the work that is left."""
    groups = list_free(run, level, work, number)
    if not (groups and price_time(run, level, work, beam, number, groups)):
        return False
    return not len(run.operators.by_loads.by_item) or price_by_loads(run, level, work, beam, number, groups)


def price_time(run: Pass, level: Level, work: Workspace, beam: Beam, number: int, groups: int) -> bool:
    staff, workers = work.staff, level.next.workers + level.next.later
    best, step = -1.0, FIRST_STEP
    for turn in range(run.operators.rounds + 1):
        is_last = turn == run.operators.rounds  # it goes back to the best prices
        for group in staff.order[: groups * is_last]:
            staff.price[group] = staff.best_price[group]
        sort_by_price(work, groups, workers)
        beam.counters[WORK] += (groups + 8) * (len(work.here) // 2 + 8)
        share = share_out(run, level, work, number, groups) / budget_of(work, workers)
        if share > 1 or is_last:
            return share <= 1
        step *= 1.0 if share > best else STEP_DECAY
        for group in staff.order[:groups]:
            if share > best:
                staff.best_price[group] = staff.price[group]
            excess = staff.load[group] / (staff.free[group] * max(share, TOLERANCE)) - 1
            staff.price[group] *= 1 + step * min(excess, 1.0)
        best = max(best, share)
    return False


def price_by_loads(run: Pass, level: Level, work: Workspace, beam: Beam, number: int, groups: int) -> bool:
    staff, prices, workers = work.staff, run.operators.by_loads, level.next.workers + level.next.later
    for group in staff.order[:groups]:
        at, finished = -1, 1
        while finished:
            at, finished = at + 1, 0
            for word in range(staff.done.shape[1]):
                finished |= prices.loads[group, at, word] & staff.done[0, word]
        staff.price[group] = prices.worth[group, at]
        beam.counters[WORK] += 2 * at
    sort_by_price(work, groups, workers)
    total = 0
    for item in range(len(work.here)):
        total += prices.by_item[item] * int(level.states[number, item] != DONE)
    return bool(total <= budget_of(work, workers))


def list_free(run: Pass, level: Level, work: Workspace, number: int) -> int:
    """Returns how many groups have anyone free."""
    staff, items = work.staff, len(work.here)
    first, last = 0, len(staff.order)
    for group in range(len(staff.order)):
        staff.free[group] = level.states[number, items + group]
        staff.price[group] = staff.best_price[group] = run.operators.price[group]
        if staff.free[group]:
            staff.order[first], first = group, first + 1
        else:
            staff.order[last - 1], last = group, last - 1
    for word in range(staff.done.shape[1]):
        staff.done[0, word] = 0
    for item in range(items):
        staff.done[0, item // ITEMS_PER_WORD] |= (
            int(level.states[number, item] == DONE) << item % ITEMS_PER_WORD
        )
    return first


def sort_by_price(work: Workspace, groups: int, workers: int) -> None:
    """Only the dearest so many `workers` count in the budget, so the rest are raised to their least."""
    order, price = work.staff.order, work.staff.price
    for count in range(1, groups):
        group, at = order[count], count
        while at and price[order[at - 1]] < price[group]:
            order[at], at = order[at - 1], at - 1
        order[at] = group
    for at in range(1, groups):
        workers -= work.staff.free[order[at - 1]]
        if workers <= 0:
            price[order[at]] = price[order[at - 1]]


def budget_of(work: Workspace, workers: int) -> float:
    """The prices of the dearest so many who are free."""
    budget = 0.0
    for group in work.staff.order:
        count = min(workers, work.staff.free[group])
        budget, workers = budget + count * work.staff.price[group], workers - count
    return float(budget * (1 + TOLERANCE) + LEAST_BUDGET)


def share_out(run: Pass, level: Level, work: Workspace, number: int, groups: int) -> float:
    """Give each item to the group that is cheapest for it, and return the price of all."""
    staff, total = work.staff, 0.0
    least, cheapest = staff.least, staff.cheapest
    for item in range(len(least)):
        least[item], cheapest[item] = UNABLE, staff.order[0]
    for group in staff.order[:groups]:
        rate, price, staff.load[group] = run.operators.rate[group], staff.price[group], 0.0
        for item in range(len(least)):
            own = price * rate[item]
            cheapest[item] = group if own < least[item] else cheapest[item]
            least[item] = min(own, least[item])
    for item in range(len(least)):
        ticks = run.operators.ticks[level.states[number, item]]
        total += ticks * least[item]
        staff.load[cheapest[item]] += ticks * run.operators.rate[cheapest[item], item]
    return total


def price_of_node(run: Pass, work: Workspace, item: int, node: int, budget: float) -> float:
    """With those who are free beside the crew. One that alone is over the budget needs to be no dearer."""
    if len(run.operators.by_loads.by_item):  # an item that can be divided has no price
        return float(min(run.operators.by_loads.by_item[item], 2 * budget))
    staff, least = work.staff, work.staff.least[item]
    if not staff.free[staff.cheapest[item]]:
        least = UNABLE
        for group in staff.order:
            if staff.free[group]:
                least = min(least, staff.price[group] * run.operators.rate[group, item])
    return float(min(least * run.operators.ticks[node], 2 * budget))


def price_of_step(
    graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, step: int, budget: float
) -> float:
    """What it takes off the price of the rest."""
    item = graph.item[step]
    price = price_of_node(run, work, item, level.states[parent.number, item], budget)
    if graph.target[step] != DONE:
        price -= price_of_node(run, work, item, graph.target[step], budget)
    return price


def price_rest(run: Pass, level: Level, work: Workspace, number: int) -> Rest:
    """A rank counts the workers that the rest needs, in stations of the largest size."""
    budget, price, free = budget_of(work, level.next.later), 0.0, 0
    for item in range(len(work.here)):
        if level.states[number, item] != DONE:
            price += price_of_node(run, work, item, level.states[number, item], budget)
    for count in work.staff.free:
        free += count
    workers = min(free, level.next.later) / run.size.most_workers
    return Rest(price, budget, run.operators.weight * SCALE * workers / budget)


def rank_of_rest(graph: Graph, run: Pass, level: Level, work: Workspace, parent: Parent, depth: int) -> float:
    """What the work after this load adds to the child's rank. It is negative if that work cannot be done."""
    own = work.staff.rest
    rest = Rest(own[PRICE], own[BUDGET], own[RANK_SCALE])
    if level.next.workers > 1:
        rest = price_rest(run, level, work, parent.number)
    left = rest.price
    for option in work.chosen[:depth]:
        left -= price_of_step(graph, run, level, work, parent, work.step[option], rest.budget)
    return max(left, 0.0) * rest.scale if left <= rest.budget else -1.0
