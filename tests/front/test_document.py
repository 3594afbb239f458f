"""Places in a spec's written text, what its names refer to, and edits that keep the rest."""

import unicodedata
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tdalbpc import loads
from tdalbpc.syntax.completion import completions
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.edits import edited, quick_fixes, remove_statement, rename, set_statement
from tdalbpc.syntax.text import clean_lines
from tdalbpc.syntax.unexpected import EXAMPLES, INNER_KEYWORDS
from tests.front.samples import SPEC

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)

# Spaces, line ends, invisible characters, and letters that NFC composes, reorders or takes apart.
AWKWARD = (
    "ae,> \t\r\n\x85\u2028\ufeff\u200b\xa0𠮷"
    "\u0301\u0323\u0338\u0344\u0958\u1112\u1161\u11ab\u0b47\u0b3e\u0f73\u212b"
)
WORDS = [
    *EXAMPLES,
    *INNER_KEYWORDS.values(),
    *[
        "a",
        "b",
        "𠮷",
        "é",
        '"x"',
        '"',
        "“",
        "'",
        ",",
        "->",
        "=>",
        "#",
        "1",
        "2,5",
        "3s",
        "5%",
        "..",
        "\\",
        "\x1b",
        "\n",
        "\r",
        "\t",
    ],
]


@seeded
@given(st.text(AWKWARD, max_size=20))
def test_each_part_of_a_clean_line_is_found_in_the_text(text):
    document = Document(text)
    for number, line in enumerate(document.lines, 1):
        assert clean_lines(text[slice(*document.line_extent(number))]) == [line]
        assert clean_lines(text[slice(*document.extent(number, 1, len(line)))]) == [line]
        start = 0
        for word in line.split(" "):
            assert clean_lines(text[slice(*document.extent(number, start + 1, len(word)))]) == [word]
            start += len(word) + 1


@seeded
@given(st.lists(st.sampled_from(WORDS), max_size=8), st.sampled_from([" ", " ", ""]))
def test_any_text_has_answers_at_every_place(words, space):
    document = Document(space.join(words))
    for offset in range(len(document.text) + 1):
        (start, end), _ = completions(document, offset)
        assert 0 <= start <= offset <= end <= len(document.text)
        if mention := document.mention_at(offset):
            assert mention in document.mentions(mention.kind)[mention.word.text]
    for fault in document.checked.faults:
        for edit in quick_fixes(document, fault).values():
            assert edited(document, [edit]) != document.text


@seeded
@given(st.sampled_from(["frame", "bolts", "roof", "inspect"]), st.sampled_from(WORDS) | st.text(max_size=4))
def test_a_rename_changes_nothing_but_the_id(old, new):
    document = Document(SPEC + "frame->bolts->roof\napart frame,inspect\n")
    line, new = document.checked.line, unicodedata.normalize("NFC", new.strip())
    if new and new[0] not in '"“”„':
        tasks = tuple(replace(task, id=new) if task.id == old else task for task in line.tasks)
        assert loads(edited(document, rename(document, "task", old, new))) == replace(line, tasks=tasks)


TEXT = (
    "# Pump\nunit s\n\tdemand 9 per 90 # takt\n\ntask a 1\nplace a at 1  # hoist\nplace a at 1..2\n\n# end\n"
)


@pytest.mark.parametrize(
    ("statement", "old", "new"),
    [
        ("cycle 55", "demand 9 per 90", "cycle 55"),
        ("workers 3", "# takt\n", "# takt\nworkers 3\n"),
        ("place a at 3", "1..2\n", "1..2\nplace a at 3\n"),
        ("split a into 0.5, 0.5", "# end\n", "# end\nsplit a into 0.5, 0.5\n"),
    ],
)
def test_a_statement_is_set_among_its_kind(statement, old, new):
    document = Document(TEXT)
    assert edited(document, [set_statement(document, statement)]) == TEXT.replace(old, new)


def test_a_removed_statement_leaves_its_comment():
    document = Document(TEXT)
    edits = [remove_statement(document, line) for line in (7, 6)]
    assert edited(document, edits) == TEXT.replace("place a at 1  ", "").replace("place a at 1..2\n", "")
