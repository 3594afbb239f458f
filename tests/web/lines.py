"""Lines whose plans are written out, so that no test depends on which of the best plans a solve finds."""

import json
import random

PUMP = """\
# A pump. This comment must stay.
unit s
cycle 60  # the takt

task body 30 "Load the body"
task shaft 25 "Fit the shaft" after body
task seal 20 "Press in the seal" after shaft
task label 10 "Stick on the label"
task cover 25 "Close the cover" after seal
task test 30 "Test" after cover
"""
PUMP_STATIONS = [{"body", "shaft"}, {"seal", "label"}, {"cover", "test"}]
PUMP_PLAN = [[("body", 30), ("shaft", 25)], [("seal", 20), ("label", 10)], [("cover", 25), ("test", 30)]]
HOSTILE = [
    "<img id=intruder src=x onerror=alert(1)>",
    '" after body # \\',
    "x\ntask intruder 1",
    "../../outside.png",
    "C:\\new\\table.png",
    "=SUM(A1), “b”; a -> b",
    "__proto__",
]


def write_line(folder, spec=PUMP, stations=PUMP_PLAN, name="pump"):
    """The spec, and beside it a plan as one writes it by hand."""
    (path := folder / f"{name}.tda").write_text(spec, "utf-8")
    if stations:
        write_plan(path.with_suffix(".plan.json"), stations)
    return path


def write_plan(path, stations):
    entries = ([{"id": task, "time": time} for task, time in tasks] for tasks in stations)
    plan = [{"station": number, "tasks": tasks} for number, tasks in enumerate(entries, 1)]
    path.write_text(json.dumps({"plan": plan}), "utf-8")


def hard_spec():
    """No solve proves this one in the time that a test runs."""
    rng, lines = random.Random(1), ["cycle 1000"]
    for task in range(1000):
        after = f" after t{rng.randrange(max(task - 12, 0), task)}, t{max(task - 13, 0)}" if task > 13 else ""
        lines.append(f"task t{task} {rng.randint(200, 750)}{after}")
    return "\n".join(lines) + "\n"


def orders(session):
    return [" ".join(entry.id for entry in station.tasks) for station in session.draft.plan.plan]
