"""Lines with a valid plan, made without a solver, so that a test knows what a report must show."""

import random
from dataclasses import replace
from decimal import Decimal

from tdalbpc.line import Line, Piece, Place, Split, Task
from tdalbpc.lowering.lift import to_plan
from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.problem import Placement
from tdalbpc.reports.report import report
from tdalbpc.syntax.parse import loads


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


def by_hand(line, *stations, workers=None):
    """A station is such as `a b:6+1 | c`: tasks, pieces with their penalties, and a bar at a U's turn."""

    def entry(word, leg):
        name, _, piece = word.partition(":")
        time, _, penalty = piece.partition("+")
        time = Decimal(time) if piece else line.in_unit(line.tasks[line.index[name]].time)
        return Entry(name, time, Decimal(penalty or 0), leg if line.layout == "u" else None)

    def station(number, text):
        legs = zip(text.split("|"), ("in", "out"), strict=False)
        entries = tuple(entry(word, leg) for words, leg in legs for word in words.split())
        return Station(number, Decimal(0), entries, (workers or {}).get(number), load_stated=False)

    return Plan("", "feasible", plan=tuple(station(n, text) for n, text in enumerate(stations, 1)))


def planned(spec, *stations, workers=None):
    """The line, and the valid plan with its figures."""
    line = loads(spec)
    made = report(line, by_hand(line, *stations, workers=workers))
    assert not made.violations
    return line, made.plan


SEAT_CELL = """line "Seat cell"
unit s
cycle 60
layout u
model base 3
model lux 1
peak 125%
task load 18 "Load the frame" with class NNVA, strain 4
task bolts 30 "Bolt the backrest" after load with class VA, machine driver, strain 2
task heater 22 "Lay the seat heater" after bolts with class VA
task cover 95 "Pull on the cover" after heater with class VA, strain 6, machine press
task trim 24 "Fit the side trim" after cover with class VA, machine driver, strain 1
task pack 21 "Inspect and unload" after trim with class NVA, strain 5
time heater 0 for base
time trim 40 for lux
parallel 2 for cover
split bolts into 6 "Two bolts, to hold it", 24 "The other six" penalty 1 defer until pack
limit strain 12
limit machine 2 kinds
"""


def seat_cell():
    """Every statement of a real line at once."""
    return planned(SEAT_CELL, "load bolts:6+1 | pack", "| trim bolts:24+1", "heater cover", workers={3: 2})


def many_models(count):
    """The first task takes 20 for the first model, and 0.2 more for each further one."""
    models = "".join(f"model m{n} 1\ntime a {20 + n / 5:.1f} for m{n}\n" for n in range(count))
    tasks = 'task a 20 "Fit the roof"\ntask b 30 "Fit the badge"\ntask c 25 "Polish" after b\ntime b 0 for m1'
    return planned(f"cycle 60\n{models}{tasks}", "a", "b c")


FLOOR = """cycle 10
station WS10 "Tub loading" with machine hoist
station WS20
station WS30
new stations 1
task a 4 "Load the tub" with machine hoist
task b 4 after a
task c 4 after b
task d 4 after c
task e 4 after d
split d into 2, 2 penalty 1
place e at WS20..WS30
"""


def with_ids(plan, *ids):
    return replace(plan, plan=tuple(replace(s, id=id) for s, id in zip(plan.plan, ids, strict=True)))
