"""Plan files that cannot be read, and paths given where a Line or a Plan belongs."""

from pathlib import Path

import pytest

from tdalbpc import InputError, Plan, dumps, loads, plan_to_json, read_plan, verify

TEXT = '{\n"line": "Öl",\n"plan": []}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_gives_the_encoding_of_a_plan(tmp_path, encoding):
    (file := tmp_path / "plan.json").write_text("\ufeff" + TEXT, encoding)
    assert read_plan(file).line == "Öl"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (TEXT.encode("cp1252"), "line 2 is not UTF-8 text; save the file as UTF-8"),
        (TEXT.encode("utf-16")[:-1], "line 3 is not UTF-16 text"),
        (b'{"plan": [], "cycle": 1e99999999999999999999}', "is out of range"),
        (b'{"plan": [], "stations": ' + b"9" * 5000 + b"}", "is out of range"),
        (b'{"plan": [], "line": "\\ud800"}', "line holds a \\u escape that is no character"),
        (b"[" * 100_000, "nested too deeply"),
    ],
    ids=range(6),
)
def test_an_unreadable_plan_gets_our_own_words(tmp_path, data, words):
    (file := tmp_path / "plan.json").write_bytes(data)
    with pytest.raises(InputError) as error:
        read_plan(file)
    assert words in str(error.value)


def test_a_path_is_no_line_and_no_plan():
    with pytest.raises(InputError, match=r"dumps needs a Line, not the text 'a.tda': tdalbpc.load\("):
        dumps("a.tda")
    with pytest.raises(InputError, match=r"verify needs a Line, not the path 'a.tda'"):
        verify(Path("a.tda"), Plan("", "unknown"))
    with pytest.raises(InputError, match=r"verify needs a Plan, .* tdalbpc.read_plan\("):
        verify(loads("cycle 1\ntask a 1"), "plan.json")
    with pytest.raises(InputError, match="needs a Plan, not an object of type dict"):
        plan_to_json({})


def test_the_longest_number_that_is_read_can_be_written_and_read_again(tmp_path):
    (file := tmp_path / "plan.json").write_text(f'{{"plan": [], "cycle": -1.{"7" * 99}e-99}}')
    plan = read_plan(file)
    file.write_text(plan_to_json(plan))
    assert read_plan(file) == plan
