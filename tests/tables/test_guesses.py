"""What no header confirms must be plausible, and every answer to a question must work."""

import warnings

import pytest

from tdalbpc.errors import SpecError, TdalbpcWarning
from tests.tables.support import answers, fault, read, tasks, text, workbook

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")
NAMED = {"Deburr": (47, ""), "Lace": (26, ""), "True": (38, "")}


@pytest.mark.parametrize(
    "content",
    [
        "Työ,Kesto,Robotti\nDeburr,47,1\nLace,26,0\nTrue,38,1\n",
        "Hajonta;Työ;Aufwand [s]\n0,4;Deburr;47\n0,7;Lace;26\n0,3;True;38\n",
        "Heads,work_sec,Operation\n1,47,Deburr\n2,26,Lace\n5,38,True\n",
        "Operation,Task work (s),Pieces per hour,Part(s)\nDeburr,47,76,1\nLace,26,138,3\nTrue,38,94,2\n",
        "Task,Time,Walk (s)\nDeburr,47,2\nLace,26,3\nTrue,38,1\n",
        "Task,Time,Gewicht\nDeburr,47,0.25\nLace,26,0.5\nTrue,38,0.75\n",
        "Task,Time,Gewicht\nDeburr,47,12\nLace,26,5\nTrue,38,9\n",
        "47,Deburr\n26,Lace\n38,True\n",
    ],
)
def test_names_stay_the_ids_and_the_times_are_found(tmp_path, content):
    assert tasks(text(tmp_path, content), after="none") == NAMED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Task,Hand,Cobot\nA,1,0\nB,0,1\nC,1,1\n", "only 0 or 1 in 'Hand' (B), 'Cobot' (C)"),
        ("Spread,Time\n0.4,47\n0.7,26\n0.3,38\n", "--id row"),
        ("Time\n47\n26\n38\n", "--id row"),
        ("Name,Time,Predecessors\nSand,4,\nGlue,5,1\nClamp,6,1;2\n", "--id row"),
    ],
)
def test_implausible_readings_are_refused(tmp_path, content, message):
    assert message in fault(text(tmp_path, content))


@pytest.mark.parametrize(
    ("content", "count"),
    [
        ("Id,Time,Vaativuus\n1,5,0\n2,6,1\n3,7,1\n4,8,2\n", 2),
        ("Id,Time,Cobot\n1,5,0\n2,6,1\n3,7,0\n", 2),
        ("Task,Time critical,Kesto\nA,0,5\nB,1,6\n", 2),
        ("Työ,Kesto,Heads\nDeburr,10,1\nLace,20,2\nTrue,30,1\n", 2),
        ("Task,Operator work (s),Heads\nA,12,1\nB,13,2\n", 2),
        ("Operation,Labour,Heads\nDeburr,1,2\nLace,2,1\nTrue,3,1\n", 2),
        ("Teksti,Ennen,Työ (s),Tunnus\nMount,,4,1\nWire,1,6,2\nClose,,5,3\n", 2),
        ("47,3\n26,9\n38,4\n", 3),
        ("Task,C,C,B\nweld,4,5,6\npaint,7,8,9\n", 3),
        ("Task," + ",".join(f"V{k} time" for k in range(9)) + "\n"
         "A,1,2,3,4,5,6,7,8,9\nB,2,3,4,5,6,7,8,9,10\n", 9),
    ],
)  # fmt: skip
def test_each_candidate_is_offered_and_gives_another_line(tmp_path, content, count):
    path = text(tmp_path, content)
    with pytest.raises(SpecError, match="E603") as question:
        read(path)
    offered = answers(question.value)
    assert len(offered) == len({str(settled(path, answer)) for answer in offered}) == count


def settled(path, options):
    try:
        with warnings.catch_warnings(action="ignore"):
            return tasks(path, **options)
    except SpecError as question:
        assert question.diagnostics[0].code == "E603"
        return settled(path, options | answers(question)[0])


