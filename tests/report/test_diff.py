import json
from dataclasses import replace

from tdalbpc.line import Line, Task
from tdalbpc.lowering.lift import to_plan
from tdalbpc.plan import Plan
from tdalbpc.planfile import plan_to_json
from tdalbpc.problem import Placement
from tdalbpc.reports.changes import Renumbering
from tdalbpc.reports.diff import diff as diff_plans
from tests.report.lines import SEAT_CELL, odd_line, planned, seat_cell
from tests.support import run_cli


def plan_of(cycle, **tasks):
    """Each task is given as its pieces: a station, a time and perhaps a penalty."""
    line = Line(tuple(Task(name, sum(p[1] for p in tasks[name])) for name in tasks), cycle=cycle, unit="s")
    return to_plan(line, tuple(Placement(n, *p) for n, pieces in enumerate(tasks.values()) for p in pieces))


OLD = plan_of(10, a=[(1, 4)], b=[(1, 2)], c=[(2, 6)], d=[(2, 2)], e=[(3, 5)], gone=[(3, 1)])
NEW = plan_of(14, b=[(1, 2)], a=[(1, 4)], c=[(1, 3, 1), (2, 3, 1)], d=[(2, 3)], e=[(2, 5)], fresh=[(1, 2)])


def diff(folder, old, new, *options):
    for name, plan in (("old.json", old), ("new.json", new)):
        (folder / name).write_text(plan_to_json(plan), "utf-8")
    return run_cli("diff", folder / "old.json", folder / "new.json", *options)


def test_every_kind_of_change_in_words(tmp_path, file_regression):
    file_regression.check(diff(tmp_path, OLD, NEW).stdout, extension=".md")


def test_json(tmp_path):
    found = json.loads(diff(tmp_path, OLD, NEW, "--json").stdout)
    ids = {kind: [task["id"] for task in found[kind]] for kind in ("moved", "added", "removed", "retimed")}
    assert ids == {"moved": ["c", "e"], "added": ["fresh"], "removed": ["gone"], "retimed": ["d"]}
    assert (found["moves"], found["stations"], found["reordered"]) == (2, {"old": 3, "new": 2}, [1])


def test_another_backend_is_no_change(tmp_path):
    assert diff(tmp_path, OLD, replace(OLD, backend="z3")).stdout == "The plans are the same.\n"


def test_ids_stay_inside_their_code_spans(tmp_path):
    text = diff(tmp_path, OLD, odd_line()[1]).stdout
    assert "- `` @all `x` *y* ``: " in text
    assert all(row.isprintable() for row in text.split("\n"))


def test_a_file_without_a_plan_is_refused(tmp_path):
    result = diff(tmp_path, OLD, Plan("", "infeasible"))
    assert result.exit_code == 2 and "new.json has no stations" in result.stderr


def test_stations_that_only_got_new_numbers_are_told_as_such():
    spec = "cycle 10\n" + "".join(f"task {name} 1\n" for name in "abcdefghij")
    old = planned(spec, "a b c", "d e", "f g h", "i j")[1]
    new = planned(spec, "a b", "c", "d e h", "f g", "i j")[1]
    changes = diff_plans(old, new)
    assert (changes.moves, changes.renumbered) == (2, (Renumbering(2, 4, 1),))
    listed = [row for row in changes.to_markdown().splitlines() if row.startswith(("- station", "- `"))]
    assert listed == [
        "- station 2",
        "- stations 2 to 4 became 3 to 5",
        "- `c`: from station 1 to station 2",
        "- `h`: stays at station 3, whose other work has moved",
        "- station 1: 3 -> 2",
        "- station 2: new -> 1",
        "- station 3 (was 2): 2 -> 3",
        "- station 4 (was 3): 3 -> 2",
    ]


def test_workers_legs_and_names_that_change(tmp_path, file_regression):
    spec = SEAT_CELL.replace("The other six", "Six *more*").replace("parallel 2", "parallel 3")
    new = planned(spec, "load bolts:6+1 | pack", "| trim bolts:24+1", "heater | cover", workers={3: 3})[1]
    (line := tmp_path / "seat.tda").write_text(spec)
    file_regression.check(diff(tmp_path, seat_cell()[1], new, "--line", line).stdout, extension=".md")
    found = json.loads(diff(tmp_path, seat_cell()[1], new, "--json").stdout)
    assert (found["moves"], found["workers"]) == (0, {"old": 4, "new": 5})
    assert found["restaffed"] == [{"station": 3, "old": 2, "new": 3}]
    assert found["changed_leg"][0]["new"] == [{"station": 3, "time": 95, "penalty": 0, "leg": "out"}]
    assert found["renamed"][0]["new"][1]["name"] == "Six *more*"
