"""What project planners and graph tools write, and rows that are longer than their header."""

from contextlib import nullcontext

import openpyxl
import pytest

from tdalbpc.errors import TdalbpcWarning
from tests.tables.support import LINE, NUMBERED, fault, read, tasks, text, workbook

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")
KETTLE = {"1": (5, ""), "3": (17, "1"), "4": (13, "1"), "5": (7, "3 4")}
TIMES = "Task,Time\nA,12\nB,4.5\nC,30\nD,7\n"
NUMBERED_TIMES = [["Task", "Time"], [1, 12], [2, 4.5], [3, 30], [4, 7]]


def kettle(folder, header, marks, summary_time="17", indent=""):
    """Row 2 sums up rows 3 and 4, and has both a predecessor and a successor."""
    rows = [
        "1,Cut,5,",
        f"2,Body,{summary_time},1",
        f"3,{indent}Spin,17,",
        f"4,{indent}Braze,13,",
        "5,Box,7,2",
    ]
    lines = [f"{mark},{row}" for mark, row in zip(marks.split(","), rows, strict=True)]
    return text(folder, "\n".join([f"{header},ID,Name,Duration,Predecessors", *lines]))


@pytest.mark.parametrize("summary_time", ["17", "30", ""])
@pytest.mark.parametrize(
    ("header", "marks"),
    [
        ("Outline Level", "1,1,2,2,1"),
        ("Gliederungsebene", "0,0,1,1,0"),
        ("Niveau hiérarchique", "1,1,2,2,1"),
        ("Nivel de esquema", "1,1,2,2,1"),
        ("WBS", "1,2,2.1,2.2,3"),
        ("PSP-Code", "K.1,K.2,K.2.1,K.2.2,K.3"),
        ("Outline number", "1.0,2.0,2.1,2.2,3.0"),
        ("Parent", ",,2,2,"),
    ],
)
def test_a_summary_row_passes_its_links_to_its_tasks(tmp_path, header, marks, summary_time):
    assert tasks(kettle(tmp_path, header, marks, summary_time)) == KETTLE


@pytest.mark.parametrize(
    ("header", "marks", "indent"),
    [("Level", "1,1,2,2,1", ""), ("Rakenne", "1,2,2.1,2.2,3", ""), ("Note", ",,,,", "   ")],
)
def test_an_untitled_outline_counts_only_if_the_times_add_up(tmp_path, header, marks, indent):
    with pytest.warns(TdalbpcWarning, match="left out"):
        assert tasks(kettle(tmp_path, header, marks, "30", indent)) == KETTLE
    with pytest.warns(TdalbpcWarning, match="suggests a summary in row 3"):
        assert len(tasks(kettle(tmp_path, header, marks, "20", indent))) == 5
    assert len(tasks(kettle(tmp_path, header, marks, "3", indent))) == 5


@pytest.mark.parametrize("grouped", [False, True])
def test_a_workbook_indents_by_format_or_by_grouped_rows(tmp_path, grouped):
    def indented(summary_time):
        book = openpyxl.Workbook()
        for row in kettle(tmp_path, "Note", ",,,,", summary_time).read_text().splitlines():
            book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row.split(",")[1:]])
        for row in (4, 5):
            if grouped:
                book.active.row_dimensions[row].outlineLevel = 1
            else:
                book.active.cell(row, 2).alignment = openpyxl.styles.Alignment(indent=1)
        book.save(tmp_path / "kettle.xlsx")
        return tmp_path / "kettle.xlsx"

    with pytest.warns(TdalbpcWarning, match="left out row 3"):
        assert tasks(indented("30")) == KETTLE
    with pytest.warns(TdalbpcWarning, match="suggests a summary in row 3"):
        assert len(tasks(indented("20"))) == 5


def test_nested_summaries_and_the_order_of_the_rows(tmp_path):
    content = "ID,Name,Duration,WBS\n0,All,9,0\n1,Body,5,1\n2,Shell,5,1.1\n3,Spin,5,1.1.1\n4,Box,4,2\n"
    assert tasks(text(tmp_path, content), in_order=True) == {"3": (5, ""), "4": (4, "3")}


