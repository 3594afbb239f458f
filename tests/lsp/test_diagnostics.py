"""Diagnostics and quick fixes, through a client session."""

import json

import pytest
from lsprotocol import types

from tests.front.samples import SPEC
from tests.front.test_diagnostics import CASES
from tests.support import run_cli

pytestmark = pytest.mark.asyncio(loop_scope="session")

HEAD = "cycle 10\ntask a 8\ntask b 2\n"
SPECS = [
    name
    for name, text in CASES.items()
    if name.endswith(".tda") and isinstance(text, str) and len(text) < 20_000
]


@pytest.mark.parametrize("name", SPECS)
async def test_the_diagnostics_are_those_of_check_and_each_fix_changes_them(editor, name):
    editor.path.write_bytes(CASES[name].encode())
    errors = json.loads(run_cli("check", editor.path, "--json").stdout)["errors"]
    found = [fault for fault in await editor.type(CASES[name]) if fault.code]
    assert [(fault.code, fault.range.start.line + 1, fault.range.start.character + 1) for fault in found] == [
        (error["code"], error.get("line", 1), error.get("column", 1)) for error in errors
    ]
    assert [fault.message for fault in found] == [
        f"{error['message']}\nhint: {error['hint']}" for error in errors
    ]
    for text in (await editor.fixes(found[0])).values():
        assert [fault.message for fault in await editor.type(text)] != [fault.message for fault in found]


async def test_diagnostics_follow_the_typing(editor):
    assert await editor.type(SPEC) == []
    for length in range(1, 30):  # faster than the server checks
        editor.version += 1
        editor.send(SPEC + "task öncül 3 after frame, roof"[:length])
    assert [fault.message for fault in await editor.diagnostics()] == [
        "unknown task 'roo'\nhint: did you mean 'roof'?"
    ]
    editor.client.text_document_did_close(types.DidCloseTextDocumentParams(editor.id))
    editor.version = None
    assert await editor.diagnostics() == []


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n", "\u2028", "\x85"])
@pytest.mark.parametrize("unknown", ["𠮷田", "o\u0308ncu\u0308l", '"🔧 x"', "\u1112\u1161\u11ab", "so\xadft"])
async def test_a_range_covers_the_word_as_it_was_written(editor, newline, unknown):
    task = f'\ttask\t𝒜e\u0301 1 "🔩\u200b" after\xa0{unknown}, b # x'
    [fault] = await editor.type(
        "\ufeff"
        + newline.join([task, "cycle 5 # \x0c", "task b 1", task.replace("𝒜", "c").replace(unknown, "b")])
    )
    assert editor.text_in(fault.range) == unknown
    [fault] = await editor.type("\ufeff" + newline.join(["cycle 5 # \x0c", "task b 1", task]))
    assert editor.text_in(fault.range) == unknown


async def test_other_places_and_warnings_are_shown(editor):
    twice, warning = await editor.type(HEAD + "task a 1\n  split a into 6,2 penalty 0,5\n")
    [first] = twice.related_information
    assert (first.message, first.location.range.start) == ("first declared here", types.Position(1, 5))
    assert warning.severity == types.DiagnosticSeverity.Warning
    assert editor.text_in(warning.range) == "split a into 6,2 penalty 0,5"


async def test_a_task_is_too_long_only_if_its_workers_cannot_do_it(editor):
    assert await editor.type(HEAD + "task weld 25\nparallel 3\n") == []
    [fault] = await editor.type(
        HEAD + "model x 9\nmodel y 1\ntime b 11 for y\n  task 𠮷 1\n".replace("time b", "time 𠮷")
    )
    assert (fault.code, editor.text_in(fault.range)) == ("E330", "task 𠮷 1")


@pytest.mark.parametrize(
    ("wrong", "mended"),
    [
        ("task öncül 1\na -> o\u0308ncul # why", "task öncül 1\na -> öncül # why"),
        ('task "leak test" 1\nplace leaktest at 1', 'task "leak test" 1\nplace "leak test" at 1'),
        ("\n# rules\na -> 𠮷", "task 𠮷 0\n\n# rules\na -> 𠮷"),
        ("model base 1\ntime a 1 for bsae", "model base 1\ntime a 1 for base"),
        ("task c 1 with strain 1\nlimit strian 2", "task c 1 with strain 1\nlimit strain 2"),
        ("task c 1 with side L\nlimit side 2  # zones", "task c 1 with side L\nlimit side 2 kinds  # zones"),
        ("task 𠮷 4,5", "task 𠮷 4.5"),
        ('task c 1 "Fit it', 'task c 1 "Fit it"'),
        ("task OP–10 3", 'task "OP–10" 3'),
        ("taks c 3", "task c 3"),
        ("// why", "# why"),
        ("task 'leak test' 3", 'task "leak test" 3'),
        ("task leak test 3 after a", 'task "leak test" 3 after a'),
        ("task c 3 Fit the cover after a # x", 'task c 3 "Fit the cover" after a # x'),
        ("line Rear axle", 'line "Rear axle"'),
        ("task c 3 afetr a", "task c 3 after a"),
        ("place a 2", "place a at 2"),
        ("apart a b", "apart a, b"),
        ("a => b", "a -> b"),
        ("apart a, b, a", "apart a, b"),
        ("cycle 12  # faster", "# faster"),
        ("unit sec", "unit s"),
        ("layout L", "layout straight"),
        ("place a at 4 .. 2", "place a at 2..4"),
        ("a -> b\nb -> a\n", "a -> b\n"),
        ("c -> a\ntask c 1 after a, b  # x", "c -> a\ntask c 1 after b  # x"),
        ("split a into 4, 2, 2 within 1", "split a into 4, 2, 2 within 2"),
        ("split a into 6, 2 defer until b\n", "split a into 6, 2 defer until b\na -> b\n"),
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
async def test_the_first_quick_fix_mends_the_spec(editor, wrong, mended, newline):
    [fault] = await editor.type((HEAD + wrong).replace("\n", newline))
    first, *_ = (await editor.fixes(fault)).values()
    assert first == (HEAD + mended).replace("\n", newline)
    assert await editor.type(first) == []


async def test_a_missing_setting_goes_at_the_head(editor):
    [fault] = await editor.type("\ufeff# A pump.\ntask a 1\n")
    assert list((await editor.fixes(fault)).values()) == ["\ufeff# A pump.\ncycle 60\ntask a 1\n"]


async def test_each_way_out_for_a_task_that_is_too_long_is_a_fix(editor):
    [fault] = await editor.type("demand 10 per 100  # takt\ntask weld 25\n")
    assert list((await editor.fixes(fault)).values()) == [
        "demand 10 per 100  # takt\ntask weld 25\nparallel 3 for weld\n",
        "demand 10 per 100  # takt\ntask weld 25\nsplit weld into 9, 8, 8\n",
        "cycle 25  # takt\ntask weld 25\n",
    ]
