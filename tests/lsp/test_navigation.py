"""Completion, hover, definition, references, rename and formatting, through a client session."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tdalbpc import loads
from tdalbpc.syntax.unexpected import EXAMPLES
from tests.front.samples import PLAN, SPEC
from tests.support import run_cli

pytestmark = pytest.mark.asyncio(loop_scope="session")

NAMES = (
    'cycle 10\nmodel lüx 1\ntask 𠮷田 4 with tool "T 20", strain 1\ntask "leak test" 3 with tool "007"\n'
    "task broken 4,5 after later\n"
)
TASKS = ["𠮷田", '"leak test"', "broken"]
# A task named X in every place where one can stand. The model, the attribute and the text are not it.
EVERYWHERE = """\ufefftask\t{0} 4 "X" with X X\r
task b 2 after {0} # X\r
task c 2\r
model X 1\r
cycle 10\r
c->{0}->b\r
split {0} into 2 "X", 2\r
split c into 1, 1 defer until b, {0}\r
together c, {0}\r
apart {0}, b\r
place {0} at 1\r
time {0} 0 for X\r
parallel 2 for {0}\r
limit X 1 kind\r
"""


@pytest.mark.parametrize(
    ("line", "labels"),
    [
        ("‸", [*EXAMPLES, *TASKS]),
        ("  ta‸", [*EXAMPLES, *TASKS]),
        ("task ‸", ["later"]),
        ("task lat‸", ["later"]),
        ("task x 3 with st‸", ["tool", "strain"]),
        ("task x 3 ‸", ["after", "with"]),
        ("task x 3 af‸", ["after", "with"]),
        ("task x 3 after 𠮷田, ‸", [*TASKS, "x"]),
        ("task x 3,5 after ‸", [*TASKS, "x"]),
        ("task x 3 with ‸", ["tool", "strain"]),
        ("task x 3 with strain 1, tool ‸", ['"T 20"', '"007"']),
        ('task x 3 "Fit ‸', []),
        ("task x 3 # after ‸", []),
        ("𠮷田 ->‸", TASKS),
        ("split ‸", TASKS),
        ("split broken ‸", ["into", "from"]),
        ("split broken into 1, 2 ‸", ["penalty", "within", "in order", "defer"]),
        ("split broken into 1, ‸", []),
        ("split broken into 1, 2 defer until ‸", TASKS),
        ("place\t‸ at 3", TASKS),
        ("time broken 3 for ‸", ["lüx"]),
        ("parallel 3 for ‸", TASKS),
        ("limit ‸", ["tool", "strain"]),
        ("limit tool 2 ‸", ["kinds"]),
        ("layout ‸", ["straight", "u"]),
        ("unit ‸", ["ms", "s", "min", "h", "tmu", "cmin"]),
        ("peak ‸", ["none"]),
    ],
)
async def test_completion_offers_what_may_stand_there(editor, line, labels):
    await editor.type(NAMES + line)
    assert list(await editor.completions()) == labels


@pytest.mark.parametrize("typed", ["‸", "le‸", '"leak t‸', '"le‸"', '"‸"', "𠮷e\u0301‸"])
async def test_a_completion_replaces_what_was_typed(editor, typed):
    await editor.type(f"{NAMES}apart 𠮷田, {typed}, broken\n")
    item = (await editor.completions())['"leak test"']
    assert editor.edited([item.text_edit]) == f'{NAMES}apart 𠮷田, "leak test", broken\n'
    assert item.filter_text == ('"leak test"' if '"' in typed else "leak test")


async def test_hover_shows_a_task_and_its_stations(editor):
    await editor.type(SPEC.replace("after bolts", "after bo‸lts"))
    facts = [
        "Task bolts: 8 s",
        "Bolt it down",
        "After: frame",
        "Before: roof",
        'split bolts into 2 "Two bolts", 6 "The other six" penalty 1 within 1 defer until inspect',
    ]
    assert await editor.hover() == facts
    editor.path.with_name("plan.json").write_text(PLAN)
    stations = (
        "In plan.json: Two bolts 2 (+1) at station 1, on the way in; "
        "The other six 6 (+1) at station 2, on the way in, with 3 workers"
    )
    assert await editor.hover() == [*facts, stations]
    await editor.type(SPEC.replace("after bolts", "after bo‸lts") + "task oops\n")
    assert await editor.hover() == [*facts, stations]


async def test_hover_says_when_the_saved_plan_is_stale_or_unreadable(editor):
    text, plan = "cycle 5\ntask öncül 4\ntask ‸𠮷田 4 after öncül\n", editor.path.with_suffix(".plan.json")
    await editor.type(text)
    editor.path.write_bytes(editor.text.encode())
    run_cli("solve", editor.path, "-o", plan)
    assert await editor.hover() == [
        "Task 𠮷田: 4",
        "After: öncül",
        "Before: none",
        "In line.plan.json: station 2",
    ]
    await editor.type(text + "place 𠮷田 at 3\n")
    assert (await editor.hover())[-1].startswith("That plan does not fit this spec: ")
    plan.write_text("{")
    assert (await editor.hover())[-1].startswith("line.plan.json:1:2: not a JSON plan")


async def test_hover_ignores_the_plan_of_another_line(editor):
    editor.path.with_name("plan.json").write_text(PLAN)
    await editor.type('line "Bus"\ncycle 9\ntask fra‸me 4\n')
    assert await editor.hover() == ["Task frame: 4", "After: none", "Before: none"]


@pytest.mark.parametrize(
    ("at", "shown"),
    [
        ("for ‸lux", ["model lux 1", "time roof 18 for lux"]),
        ("limit strain‸", ["Attribute strain", "Tasks: frame, bolts", "limit strain 5"]),
        ("lay‸out", None),
        ("machine pr‸ess", None),
    ],
)
async def test_hover_on_other_words(editor, at, shown):
    await editor.type(SPEC.replace(at.replace("‸", ""), at))
    assert await editor.hover() == shown


@pytest.mark.parametrize("name", ["X", "𠮷田", "o\u0308ncu\u0308l", '"🔧 1"', "after"])
async def test_definition_and_references_find_a_task_in_every_statement(editor, name):
    text = EVERYWHERE.format(name)
    assert await editor.type(text.replace(f"place {name}", f"place {name}‸")) == []
    everywhere = await editor.references()
    assert [editor.text_in(range) for range in everywhere] == [name] * 10
    assert [range.start.line for range in everywhere] == [0, 1, *range(5, 13)]
    assert (await editor.definition()).range == everywhere[0]
    assert await editor.references(declaration=False) == everywhere[1:]


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("𠮷田", "𠮷田"),
        ("leak test", '"leak test"'),
        ('"leak test"', '"leak test"'),
        ('5" #1', '"5\\" #1"'),
        ("task", "task"),
    ],
)
async def test_rename_changes_only_the_task(editor, typed, written):
    await editor.type(EVERYWHERE.format("X").replace("after X", "after ‸X"))
    assert await editor.renamed(typed) == EVERYWHERE.format(written)
    assert await editor.type(EVERYWHERE.format(written)) == []


async def test_rename_finds_every_spelling_and_keeps_words_apart(editor):
    await editor.type('cycle 9\ntask"é"3\ntask b 1 after e\u0301\n“é”->b\nplace ‸"\\u00e9" at 1\n')
    assert await editor.renamed("a") == "cycle 9\ntask a 3\ntask b 1 after a\na->b\nplace a at 1\n"


async def test_models_and_attributes_are_renamed(editor):
    await editor.type(SPEC.replace("for lux", "for ‸lux"))
    assert await editor.renamed("de luxe") == SPEC.replace("lux", '"de luxe"')
    await editor.type(SPEC.replace("limit strain", "limit ‸strain"))
    assert (await editor.definition()).range.start.line == 10
    assert await editor.renamed("frame") == SPEC.replace("strain", "frame")  # a task's id is no clash


@pytest.mark.parametrize(
    ("new", "why"), [("o\u0308l", "the task 'öl' already exists, on line 3"), (" ", "blank"), ('""', "blank")]
)
async def test_rename_refuses(editor, new, why):
    await editor.type("cycle 9\ntask ‸a 1\ntask öl 1,5\n")
    with pytest.raises(JsonRpcException, match=why):
        await editor.renamed(new)


async def test_only_a_name_can_be_renamed(editor):
    async def prepare(text):
        await editor.type(text)
        return await editor.client.text_document_prepare_rename_async(
            types.PrepareRenameParams(editor.id, editor.cursor)
        )

    assert await prepare("cy‸cle 9") is None
    assert await editor.renamed("x") is None
    found = await prepare('task "leak‸ test" 1')
    assert found.placeholder == editor.text_in(found.range) == '"leak test"'


async def test_rename_reaches_into_faulty_statements(editor):
    text = (
        "taks {0} 3\ntask b 4,5 after {0}\ntask c after b, {0} with\n"
        "b => {0}\nplace b 7\nsplit {0} into 7, \n"
    )
    assert len(await editor.type(text.format("7").replace("7", "‸7", 1))) >= 6
    assert await editor.renamed("öl") == text.format("öl")


async def test_a_position_past_the_text_is_its_end(editor):
    await editor.type("task a 1\r\nb -> a\r\nb -> a")
    for editor.cursor in (types.Position(1, 99), types.Position(99, 0)):
        assert (await editor.definition()).range.start == types.Position(0, 5)


async def test_formatting_is_that_of_fmt(editor):
    await editor.type('\ufeffCYCLE  10\r\n\r\n\r\n\ttask "𠮷田" 4 # 🔧\r\ntask b 1 AFTER 𠮷田')
    editor.path.write_bytes(editor.text.encode())
    run_cli("fmt", editor.path)
    tidied = editor.edited(await editor.formatting())
    assert tidied.encode() == editor.path.read_bytes()
    assert loads(tidied) == loads(editor.text)
    await editor.type(tidied)
    assert not await editor.formatting()
    await editor.type("cycle   10\ntask a\n")
    assert await editor.formatting() is None
