"""Skill matrices: what each operator takes for each task must be what the sheet meant."""

import csv
import io
import json
import random
import shutil
import subprocess
import warnings
from fractions import Fraction

import openpyxl
import pytest

from tdalbpc import (
    InputError,
    SpecError,
    TableOptions,
    dumps,
    export,
    load,
    loads,
    read_plan,
    update_spec,
    verify,
)
from tdalbpc.errors import TdalbpcWarning
from tdalbpc.importers.table.doubts import AmbiguityError
from tests.support import run_cli
from tests.tables.support import text, workbook

TASKS = """No,Operation,Time (s),Machine,After
1,Cut cloth,20,Knife,
2,Sew seam,40,Overlock,1
3,Hem sleeve,30,Flatlock,2
4,Close side,10,Overlock,3
"""
OWN = {"Ana": [25, 40, None, 8], "Sam": [None, 50, 30, 10]}
PACES = "Name,1,2,3,4\nAna,80%,100%,,125%\nSam,-,80%,100%,100%\n"


def own_times(line):
    return {
        person.id: [
            (ticks := person.time_for(number, task, task.time)) and float(line.in_unit(ticks))
            for number, task in enumerate(line.tasks)
        ]
        for person in (*line.operators, *line.absent)
    }


def staffed(folder, matrix, are=None, tasks=TASKS):
    options = TableOptions(skills=text(folder, matrix, "skills.csv"), skills_are=are)
    return load(text(folder, tasks), cycle=60, table=options)


def asked(folder, matrix, **more):
    with pytest.raises(AmbiguityError) as caught:
        staffed(folder, matrix, **more)
    return [answer.options["skills_are"] for answer in caught.value.answers]


def as_csv(rows):
    csv.writer(stream := io.StringIO()).writerows(rows)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("matrix", "are"),
    [
        (PACES, None),
        (
            "Shift,Operator,Operation,Eff,Days\nA,Ana,Cut cloth,80%,5\nA,Ana,Sew seam,100%,9\n"
            "A,Ana,Close side,125%,2\nB,Sam,Sew seam,80%,7\nB,Sam,Hem sleeve,100%,1\n"
            "B,Sam,Close side,100%,3\n",
            None,
        ),
        ("Name;1;2;3;4\nAna;0,8;1;0;1,25\nSam;;0,8;1;1\n", "paces"),
        (
            "Operation,Ana,Sam\ncut cloth,80,\nSew seam,100,80\nHem sleeve,n/a,100\nClose side,125,100\n",
            "paces",
        ),
        ("Task,Ana,Sam\n1,25,Inf\n2,40,50\n3,Inf,30\n4,8,10\n", None),
        ("Task,Ana,Sam\nOp 1,25 s,\nOp 2,0:40,50 s\nOp 3,,0.5 min\nOp 4,8 s,10 s\n", None),
        ("Worker,1,2,3,4\nAna,144,90,,450\nSam,,72,120,360\n", "pieces per hour"),
        (
            "Name,1 Cut cloth,Sew seam (2),3 - Hem sleeve,4\nAna,L,U,I,o\nSam,,L,U,u\n",
            "I=none,L=80%,U=100%,O=125%",
        ),
        (
            "No,Operation,SAM,Machine,Ana,Sam,Total\n1,Cut cloth,0.33,Knife,80%,,1\n"
            "2,Sew seam,0.67,Overlock,100%,80%,2\n"
            "3,Hem sleeve,0.5,Flatlock,,100%,1\n4,Close side,0.17,Overlock,125%,100%,2\n,Skills,,,3,3,\n",
            None,
        ),
        (  # its own numbers are not the tasks' ids
            "No,Operation,Ana,Sam\n1,Close side,125%,100%\n"
            "2,Hem sleeve,,100%\n3,Sew seam,100%,80%\n4,Cut cloth,80%,\n",
            None,
        ),
        (
            "Skill matrix,,,,\n"
            "Name,1,2,3,4\n,Cut cloth,Sew seam,Hem sleeve,Close side\nSMV,0.33,0.67,0.5,0.17\n"
            "Ana,80%,100%,,125%\nSam,,80%,100%,100%\n,1,2,1,2\n\nLegend,,,,\n100%,standard,,,\n",
            None,
        ),
    ],
)
def test_one_matrix_in_many_forms(tmp_path, matrix, are):
    with warnings.catch_warnings(action="error"):
        assert own_times(staffed(tmp_path, matrix, are)) == OWN