def test_tasks_above_the_header_are_left_out_aloud(tmp_path):
    with pytest.warns(TdalbpcWarning, match="row 1: another table begins here"):
        read(text(tmp_path, "X,1,\nY,2,X\nZ,3,Y\n\nTask,Time,After\nA,1,\nB,2,A\n"))


def test_levels_may_be_blank_or_never_repeat(tmp_path):
    content = "ID,Duration,After,Outline Level\n1,5,,1\n2,5,,2\n3,5,,3\n4,0,1,\n"
    assert tasks(text(tmp_path, content)) == {"3": (5, ""), "4": (0, "3")}


@pytest.mark.parametrize("level", ["#REF!", "n/a", "about 1"])
def test_an_unreadable_level_does_not_hide_the_outline(tmp_path, level):
    assert "row 3, column A: error[E605]" in fault(kettle(tmp_path, "Outline level", f"1,{level},2,2,1"))


def test_the_levels_of_a_precedence_diagram_are_no_outline(tmp_path):
    assert len(tasks(text(tmp_path, "Task,Time,After,Level\n1,5,,1\n2,2,1,2\n3,3,1,2\n"))) == 3


def test_a_task_with_no_time_does_not_begin_a_second_table(tmp_path):
    content = "Task,Time,After\nweld,1,\npaint,2,weld\n\nFinal check,tbd,\nwash,3,paint\n"
    assert "'tbd' is not a time" in fault(text(tmp_path, content))


def test_a_row_that_is_only_marked_as_a_summary(tmp_path):
    content = "ID,Duration,Predecessors,Summary\n1,9,,Yes\n2,5,,No\n3,4,{},No\n"
    assert tasks(text(tmp_path, content.format(2))) == {"2": (5, ""), "3": (4, "2")}
    assert "which tasks are under it" in fault(text(tmp_path, content.format(1)))


def linked(folder, links):
    return text(folder, f'ID,Duration,Predecessors\n1,12,\n2,4.5,1\n3,30,1\n4,7,"{links}"\n')


@pytest.mark.parametrize(
    "links", ["2FS,3FS", "2 FS; 3", "2EA;3EA", "2FD;3", "2FC;3", "2FS+0 days,3", "2fs 3fs"]
)
def test_finish_to_start_links(tmp_path, links):
    assert tasks(linked(tmp_path, links)) == NUMBERED


@pytest.mark.parametrize(
    "links", ["2FS+3 mins,3", "2FS -1d, 3", "2EA+0,5 Std.;3", "2FS+1,3FS", "2-FS=P1D;3", "2FS+50%,3"]
)
def test_a_lag_is_ignored_aloud(tmp_path, links):
    with pytest.warns(TdalbpcWarning, match="lag was ignored.*row 5, column C"):
        assert tasks(linked(tmp_path, links)) == NUMBERED


@pytest.mark.parametrize(
    ("links", "kind"),
    [("2SS", "start-to-start"), ("3,2FF+1d", "finish-to-finish"), ("2AE", "start-to-finish")],
)
def test_other_links_are_named(tmp_path, links, kind):
    assert f"is a {kind} link" in fault(linked(tmp_path, links))


@pytest.mark.parametrize("time", ["2 days?", "3 Tage", "1 jour", "2 días", "1 wk", "0.5d"])
def test_days_are_named(tmp_path, time):
    assert "is in days" in fault(text(tmp_path, f"Name,Duration,After\nKeel,{time},\nHull,2 hrs,Keel\n"))


def test_a_milestone_of_no_days(tmp_path):
    assert tasks(text(tmp_path, "Id,Duration,After\n1,0 days,\n2,2 Std.,1\n")) == {
        "1": (0, ""),
        "2": (2, "1"),
    }


@pytest.mark.parametrize(
    "below",
    [
        "\nID,Name,Max units\n1,Fitter,2\n2,Packer,1\n",
        "\nResources\nID,Name,Role,Rate,Phone\n1,Fitter,Lead,20,\n",
        "\nTunnus,Nimi,Rooli,Hinta\n1,Fitter,Lead,20\n2,Packer,Hand,15\n",
        "\nID,Name,Duration,Rate,Station\n1,Fitter,8,3,1\n2,Packer,8,4,2\n",
        "Station,Operator,Load time\n1,Fitter,20\n2,Packer,15\n",
    ],
)
def test_a_second_table_is_left_out_aloud(tmp_path, below):
    path = text(tmp_path, "ID,Time,After\n1,12,\n2,4.5,1\n3,30,1\n4,7,2 3\n" + below)
    with pytest.warns(TdalbpcWarning, match="another table begins here"):
        assert tasks(path) == NUMBERED


