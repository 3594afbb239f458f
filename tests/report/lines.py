"""Lines with a valid plan, made without a solver, so that a test knows what a report must show."""

import random

from tdalbpc.line import Line, Piece, Place, Split, Task
from tdalbpc.lowering.lift import to_plan
from tdalbpc.problem import Placement


def filled_line(count, cycle, seed=0):
    """Fills station after station, dividing a task that does not fit. Station 1 stays empty by a rule."""
    rng = random.Random(seed)
    tasks, balance, station, room = [], [], 2, cycle
    for number in range(count):
        time, splits = rng.randint(4, 36), ()
        if time > room >= 6:
            first, rest = Piece(room - 2, 2), Piece(time - room + 2, 2)
            splits = (Split((first, rest)),)
            balance += [Placement(number, station, *first), Placement(number, station + 1, *rest)]
            station, room = station + 1, cycle - rest.size
        else:
            if time > room:
                station, room = station + 1, cycle
            balance.append(Placement(number, station, time))
            room -= time
        tasks.append(Task(f"OP-{number + 1}", time, f"Fit and check part {number + 1}", splits))
    arcs = {(rng.randrange(max(0, n - 15), n), n) for n in range(1, count) for _ in range(rng.randint(1, 2))}
    rules = {"places": (Place(0, 2, 2),), "apart": ((0, count - 1),), "stations": station + 1}
    line = Line(tuple(tasks), tuple(sorted(arcs)), cycle, name="Test line", unit="s", **rules)
    return line, to_plan(line, tuple(balance))


ODD_IDS = (
    "<script>alert(1)</script>",
    '=HYPERLINK("x")',
    "@all `x` *y*",
    "a\x1b[31m\x00b\nc\u202e",
    "{{ 7 * 7 }} & ]]>",
    "öncül 组装",
)


def odd_line():
    """Awkward text in every place that takes text, tenths, and pieces that skip a station."""
    tasks = [Task(name, 1, name) for name in ODD_IDS]
    tasks[0] = Task(ODD_IDS[0], 4, "-1+1", (Split((Piece(3, 1), Piece(1))),))
    line = Line(tuple(tasks), ((1, 2),), 7, decimals=1, name="</title><b>", unit="min", together=((1, 2),))
    pieces = (Placement(0, 1, 3, 1), Placement(0, 3, 1))
    return line, to_plan(line, (*pieces, *(Placement(task, 2, 1) for task in range(1, len(tasks)))))