def test_machines_with_ids_names_and_manual_work(tmp_path):
    matrix = "S.No,Emp ID,Name,Age,Grade,OVERLOCK M/C,Flatlock,Helper,Bartack\n"
    matrix += "1,101,Ana,31,Skilled,80,,100,90\n2,102,Sam,45,Semi-skilled,,125,50,\n"
    with pytest.warns(TdalbpcWarning, match="column I: 'Bartack' is no task or machine"):
        line = staffed(tmp_path, matrix, tasks=TASKS.replace("Knife", ""))
    assert own_times(line) == {"101": [20, 50, None, 12.5], "102": [40, None, 24, None]}
    assert [person.description for person in line.operators] == ["Ana", "Sam"]


@pytest.mark.parametrize(
    ("ana", "sam", "first"),
    [
        ("1,2,3,4", "4,4,,0", "1=55%, 2=70%, 3=85%, 4=100%"),
        ("O,U,L,I", "I,,,", "I=55%, L=70%, U=85%, O=100%"),
        ("●,◔,◕,◑", "◔,,,", "◔=55%, ◑=70%, ◕=85%, ●=100%"),
        ("X,,x,", ",X,,X", "X=100%"),
        ("✓,✗,✓,✗", "✗,✓,✓,✓", "✗=none, ✓=100%"),
        ("/,,/,", ",/,,/", "/=100%"),
        ("1,0,1,0", "0,1,1,1", "1=100%"),
        ("25,50,75,100", "100,,,", "25=55%, 50=70%, 75=85%, 100=100%"),
        ("80%,T,,90%", "100%,,,", "paces, T=none"),
    ],
)
def test_levels_and_marks_are_asked_about_and_every_answer_works(tmp_path, ana, sam, first):
    matrix = f"Name,Cut cloth,Sew seam,Hem sleeve,Close side\nAna,{ana}\nSam,{sam}\n"
    answers = asked(tmp_path, matrix)
    assert answers[0] == first
    with warnings.catch_warnings(action="ignore"):
        assert len({str(own_times(staffed(tmp_path, matrix, each))) for each in answers}) == len(answers)


def test_numbers_that_fit_as_paces_and_as_times_are_asked_about(tmp_path):
    tasks = "Task,SMV,After\na,0.8,\nb,0.9,a\nc,1.1,b\n"
    assert asked(tmp_path, "Name,a,b,c\nAna,0.85,1.1,0.95\n", tasks=tasks) == ["paces", "times"]
    answers = asked(tmp_path, "Name,a,b,c\nAna,55,60,70\n", tasks=tasks)
    assert answers == ["paces", "times (s)", "pieces per hour"]


def test_a_workbook_that_shows_percentages_is_not_asked_about(tmp_path):
    rows = [["Name", "a", "b"], ["Ana", 0.8, 1.25]]
    opened = openpyxl.load_workbook(book := workbook(tmp_path, rows))
    opened.active["B2"].number_format, opened.active["C2"].number_format = "0%", "0.0%"
    opened.save(book)
    line = load(text(tmp_path, "Task,SMV,After\na,0.8,\nb,1,a\n"), table=TableOptions(skills=book))
    assert own_times(line) == {"Ana": [1, 0.8]}


def test_split_names_and_headings_of_sections(tmp_path):
    matrix = "First name,Surname,1,2,3,4\nAna,Li,80%,,,\nTeam B,,,,,\nAna,Wu,,80%,,\nBo,Ek,,,,\n"
    with pytest.warns(TdalbpcWarning, match="Bo Ek can do none"):
        assert list(own_times(staffed(tmp_path, matrix))) == ["Ana Li", "Ana Wu", "Bo Ek"]


def test_marks_for_what_they_cannot_do(tmp_path):
    line = staffed(tmp_path, "Name,1,2,3,4\nAna,X,,,\nSam,,,X,\n", "x=none, blank=100%")
    assert own_times(line) == {"Ana": [None, 40, 30, 10], "Sam": [20, 40, None, 10]}


def test_tasks_that_the_matrix_lacks(tmp_path):
    matrix = "Name,Overlock,Flatlock\nAna,0.8,\n"
    with pytest.warns(TdalbpcWarning, match="says nothing of task 1"):
        assert own_times(staffed(tmp_path, matrix)) == {"Ana": [20, 50, None, 12.5]}
    assert own_times(staffed(tmp_path, matrix, "others=none"))["Ana"][0] is None


def test_a_task_that_divides_gets_a_pace_for_its_time(tmp_path):
    with pytest.warns(TdalbpcWarning, match="times for a became paces"):
        line = staffed(
            tmp_path, "Name,a,b\nAna,10 s,7 s\n", tasks="Task,Time (s),Split,After\na,8,6+2,\nb,6,,a\n"
        )
    assert own_times(line) == {"Ana": [10, 7]} and line.operators[0].skills[0].pace == 80


