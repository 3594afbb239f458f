"""Declared stations in an editor."""

import json

import pytest

pytestmark = pytest.mark.asyncio(loop_scope="session")

SPEC = """\
cycle 10
task a 4 with machine press
task b 4
station WS10 "Loading" with machine press, machine saw
station "Line end"
"""


@pytest.mark.parametrize(
    ("line", "labels"),
    [
        ("place a at ‸", ["WS10", '"Line end"']),
        ("place a at WS10..‸", ["WS10", '"Line end"']),
        ("place a at WS10..Li‸", ["WS10", '"Line end"']),
        ("place a at WS30\nstation ‸", ["WS30"]),
        ("station WS30 ‸", ["with"]),
        ("task c 1 with machine ‸", ["press", "saw"]),
    ],
)
async def test_completion(editor, line, labels):
    await editor.type(SPEC + line)
    found = await editor.completions()
    assert list(found) == labels
    assert editor.text_in(found[labels[0]].text_edit.range) == ("Li" if "Li" in line else "")


async def test_definition_references_and_rename(editor):
    await editor.type(SPEC + 'place a at WS10\nplace b at WS10.."Line‸ end"')
    assert (await editor.definition()).range.start.line == 4
    assert [editor.text_in(found) for found in await editor.references()] == ['"Line end"'] * 2
    assert (await editor.renamed("WS20")).endswith("station WS20\nplace a at WS10\nplace b at WS10..WS20")
    assert (await editor.renamed("a..b")).endswith('station "a..b"\nplace a at WS10\nplace b at WS10.."a..b"')


async def test_a_position_is_no_name(editor):
    await editor.type("cycle 9\ntask a 1\nplace a at 2‸")
    assert await editor.renamed("x") is None


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("place a at WS1O", "place a at WS10"),
        ("place b at WS10..2", 'place b at WS10.."Line end"'),
        ('place b at "Line end"..WS10', 'place b at WS10.."Line end"'),
        ("place b at Line end", 'place b at "Line end"'),
        ("station WS30 Pack out", 'station WS30 "Pack out"'),
        ("new station 1", "new stations 1"),
    ],
)
async def test_a_quick_fix(editor, written, meant):
    [fault] = await editor.type(SPEC + written)
    assert next(iter((await editor.fixes(fault)).values())) == SPEC + meant


async def test_a_misspelt_value_is_a_warning_at_its_task(editor):
    [warning] = await editor.type(SPEC + "task c 1 with machine Saw")
    assert warning.range.start.line == 5 and "no station lists 'machine Saw'" in warning.message


async def test_hover_shows_the_saved_plan_by_id(editor):
    stations = [
        {"station": 1, "tasks": [{"id": "b", "time": 4}]},
        {"station": 2, "id": "WS10", "tasks": [{"id": "a", "time": 4}]},
    ]
    plan = editor.path.with_suffix(".json")
    plan.write_text(json.dumps({"format": 3, "plan": stations}))
    await editor.type(SPEC + "place a at WS‸10")
    assert await editor.hover() == [
        "Station WS10: number 1 of 2",
        'station WS10 "Loading" with machine press, machine saw',
        "place a at WS10",
        "Tasks that need what it lists: a",
        f"In {plan.name}: a, with a load of 4",
    ]
    for old, new, last in [
        ("task a", "task a‸", "station WS10"),
        ("task b", "task b‸", "a new station, number 1"),
        ("Line", "Line‸", "not used"),
    ]:
        await editor.type(SPEC.replace(old, new))
        assert (await editor.hover())[-1] == f"In {plan.name}: {last}"