@pytest.mark.parametrize(
    "content",
    [
        TIMES + "\nFrom,To\nA,B\nA,C\nB,D\nC,D\n",
        "Task,Time,Arcs\nA,12,A->B\nB,4.5,A->C\nC,30,B->D\nD,7,C->D\n",
        "Task,Time,Precedences\nA,12,A->B\nB,4.5,A->C\nC,30,B->D\nD,7,C->D\n,,A->B\n",
        "Task,Time,Precedence relations\nA,12,A;B\nB,4.5,A;C\nC,30,B;D\nD,7,C;D\n",
        "Front,Time,After\nA,12,\nB,4.5,A\n\nRear,Time,After\nC,30,A\nD,7,B C\n",
    ],
)
def test_what_stands_below_or_beside_the_tasks_can_belong_to_them(tmp_path, content):
    with pytest.warns(TdalbpcWarning, match="direction") if ";" in content else nullcontext():
        assert tasks(text(tmp_path, content)) == LINE


@pytest.mark.parametrize(
    "content",
    [
        "digraph { A -> B -> D; A -> C -> D }",
        '// fan\nstrict digraph "a fan" {\n rankdir=LR\n node [shape=box, label="x -> y"];\n'
        ' "A" -> {B C} [label="]"]\n /* D -> A */ B, C -> D:n\n}\n',
        "digraph G {\n subgraph cluster_0 { label = Front; A->B; A->C }\n# D -> A\n {B; C} -> D\n}",
        "A -> B -> D\nA --> C\nC → D\n",
        "A -> B; A -> C\nB, C -> D\n",
    ],
)
def test_arrows(tmp_path, content):
    assert tasks(text(tmp_path, TIMES), precedences=text(tmp_path, content, "arcs.gv")) == LINE


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("graph {\nA -- B }", "row 2: error[E605]: '--'"),
        ("digraph { A -> B [dir=back] }", "dir=back"),
        ("digraph { A -> B", "no closing"),
        ("digraph {\n\nA -> Q }", "row 3: error[E201]"),
        ("Task,Predecessors\nB,A\nD,B,C\n", "row 3: error[E605]: this row has more cells"),
        ("precedences\nA-B\nA-C\nD\n", "'D' is not a pair"),
    ],
)
def test_faulty_precedences(tmp_path, content, message):
    assert message in fault(text(tmp_path, TIMES), precedences=text(tmp_path, content, "arcs.txt"))


@pytest.mark.parametrize("form", ["{};{}", "{},{}", "({}, {})", "{}-{}", "{} {}", "{}>{}", "{}.{}"])
def test_one_column_of_pairs(tmp_path, form):
    pairs = [[form.format(*pair)] for pair in ("12", "13", "24", "34")]
    path = workbook(tmp_path, {"Tasks": NUMBERED_TIMES, "Order": [["Vorrangbeziehungen"], *pairs]})
    with pytest.warns(TdalbpcWarning, match="direction"):
        assert tasks(path) == NUMBERED


@pytest.mark.parametrize(
    "content",
    [
        "Task;Time;After;Tool;Note\nA;1;;;\nB;2;;;\nC;3;A;B;;\n",
        "Task,Time,After,Tool\nA,1,,,\nB,2,,,\nC,3,A,B,,\n",
        "Task,Time,After,Tool\nA,1,,Saw\nB,2,,Saw\nC,3,A,B,Drill\n",
    ],
)
def test_an_unquoted_list_is_an_error(tmp_path, content):
    assert "row 4" in (message := fault(text(tmp_path, content))) and "more cells than the header" in message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Task,After,Time,Note\nA,,1,\nB,A,2,5,\n", "more cells than the header"),
        ("Task,Time,After,Tool\nA,1\nB,2,,Saw\nC,3,A,B\n", "may run on into the next column"),
    ],
)
def test_a_row_that_may_be_shifted_is_a_warning(tmp_path, content, message):
    with pytest.warns(TdalbpcWarning, match=message):
        read(text(tmp_path, content))