def test_numbers_on_both_sides(tmp_path):
    matrix = ",1,2,3,4\n1,80%,,,\n2,50%,100%,,\n3,,,100%,\n4,,,,100%\n"
    assert asked(tmp_path, matrix) == ["operators in rows", "operators in columns"]
    assert own_times(staffed(tmp_path, matrix, "operators in columns"))["1"] == [25, 80, None, None]
    assert own_times(staffed(tmp_path, f"Operator{matrix}"))["2"] == [40, 40, None, None]


@pytest.mark.parametrize(
    ("matrix", "are", "message"),
    [
        (PACES.replace("125%", "12S%"), None, "row 2, column E: error[E605]: '12S%' is not a number"),
        (PACES.replace("125%", "-5%"), None, "row 2, column E: error[E605]: a pace must be"),
        (PACES.replace("125%", "#REF!"), None, "row 2, column E: error[E605]: this formula has no value"),
        (PACES.replace("Sam", "Ana"), None, "row 3, column A: error[E605]: the operator 'Ana' is in"),
        (PACES + ",80%,,,\nCy,80%,,,\n", None, "row 4, column A: error[E605]: these skills have no operator"),
        (
            "Task,Ana\n1,1\n2,2\n3,5\n4,1\n",
            "1=50%,2=90%",
            "row 4, column B: error[E605]: cannot tell what '5'",
        ),
        ("Name,1,2,3,4\nAna,80,0.9,85,90\n", "paces", "row 2, column C: error[E605]: 0.9 is unlike"),
        ("Name,Knife,Overlok,Flatlock\nAna,80%,90%,70%\n", None, "did you mean 'Overlock'?"),
        ("Name,Knife,Overlock\nAna,20,30\n", "times", "E602"),
        ("Name,Welding,Painting\nAna,80%,90%\n", None, "E604"),
        ("Worker,Task,Pace\nAna,1,80%\nAna,2,9O%\n", None, "row 3, column C: error[E605]"),
        ("Worker,Task,Pace\nAna,1,80%\nAna,1,90%\n", None, "row 3, column C: error[E219]"),
        (PACES, "1=fast", "cannot read '1=fast'"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*the matrix says nothing")
def test_a_fault_names_its_cell(tmp_path, matrix, are, message):
    with pytest.raises(InputError) as caught:
        staffed(tmp_path, matrix, are)
    assert message in str(caught.value)


def test_sheets_of_one_workbook_and_of_another(tmp_path):
    tasks, matrix = (list(csv.reader(io.StringIO(each))) for each in (TASKS, PACES))
    book = workbook(tmp_path, {"May": matrix, "June": matrix[:2], "Work": tasks}, hidden=["June"])
    assert own_times(load(book, table=TableOptions(skills="may"))) == OWN
    book = workbook(tmp_path, {"May": matrix, "June": matrix[:2]})
    with pytest.raises(AmbiguityError) as caught:
        load(table := text(tmp_path, TASKS), table=TableOptions(skills=book))
    assert list(own_times(load(table, table=TableOptions(**caught.value.answers[1].options)))) == ["Ana"]


def test_the_task_table_may_be_the_matrix(tmp_path):
    table = text(tmp_path, "Task,Time (s),After,Ana,Bea\n1,20,,25,\n2,40,1,40,50\n3,30,2,,30\n4,10,3,8,10\n")
    assert own_times(load(table, table=TableOptions(skills=table))) == {"Ana": OWN["Ana"], "Bea": OWN["Sam"]}


@pytest.mark.parametrize("seed", range(60))
def test_a_generated_matrix_reads_as_it_was_meant_or_asks(tmp_path, seed):
    rng = random.Random(seed)
    times = [rng.choice([12, 24, 48, 60, 84, 120]) for _ in range(rng.randint(3, 8))]
    names = [f"Attach {part}" for part in ["lid", "hub", "cap", "rim", "fan", "nut", "pin", "bar"]][
        : len(times)
    ]
    tasks = as_csv([["No", "Operation", "Time (s)"], *zip(range(1, 9), names, times, strict=False)])
    people = rng.sample(["Ana", "Sam", "Max", "Tram", "Li Wei", "Omar", "Eve", "Bo"], rng.randint(2, 8))
    paces = [[rng.choice([None, 60, 80, 100, 120]) for _ in times[1:]] + [80] for _ in people]
    levels = {60: 1, 80: 2, 100: 3, 120: 4}
    are, spell = rng.choice(
        [
            ("paces", lambda pace, _: f"{pace}%"),
            ("paces", lambda pace, _: pace / 100),
            ("paces", lambda pace, _: pace),
            ("times", lambda pace, time: time * 100 / pace),
            ("1=60%,2=80%,3=100%,4=120%", lambda pace, _: levels[pace]),
            ("I=60%,L=80%,U=100%,O=120%", lambda pace, _: " ILUO"[levels[pace]]),
        ]
    )
    rows = [["Name", *rng.choice([names, range(1, len(times) + 1)]), "Total"]]
    for person, own in zip(people, paces, strict=True):
        rows.append(
            [person, *(p and spell(p, t) for p, t in zip(own, times, strict=True)), sum(map(bool, own))]
        )
    rows.append(["Count", *(sum(map(bool, column)) for column in zip(*paces, strict=True)), None])
    if rng.random() < 0.5:
        rows = [[k or "No", *row] for k, row in enumerate(rows)]
    elif rng.random() < 0.8:
        rows = list(zip(["Operation", *rows[0][1:]], *rows[1:], strict=True))
    matrix = as_csv([["Skill matrix, line 2"], [], *rows])
    with warnings.catch_warnings(action="ignore"):
        try:
            line = staffed(tmp_path, matrix, tasks=tasks)
        except AmbiguityError:
            line = staffed(tmp_path, matrix, are, tasks)
    assert own_times(line) == {
        person: [p and float(Fraction(t * 100, p)) for p, t in zip(own, times, strict=True)]
        for person, own in zip(people, paces, strict=True)
    }


SPEC = """unit s
cycle 60
task 1 20 with machine Knife
task 2 40 after 1 with machine Overlock
task 3 30 after 2 with machine Flatlock
task 4 10 after 3 with machine Overlock

operator Ana 90%  # since May
skill Ana 80% for 1, 2
operator Bo
skill Bo 50% on machine Knife
operator Sam none
skill Sam 100% on machine Overlock
time 3 30 by Sam, Bo
absent Bo
"""


def test_a_newer_matrix_changes_only_what_it_contradicts(tmp_path):
    spec, options = text(tmp_path, SPEC, "line.tda"), TableOptions(skills=text(tmp_path, PACES, "week.csv"))
    update_spec(spec, None, table=options)
    assert own_times(load(spec)) == OWN
    assert "operator Ana 90%  # since May\nskill Ana 80% for 1\n" in (before := spec.read_text())
    assert "Bo" not in before and not update_spec(spec, None, table=options).changes
    text(tmp_path, PACES.replace("125%", "50%") + "Cy,,,100%,\n", "week.csv")
    changes = update_spec(spec, text(tmp_path, TASKS.replace("Operation", "Remark")), table=options).changes
    assert list(map(str, changes)) == ["changed the skill of Ana for 4 from 125% to 50%", "added operator Cy"]
    assert set(spec.read_text().split("\n")) ^ set(before.split("\n")) == {
        *("skill Ana 125% for 4", "skill Ana 50% for 4", "operator Cy none", "skill Cy 100% for 3")
    }


def test_a_skill_does_not_pass_to_other_work_when_the_ids_shift(tmp_path):
    options = TableOptions(skills=text(tmp_path, "Name,Overlock,Manual\nAna,,50%\n", "m.csv"), in_order=True)
    old = text(tmp_path, "No,Operation,Time,Machine\n1,Sew seam,8,Overlock\n2,Fold shirt,6,\n")
    spec = text(tmp_path, dumps(load(old, table=options)), "line.tda")
    new = "No,Operation,Time,Machine\n1,Sew seam,8,Overlock\n2,Close side,9,Overlock\n3,Fold shirt,6,\n"
    update_spec(spec, text(tmp_path, new), table=options)
    assert own_times(load(spec)) == {"Ana": [None, None, 12]}


def test_an_import_is_up_to_date_with_its_own_matrix_and_a_fault_writes_nothing(tmp_path):
    files = text(tmp_path, TASKS), "--skills", text(tmp_path, "Name,Overlock,Knife\nAna,0.8,\n", "m.csv")
    run_cli("import", *files, "-o", spec := tmp_path / "line.tda")
    assert "nothing changed" in run_cli("import", *files, "--into", spec).stderr
    before = spec.read_text()
    text(tmp_path, "Name,Overlock,Knife\nAna,90%,8O%\n", "m.csv")
    assert "row 2, column C" in run_cli("import", *files[1:], "--into", spec).stderr
    assert spec.read_text() == before


@pytest.mark.parametrize(
    ("columns", "crews"),
    [
        (["Station,Operator", "1,ana", "1,", "2,Sam", "2,Sam"], [("Ana",), ("Sam",)]),
        (["Assigned to", "Ana", "Ana", "Sam", "Sam"], [("Ana",), ("Sam",)]),
        (["Station,Operators,Worker", "1,1,", "1,1,", "2,2,Ana / Sam", "2,2,"], [(), ("Ana", "Sam")]),
    ],
)
def test_todays_plan_says_who_works_where(tmp_path, columns, crews):
    table = "".join(f"{row},{more}\n" for row, more in zip(TASKS.splitlines(), columns, strict=True))
    arguments = "--skills", text(tmp_path, PACES, "m.csv"), "--cycle", 70, "--plan-out", tmp_path / "p.json"
    line = loads(run_cli("import", text(tmp_path, table), *arguments).stdout)
    plan = read_plan(tmp_path / "p.json")
    assert [station.operators for station in plan.plan] == crews
    if crews[0]:
        assert [station.load for station in plan.plan] == [65, 40] and verify(line, plan) == []
    failed = run_cli("import", text(tmp_path, table.replace("Sam", "Samm")), *arguments)
    assert "row 4, column" in failed.stderr and "did you mean 'Sam'?" in failed.stderr


def test_a_text_file_with_operators_and_no_cycle_is_a_spec(tmp_path):
    assert own_times(load(text(tmp_path, "task a 8\noperator w 80%\n", "line.txt"))) == {"w": [10]}


CREWS = """cycle 30
parallel 2
task a 8
task b 12 after a
task c 20 after b
split b into 4, 8 penalty 2
operator ana 80%
operator "Lee, J" 50%
operator cy
operator di none
time a 5 by cy
skill di 100% for c
"""
STAFFED = [
    {
        "station": 1,
        "operators": ["cy"],
        "tasks": [{"id": "a", "time": 8}, {"id": "b", "time": 4, "penalty": 2}],
    },
    {
        "station": 2,
        "operators": ["ana", "Lee, J"],
        "tasks": [{"id": "b", "time": 8, "penalty": 2}, {"id": "c", "time": 20}],
    },
]


@pytest.fixture
def book(tmp_path):
    plan = read_plan(text(tmp_path, json.dumps({"format": 3, "plan": STAFFED}), "plan.json"))
    export(loads(CREWS), tmp_path / "line.xlsx", plan)
    return tmp_path / "line.xlsx"


def stations(book):
    header, *rows = openpyxl.load_workbook(book, data_only=True)["Stations"].values
    wanted = ("Workers", "Load", "Other", "Operators", "Cannot do", "Standard load")
    return [tuple(row[header.index(name)] for name in wanted) for row in rows[:2]]


def moved(book, **cells):
    opened = openpyxl.load_workbook(book)
    for address, value in cells.items():
        opened["Operators"][address] = value
    opened.save(book)
    return book


def test_a_workbook_has_the_operators_loads_and_gives_them_back(book, tmp_path):
    assert stations(book) == [(1, 11, 0, "cy", 0, 14), (2, 60, 0, "ana, Lee, J", 0, 30)]
    run_cli("import", book, "--plan-out", saved := tmp_path / "back.json")
    plan = read_plan(saved)
    assert [(s.operators, s.load) for s in plan.plan] == [(("cy",), 11), (("ana", "Lee, J"), 60)]
    assert verify(loads(CREWS), plan) == []
    run_cli("import", moved(book, C2=1, C4=2), "--plan-out", saved)
    assert [station.operators for station in read_plan(saved).plan] == [("ana",), ("Lee, J", "cy")]
    assert (
        "'Operators', row 2, column C" in run_cli("import", moved(book, C2="x"), "--plan-out", saved).stderr
    )


def test_a_matrix_replaces_the_operators_of_a_workbook(book, tmp_path):
    matrix = text(tmp_path, "Name,a,b,c\nEve,50%,,100%\n", "m.csv")
    assert own_times(load(book, table=TableOptions(skills=matrix))) == {"Eve": [16, None, 20]}
    with pytest.raises(SpecError, match="E604"):
        load(book, table=TableOptions(skills="Line"))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_the_loads_follow_the_operators(book, tmp_path):
    moved(book, C2=1, C3=None, C5=2)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved", book]
    subprocess.run(command, check=True, capture_output=True)
    assert stations(tmp_path / "saved" / book.name) == [
        (2, 17.5, 0, "ana, cy", 0, 14),
        (1, 30, 0, "di", 1, 30),
    ]
