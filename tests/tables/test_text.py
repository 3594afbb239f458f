"""Delimiters, encodings, headers and columns."""

import csv
import random

import pytest

from tdalbpc.errors import SpecError, TdalbpcWarning
from tests.tables.support import LINE, NUMBERED, UNLINKED, fault, read, tasks, text

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")
BODY = 'A,12,\nB,4.5,A\nC,30,A\nD,7,"B,C"\n'


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.csv", "Task;Time;Predecessors\nA;12;\nB;4,5;A\nC;30;A\nD;7;B,C\n"),
        ("t.csv", "sep=;\r\nTask;Time;Predecessors\r\nA;12;\r\nB;4,5;A\r\nC;30;A\r\nD;7;B,C"),
        ("t.csv", "Task,Time,Predecessors\nA,12\nB,4.5,A\nC,30,A\nD,7,B,C\n"),
        ("t.csv", "Task,Time,Predecessors\nA,12,[]\nB,4.5,[A]\nC,30,[A]\nD,7,[B, C]\n"),
        ("t.csv", "Task,Time,Pred 1,Pred 2\nA,12,,\nB,4.5,A,\nC,30,A,\nD,7,B,C\n"),
        ("t.csv", 'Task , Time , Predecessors\n\nA , 12 ,\nB , 4.5 , A\n,,\nC , 30 , A\nD , 7 , "B,C" \n'),
        ("t.csv", 'Task,Time,Successors\nA,12,"B,C"\nB,4.5,D\nC,30,D\nD,7,-\n'),
        ("t.csv", "Task,Time,Predecessors,Successors\nA,12,,B C\nB,4.5,A,D\nC,30,A,D\nD,7,B C,\n"),
        ("t.csv", "Task,Time,After\nA,12,\nB,4.5,A\nTask,Time,After\nC,30,A\nD,7,B C\nTotal,53.5,\n"),
        ("t.csv", "Task,Time,After\nFront\nA,12,\nB,4.5,A\nSubtotal,16.5\nRear\nC,30,A\nD,7,B C\n,53.5\n"),
        ("t.csv", "Task,Time,After\n,(s),\n" + BODY),
        ("t.csv", "Task,After,Time\nA,,12\nB,A,4.5\nC,A,３０\nD,B C,7\n,Total:,53.5\n"),
        ("t.csv", "Task,Time,After\n" + BODY + "Max,30\nAverage,13.4\n"),
        ("t.csv", "Task,1,2,Time,After\nA,11,13,12,\nB,4,5,4.5,A\nC,30,30,30,A\nD,6,8,7,B C\n"),
        (
            "t.csv",
            "A,Place,Station 1,12,\nB,Op: split pin,Station 1,4.5,A\n"
            "C,Wire,Station 1,30,A\nD,Time it,Station 2,7,B C\n",
        ),
        ("t.csv", "Task,Time,Cycle time,After\nA,12,60,\nB,4.5,60,A\nC,30,60,A\nD,7,60,B C\n"),
        ("t.csv", BODY),
        ("t.csv", "Task,Time,After\n,,-\n" + BODY),
        ("t.csv", "Task,Time,After\n" + BODY + "\nPrepared by,,Approved by\nPlanning,,Quality\n"),
        ("t.csv", "Task,Time,After\n-,s,-\n" + BODY),
        ("t.txt", "Task\tTime\t\tAfter\nA\t\t12\t-\nB\t4.5\tA\nC\t30\t\tA\nD\t7\t\tB C\n"),
        ("t.csv", "Fan line\nCycle time,60\n" + BODY),
        ("t.csv", "Tehtävä,Kesto,Edeltäjät\n" + BODY),
        ("t.csv", "작업,시간,선행\n" + BODY),
        ("t.csv", "x,y,z\n-,A,12\nA,B,4.5\nA,C,30\nB;C,D,7\n"),
        ("t.tsv", "Task\tTime\tPredecessors\nA\t12\t\nB\t4,5\tA\nC\t30\tA\nD\t7\tB, C\n"),
        ("t.txt", "Task Time (s) Predecessors\nA 12 -\nB 4.5 A\nC 30 A\nD 7 B C\n"),
        ("t.txt", "A 12\nB 4,5 A\nC 30 A\nD 7 B, C\n"),
        ("t.txt", "|Task|Time|After|\n|---|---|---|\n|A|12||\n|B|4.5|A|\n|C|30|A|\n|D|7|B, C|\n"),
        (
            "t.txt",
            "Fan line, second shift\n\n"
            "Id  Name of task    After  Time\n"
            "--  --------------  -----  ----\n"
            "A   Place the base           12\n"
            "B   Fit 2 clips     A       4.5\n"
            "C   Wire            A        30\n"
            "D   Close it        B C       7\n",
        ),
        ("t.xls", "Task\tTime\tAfter\nA\t12\nB\t4.5\tA\nC\t30\tA\nD\t7\tB C\n"),
    ],
)
def test_forms_of_one_table(tmp_path, name, content):
    assert tasks(text(tmp_path, content, name)) == LINE


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("op code,SAM,precedence", "min"),
        ("Operation,SMV,Immediate predecessors", "min"),
        ("taskId,durationSec,predecessorIds", "s"),
        ("Task No.,Time (min),Preceded by", "min"),
        ("#,time_ms,depends_on", "ms"),
        ("Element,Operator's time,After", ""),
        ("Tarefa,Duração (seg),Precedências", "s"),
        ("Tarea,Tiempo (minutos),Predecesoras", "min"),
        ("Tâche,Durée [h],Antécédents", "h"),
        ("Arbeitsgang,Vorgabezeit (TMU),Vorgänger", "tmu"),
        ("İşlem,Süre (sn),Öncüller", "s"),
    ],
)
def test_usual_headers_and_their_units(tmp_path, header, unit):
    # With one more column of numbers, only the header can tell which holds the times.
    rows = [f"{row},{extra}" for row, extra in zip(BODY.splitlines(), (2, 9, 5, 6), strict=True)]
    path = text(tmp_path, "\n".join([f"{header},xyz", *rows]))
    assert (tasks(path), read(path).line.unit) == (LINE, unit)


