"""Jackson's rule, derived for lines with divisions and plant rules.

Task i is *better* than task j if it is at least as long, and all that follows j also follows i. Suppose that
a load holds j whole, while i is available and would fit in j's place. Swapping the two keeps any plan valid:
j's successors come no earlier than i's old station, and that station gets no fuller. This needs i to be in
one piece wherever it is done, and neither task to be named by a rule or an old plan. No penalty changes.

Each swap, like each step towards a maximal load, raises the station's load, or else its count of finished
tasks, or else their ranks below. So the two rules cannot undo each other for ever: some best plan obeys both.
"""

from tdalbpc.line import Line

MOST_TASKS = 5000  # the closure takes memory with the square of the tasks
MOST_BETTERS = 24  # per task; the nearest in time are the likeliest to fit


def betters(line: Line, whole: list[bool], free: list[bool]) -> list[list[int]]:
    """For each `free` task, some better ones that are `free` and `whole`, shortest first."""
    count = len(line.tasks)
    found: list[list[int]] = [[] for _ in range(count)]
    if count > MOST_TASKS or not any(free):
        return found
    followers = [0] * count
    for task in reversed(line.order):
        for other in line.successors[task]:
            followers[task] |= followers[other] | 1 << other
    ranked = sorted(range(count), key=lambda task: (line.tasks[task].time, followers[task].bit_count()))
    rank = {task: number for number, task in enumerate(ranked)}
    ancestors = [0] * count  # as bits by rank
    for task in line.order:
        for other in line.predecessors[task]:
            ancestors[task] |= ancestors[other] | 1 << rank[other]
    usable = sum(1 << rank[task] for task in range(count) if whole[task] and free[task])
    for task in filter(free.__getitem__, range(count)):
        # An ancestor is done by the time that the task is in a load, so it would only take up the list.
        bits = usable & ~ancestors[task] & -2 << rank[task]
        for other in line.successors[task]:
            bits &= ancestors[other]
        while bits and len(found[task]) < MOST_BETTERS:
            found[task].append(ranked[(bits & -bits).bit_length() - 1])
            bits &= bits - 1
    return found