def test_a_sheet_is_not_chosen_because_no_other_parses(tmp_path):
    sheets = {
        "Stock": [["Osa", "Määrä"], ["Bolt", 40], ["Nut", 25]],
        "Work": [["Vaihe", "Kesto"], ["Weld", 4], ["Weld", 4], ["Weld", 6], ["Weld", 6]],
    }
    assert '--sheet "Stock"' in fault(workbook(tmp_path, sheets))


def test_a_sheet_of_flags_is_not_chosen_for_its_header(tmp_path):
    sheets = {"Work": [["Job", "Basic"], [1, 7], [2, 5]], "Checks": [["Task", "Time ok"], [1, 1], [2, 0]]}
    assert '--sheet "Work"' in fault(workbook(tmp_path, sheets))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("14\n23.5\n31\n", "t.txt"),
        ("Task time\n14\n23,5\n31\n", "t.csv"),
        ("Time,Station\n14,1\n23.5,1\n31,2\nTotal,\n", "t.csv"),
        ("Name,Time\nGlue,14\nGlue,23.5\nGlue,31\nTotal,68.5\n\nPrepared by,Planning\n", "t.csv"),
        ("Row,Time\n1,14\n2,23.5\n3,31\n", "t.csv"),
    ],
)
def test_rows_as_ids_and_as_the_order(tmp_path, content, name):
    found = tasks(text(tmp_path, content, name), id="row", in_order=True)
    assert found == {"1": (14, ""), "2": (23.5, "1"), "3": (31, "2")}


def test_rows_as_ids_lose_no_row(tmp_path):
    assert tasks(text(tmp_path, "Time,After\n4,\n5,1\n6,\n"), id="row") == {
        "1": (4, ""),
        "2": (5, "1"),
        "3": (6, ""),
    }
    assert "task '2' has no time" in fault(text(tmp_path, "Name,Time\nSand,4\nGlue,\nClamp,6\n"), id="row")
    assert "one time or two cells" in fault(text(tmp_path, "0,45\n0,55\n", "t.txt"), id="row")


def test_pairs_that_count_from_zero_are_remarked_on(tmp_path):
    arcs = text(tmp_path, "from,to\n0,1\n1,2\n", "arcs.csv")
    with pytest.warns(TdalbpcWarning, match="counts from 1"):
        read(text(tmp_path, "Time\n4\n5\n6\n"), id="row", precedences=arcs)


def test_the_order_of_the_rows_is_checked_against_the_predecessors(tmp_path):
    assert "loop" in fault(text(tmp_path, "Task,Time,After\nA,1,B\nB,2,\n"), in_order=True)


def test_letters_run_together_unless_they_may_say_none(tmp_path):
    assert tasks(text(tmp_path, "Task,Time,After\nA,1,NA\nN,2,A\nC,3,AN\n"))["C"] == (3, "A N")
    assert "several tasks or none" in fault(text(tmp_path, "Task,Time,After\nA,1,\nN,2,A\nC,3,NA\n"))
    assert "unknown task 'AB'" in fault(text(tmp_path, "Task,Time,After\nA,1,\nB,2,\nC1,3,AB\n"))


@pytest.mark.parametrize(
    ("content", "name"),
    [('[{"id": 1}]', "JSON"), ("<html><table>", "HTML"), ("tasks:\n  - id: 1\n    time: 4\n", "YAML")],
)
def test_other_formats_are_named(tmp_path, content, name):
    assert f"{name}, which is not a task table" in fault(text(tmp_path, content))


def test_an_empty_column_for_time_does_not_hide_the_times(tmp_path):
    table = text(
        tmp_path, "Process,Name,Small,Large,People,Time spent\n10,Weld,25,30,1,\n20,Grind,12,18,2,\n"
    )
    with pytest.raises(SpecError) as caught:
        read(table, in_order=True)
    assert [each.options for each in caught.value.answers] == [{"time": "Small"}, {"time": "Large"}]


def test_stations_may_name_the_tasks(tmp_path):
    table = text(tmp_path, "station,work_sec,operators\nwash,18,2\nrinse,12,1\npack,8,1\n")
    with pytest.raises(SpecError) as caught:
        read(table, in_order=True)
    assert list(tasks(table, in_order=True, **caught.value.answers[0].options)) == ["wash", "rinse", "pack"]