def test_extra_columns_and_operation_as_the_description(tmp_path):
    path = text(
        tmp_path,
        "Sequence,Op code,Operation,Machine,Skill,Side,Std dev (s),Time,Precedence,Current station\n"
        '1,A,"Place the ""base""",M1,2,L,0.4,12,,1\n2,B,Clip,M1,1,R,0.1,4.5,A,1\n'
        "3,C,Wire it,M2,3,E,2,30,A,2\n4,D,Close,M3,1,E,1,7,B;C,2\n",
    )
    found = read(path)
    assert tasks(path) == LINE
    assert [task.description for task in found.line.tasks] == ['Place the "base"', "Clip", "Wire it", "Close"]
    assert found.current == {"A": 1, "B": 1, "C": 2, "D": 2}


def test_the_id_is_the_column_that_predecessors_name(tmp_path):
    path = text(
        tmp_path,
        "No,Operation,Time,After\n1,Fit base,3,\n2,Nuts and bolts,4,Fit base\n3,Close,5,Nuts and bolts\n",
    )
    assert tasks(path) == {
        "Fit base": (3, ""),
        "Nuts and bolts": (4, "Fit base"),
        "Close": (5, "Nuts and bolts"),
    }


@pytest.mark.parametrize(
    "content",
    [
        "1 12 0\n2 4.5 1\n3 30 1\n4 7 2,3\n",
        "1,12,\n2,4.5,1\n3,30,1\n4,7,2,3\n",
        "1;0;12\n2;1;4,5\n3;1;30\n4;2 3;7\n",
    ],
)
def test_numbers_alone_with_no_header(tmp_path, content):
    assert tasks(text(tmp_path, content, "t.txt")) == NUMBERED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_unicode(tmp_path, encoding):
    assert tasks(text(tmp_path, "Görev,Süre,Öncül\n" + BODY, encoding=encoding)) == LINE


def test_a_code_page_is_announced_and_can_be_named(tmp_path):
    path = text(tmp_path, "Görev,Açıklama,Süre,Öncül\nA,Kapağı sık,3,\nB,Şasi,4,A\n", encoding="cp1254")
    with pytest.warns(TdalbpcWarning, match="--encoding"):
        read(path)
    assert read(path, encoding="cp1254").line.tasks[0].description == "Kapağı sık"


@pytest.mark.parametrize(
    ("content", "message", "option", "expected"),
    [
        (
            "Task,Normal time,Std time,After\nA,1,2,\nB,3,4,A\n",
            '--time "Normal time" or --time "Std time"',
            {"time": "std time"},
            {"A": (2, ""), "B": (4, "A")},
        ),
        ("A,1.5,2,\nB,3,4,A\n", "--time B or --time C", {"time": "C"}, {"A": (2, ""), "B": (4, "A")}),
        (
            "No,Code,Time,After\n1,2,5,\n2,3,6,\n3,1,7,2\n",
            '--id "Code" or --id "No"',
            {"id": "1"},
            {"1": (5, ""), "2": (6, ""), "3": (7, "2")},
        ),
        (
            "Id,Time,Old predecessors,New predecessors\nA,1,,B\nB,2,A,\n",
            '--after "New predecessors"',
            {"after": "D"},
            {"A": (1, "B"), "B": (2, "")},
        ),
        (
            "A,1,B\nB,2,\n",
            '--after "C (successors)"',
            {"after": "C (successors)"},
            {"A": (1, ""), "B": (2, "A")},
        ),
    ],
)
def test_two_readings_are_named_and_an_option_settles_them(tmp_path, content, message, option, expected):
    path = text(tmp_path, content)
    assert message in fault(path)
    assert tasks(path, **option) == expected


