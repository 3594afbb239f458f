import json
from dataclasses import replace

from tdalbpc.line import Line, Task
from tdalbpc.lowering.lift import to_plan
from tdalbpc.plan import Plan
from tdalbpc.planfile import plan_to_json
from tdalbpc.problem import Placement
from tests.report.lines import odd_line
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
