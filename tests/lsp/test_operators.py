"""Operators in an editor."""

import json

import pytest

pytestmark = pytest.mark.asyncio(loop_scope="session")

SPEC = """\
task a 4 with machine flat
task b 4
operator w1 80%
operator "Night shift" none
skill w1 none for b
time b 3 by "Night shift"
"""
OPERATORS = ["w1", '"Night shift"']


@pytest.mark.parametrize(
    ("line", "labels"),
    [
        ("skill ‸", OPERATORS),
        ("absent w1, ‸", OPERATORS),
        ("time a 3 by ‸", OPERATORS),
        ("time a 3 ‸", ["for", "by"]),
        ("skill w1 90% ‸", ["for", "on"]),
        ("skill w1 90% for ‸", ["a", "b"]),
        ("skill w1 90% on ‸", ["machine"]),
        ("skill w1 90% on machine ‸", ["flat"]),
        ("absent w9\noperator ‸", ["w9"]),
    ],
)
async def test_completion(editor, line, labels):
    await editor.type(SPEC + line)
    assert list(await editor.completions()) == labels


async def test_definition_and_rename(editor):
    await editor.type(SPEC + "time a 5 by w‸1")
    assert (await editor.definition()).range.start.line == 2
    assert await editor.renamed("w2") == (SPEC + "time a 5 by w1").replace("w1", "w2")


async def test_a_task_that_nobody_present_can_do_is_marked(editor):
    [fault] = await editor.type(SPEC + "absent w1")
    assert (fault.code, fault.range.start.line) == ("E331", 0) and "only 'w1' could" in fault.message
    assert not await editor.fixes(fault)


async def test_hover(editor):
    stations = [
        {"station": 1, "operators": ["w1"], "tasks": [{"id": "a", "time": 4}]},
        {"station": 2, "operators": ["Night shift"], "tasks": [{"id": "b", "time": 4}]},
    ]
    plan = editor.path.with_suffix(".json")
    plan.write_text(json.dumps({"format": 3, "plan": stations}))
    await editor.type(SPEC.replace("skill w1", "skill w‸1"))
    assert await editor.hover() == [
        "operator w1 80%",
        "skill w1 none for b",
        "Can do 1 of 2 tasks: a",
        f"In {plan.name}: station 1, with a",
    ]
    await editor.type(SPEC.replace("task a", "task a‸"))
    assert (await editor.hover())[-2:] == ["Operators who can do it: w1", f"In {plan.name}: station 1, by w1"]
