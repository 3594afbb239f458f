import errno
import json
from dataclasses import replace
from decimal import Decimal

import pytest

from tdalbpc.errors import InputError
from tdalbpc.files import atomic_write
from tdalbpc.line import Line, Task
from tdalbpc.lowering.lift import to_plan
from tdalbpc.plan import Conflict, Secondary
from tdalbpc.planfile import plan_to_json, read_plan
from tdalbpc.problem import Placement

TICKS = 123456789012345678
LINE = Line((Task('ö "x"', TICKS),), cycle=TICKS, decimals=6, unit="s")
PLAN = to_plan(LINE, (Placement(0, 2, TICKS),))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_plan_file_reads_back_whole(tmp_path, encoding):
    then = (Secondary("smooth", "feasible", Decimal("1.5"), Decimal(1), "z3"),)
    plan = replace(PLAN, moves=0, then=then, conflict=(Conflict("cycle 1", "a.tda", 3),))
    (tmp_path / "plan.json").write_text(plan_to_json(plan), encoding)
    assert read_plan(tmp_path / "plan.json") == plan


def test_times_are_written_digit_for_digit():
    assert '"cycle": 123456789012.345678,' in plan_to_json(PLAN)
    assert json.loads(plan_to_json(PLAN))["plan"][0] == {"station": 1, "load": 0, "tasks": []}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "plan.json:1:1: not a JSON plan"),
        ("[]", "the top level must be an object"),
        ("{}", "plan is missing"),
        ('{"format": 4, "plan": []}', "reads formats 1 to 3"),
        ('{"plan": [], "plan": []}', "stands twice"),
        (
            '{"plan": [{"station": 1, "tasks": [{"id": "a", "time": "3"}]}]}',
            "plan[0].tasks[0].time must be a number",
        ),
        ('{"plan": [], "cycle": NaN}', "out of range"),
        ('{"plan": [], "status": "best"}', "status must be one of"),
    ],
)
def test_a_bad_plan_file_is_named(tmp_path, text, words):
    (tmp_path / "plan.json").write_text(text)
    with pytest.raises(InputError) as caught:
        read_plan(tmp_path / "plan.json")
    assert words in str(caught.value)


def test_a_full_disk_leaves_the_old_file_whole(tmp_path):
    (path := tmp_path / "out").write_text("old")
    with pytest.raises(InputError, match="No space"), atomic_write(path) as stream:
        stream.write("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out", "old")]


def test_an_input_is_refused_as_output_even_through_a_link(tmp_path):
    (source := tmp_path / "line.tda").write_text("old")
    (link := tmp_path / "link").symlink_to(source)
    with pytest.raises(InputError, match="is an input"), atomic_write(link, inputs=[source]) as stream:
        stream.write("new")
    assert source.read_text() == "old"