def test_no_precedences_is_said_aloud(tmp_path):
    path = text(tmp_path, "A 12\nB 4,5\nC 30\nD 7\n", "t.txt")
    with pytest.warns(TdalbpcWarning, match="no precedences"):
        assert tasks(path) == UNLINKED
    assert tasks(path, after="none") == UNLINKED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "found no table"),
        ("Task,Time\n", "found no table"),
        ("Task,Time,After\nA,1,\nB,,A\nC,2,B\n", "row 3, column B: error[E605]: task 'B' has no time"),
        ("Task,Time,After\nA,1,\nB,2,A\nC,,\n", "row 4, column B"),
        ("Task,Time,After\nweld,1,\npaint,,\nwash,2,weld\n", "row 3, column B"),
        ("A,1,\nB,2,A\nC,tbd,A\nD,4,C\nE,4,C\n", "row 3, column B"),
        ("A,1,\nB,2,A\nC,3,A;X\nD,4,C\n", "unknown task 'X'"),
        ("Task,Time,After\nA,1,\n,2,A\nC,2,A\n", "row 3, column A: error[E605]: this row has no task id"),
        ("Task,Time,After\nA,1,\nB,2,A\nA,3,\n", "first declared here: row 2, column A"),
        ("Task,Time,After\nA,1,\nB,2,Z\n", "row 3, column C: error[E201]: unknown task 'Z'"),
        ("Task,Time,After\nA,1,B\nB,2,A\n", "loop: A -> B -> A"),
        ("Task,After,Time\nA,,1\nB,A,4,5\n", "more cells than the header"),
        ('Task,Time,After\nA,1,\nB,2,"A\nC,3,B\n', "row 3: error[E601]"),
        ("Task,Setup time,Kesto,After\nA,1,5,\nB,2,6,A\n", '--time "Kesto"'),
        ("Task,Time,After\n1,1,\n1b\n2,2,1\n", "task '1b' has no time"),
        ("Task,Time,After\nweld,1,\npaint,2,weld\n\nwash,,paint\n", "task 'wash' has no time"),
        ("Task,Skill,After\nA,1,\nB,2,A\n", "no column holds the task times"),
    ],
)
def test_faults_name_their_cell(tmp_path, content, message):
    assert message in fault(text(tmp_path, content))


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (BODY + "Total,60\n", "total is 60, but the tasks add up to 53.5"),
        (BODY.replace("D,", "Total,46.5\nD,"), "total is 46.5"),
        (BODY + "Yhteensä,53.5\n", "'Yhteensä' has a time but does not look like a task"),
    ],
)
def test_doubtful_totals_are_warnings(tmp_path, body, message):
    with pytest.warns(TdalbpcWarning, match=message):
        assert tasks(text(tmp_path, f"Task,Time,After\n{body}")) == LINE


def test_whole_ids_written_with_a_point(tmp_path):
    assert tasks(text(tmp_path, "Id,Time,After\n1.0,12,\n2.0,4.5,1.0\n3.0,30,1\n4.0,7,2 3\n")) == NUMBERED


def test_a_stray_byte_does_not_turn_unicode_into_a_code_page(tmp_path):
    path = text(tmp_path, "Görev,Süre,Öncül\n" + BODY)
    path.write_bytes(path.read_bytes() + b"\xe9")
    assert "not valid UTF-8" in fault(path)


@pytest.mark.parametrize("seed", range(150))
def test_random_tables_are_read_rightly_or_refused_as_doubtful(tmp_path, seed):
    rng = random.Random(seed)
    style, join, none = (
        rng.choice(["{}", "{}0", "OP-{}"]),
        rng.choice([",", ";", " ", ", "]),
        rng.choice(["", "-", "0"]),
    )
    names = [style.format(number) for number in range(1, rng.randint(4, 25))]
    expected, rows = {}, []
    for number, name in enumerate(names):
        before = sorted(rng.sample(names[:number], min(number, rng.choice([1, 1, 2, 3]))))
        expected[name] = (
            time := rng.choice([rng.randint(1, 20), rng.randint(1, 999) / 100]),
            " ".join(before),
        )
        rows.append([name, time, join.join(before) or none, f"Fit part {number}"])
    header = rng.choice([["Task", "Time", "After", "Name"], ["Kennung", "Kesto", "Ennen", "Teksti"], None])
    order = rng.sample(range(4), 4)
    with (path := tmp_path / "t.csv").open("w", newline="") as stream:
        writer = csv.writer(stream, delimiter=rng.choice(",;\t"))
        writer.writerows([row[column] for column in order] for row in ([header] if header else []) + rows)
    try:
        assert tasks(path) == expected
    except SpecError as error:
        assert error.diagnostics[0].code == "E603" and header != ["Task", "Time", "After", "Name"]
