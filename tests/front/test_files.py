"""Files as they come: encodings, and the benchmark formats."""

import pytest

from tdalbpc.errors import InputError, TdalbpcWarning
from tdalbpc.importers import kind_of, load
from tdalbpc.syntax.parse import loads
from tdalbpc.syntax.text import read_text
from tests.support import benchmark_folder

SPEC = 'cycle 10\ntask "leak test" 3 "Use 2 bar"\ntask b 4 after "leak test"  # last\n'
CURLY = 'cycle 10\ntask “leak test” 3 „Use 2 bar“\ntask b 4 after "leak test”\n'
ALB = """\
<number of tasks>
3

<cycle time>
10

<order strength>
0,268

<task times>
1 4
2 5
3 6

<precedence relations>
3,1
1,2

<end>"""
IN2 = "3\r\n4\r\n5\r\n6\r\n3,1\r\n1,2\r\n"
SAVED = {
    "bom": SPEC.encode("utf-8-sig"),
    **{encoding: SPEC.encode(encoding) for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "crlf": SPEC.replace("\n", "\r\n").encode(),
    "cr": SPEC.replace("\n", "\r").encode(),
    "tabs": SPEC.replace(" ", "\t").encode(),
    "nbsp": SPEC.replace(" ", "\xa0").encode(),
    "zero width": SPEC.replace("b 4", "b\u200b 4").encode(),
    "curly": CURLY.encode(),
    "windows": CURLY.replace(" ", "\xa0").encode("cp1252"),
}


@pytest.fixture
def saved(tmp_path):
    def save(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


def assert_is_the_sample(line):
    assert [(task.id, task.time) for task in line.tasks] == [("1", 4), ("2", 5), ("3", 6)]
    assert line.precedences == ((2, 0), (0, 1))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved(saved, how):
    assert load(saved("line.tda", SAVED[how])) == loads(SPEC)


def test_a_guessed_code_page_is_remarked_on(saved):
    file = saved("line.tda", "cycle 9\ntask öncül 3".encode("cp1252"))
    with pytest.warns(TdalbpcWarning, match="Windows-1252.*line 2"):
        assert load(file).tasks[0].id == "öncül"


def test_a_named_encoding(saved):
    assert read_text(saved("a.csv", "iş".encode("cp1254")), "cp1254") == "iş"
    with pytest.raises(InputError, match="unknown encoding"):
        read_text(saved("a.csv", "a"), "klingon")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["a.alb", "a.ALB", "a.txt"])
def test_alb(saved, name):
    line = load(saved(name, ALB))
    assert_is_the_sample(line)
    assert (line.name, line.cycle, line.stations) == ("a", 10, None)


def test_alb_with_stations_and_other_sections(saved):
    text = ALB.replace("<cycle time>\n10", "<number of stations>\n2\n<linked tasks>\n1,2\n<Task Sides>\n1 L")
    with pytest.warns(TdalbpcWarning) as caught:
        line = load(saved("a.alb", text))
    assert [str(warning.message).split("section ")[1] for warning in caught] == [
        "<linked tasks>",
        "<task sides>",
    ]
    assert (line.cycle, line.stations) == (None, 2)
    assert_is_the_sample(line)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["a.IN2", "a.txt"])
@pytest.mark.parametrize("remark", [b"", b"\r\n2,3\r\n", b"\x1a", b"\r\ngel\x94scht f\x81r \x99l, Stra\xe1e"])
def test_in2_ends_at_its_mark(saved, name, remark):
    assert_is_the_sample(load(saved(name, IN2.encode() + b"-1,-1" + remark), cycle=10))


@pytest.mark.parametrize(("name", "text"), [("a.in2", IN2), ("a.alb", ALB.removesuffix("<end>"))])
def test_a_missing_end_is_remarked_on(saved, name, text):
    with pytest.warns(TdalbpcWarning, match="cut short"):
        assert_is_the_sample(load(saved(name, text), cycle=10))


@pytest.mark.parametrize(
    ("text", "kind"), [(SPEC, "tda"), ("task time after\nTask 1 25\n", "table"), ("1 4\n2 5 1\n", "table")]
)
def test_a_txt_file_is_known_by_its_content(saved, text, kind):
    assert kind_of(saved("a.txt", text)) == kind


@pytest.mark.filterwarnings("error")
def test_the_public_benchmark_lines():
    folder = benchmark_folder()
    scholl = {file.stem: load(file, cycle=1) for file in folder.glob("scholl/*.IN2")}
    assert len(scholl) == 25
    assert (len(scholl["JACKSON"].tasks), scholl["JACKSON"].work) == (11, 46)
    assert {len(load(file).tasks) for file in folder.glob("otto/*.alb")} == {100, 1000}
