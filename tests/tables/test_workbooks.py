"""Sheets, titles, merged cells, and precedences kept apart from the tasks."""

from contextlib import nullcontext

import openpyxl
import pytest
import xlsxwriter
import xlwt

from tdalbpc.errors import TdalbpcWarning
from tests.tables.support import HEADER, LINE, ROWS, fault, read, tasks, text, workbook

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")
STALE = [HEADER, ["A", 99], ["B", 98, "A"]]
TIMES = [row[:2] for row in [HEADER, *ROWS]]
PAIRS = [["A", "B"], ["A", "C"], ["B", "D"], ["C", "D"]]


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm", ".xls", ".ods"])
def test_a_factory_workbook(tmp_path, suffix):
    title = [
        ["Operation bulletin"], [], ["Style", 4711, "Date", "4 May"], ["Operation", "Fan", "Line", "Two"],
        ["Target", 480], ["Shift time", 450, "Operators", 12], [], ["Cycle time", 60], [], ["Time study"],
    ]  # fmt: skip
    below = [
        ["Total", 53.5],
        ["Efficiency", 85],
        [],
        ["Prepared by", "", "Approved by"],
        ["Planning", "", "Quality"],
    ]
    sheets = {
        "Cover": [["Desk fan"], ["Revision", 3], ["Volume", 480]],
        "Old": STALE,
        "Study": [*title, HEADER, *ROWS, *below],
    }
    path = workbook(tmp_path, sheets, hidden=["Old"], merged=["A1:C1", "A10:C10"], suffix=suffix)
    assert tasks(path) == LINE
    assert "sheet 'Study', rows 12 to 15" in read(path).summary
    assert tasks(path, sheet="old") == {"A": (99, ""), "B": (98, "A")}


def test_two_sheets_need_a_choice(tmp_path):
    path = workbook(tmp_path, {"March": STALE, "April": [HEADER, *ROWS]})
    assert '--sheet "March" or --sheet "April"' in fault(path)
    assert tasks(path, sheet="April") == tasks(path, sheet="2") == LINE
    assert "the sheets are 'March', 'April'" in fault(path, sheet="May")


def test_a_faulty_sheet_does_not_yield_to_a_stale_one(tmp_path):
    path = workbook(tmp_path, {"March": STALE, "April": [HEADER, *ROWS, ["E", "", "X"]]})
    assert "--sheet" in fault(path)


def test_a_header_in_two_rows(tmp_path):
    rows = [["Task", "Time (s)", "", "After"], ["", "Mean", "Std dev"], *([a, b, 1, c] for a, b, c in ROWS)]
    path = workbook(tmp_path, rows, merged=["A1:A2", "B1:C1", "D1:D2"])
    assert (tasks(path), read(path).line.unit) == (LINE, "s")


def test_merged_cells_in_the_table(tmp_path):
    rows = [
        ["Station", *HEADER], ["Front"], [1, "A", 12], ["", "B", 4.5, "A"],
        [2, "C", 30, "A"], ["", "D", 7, "B"], ["", "", "", "C"],
    ]  # fmt: skip
    path = workbook(tmp_path, rows, merged=["A2:D2", "A3:A4", "A5:A7", "B6:B7", "C6:C7"])
    assert tasks(path) == LINE
    assert read(path).current == {"A": 1, "B": 1, "C": 2, "D": 2}


def test_a_column_merged_across_is_one_column(tmp_path):
    rows = [[a, b, "", c] for a, b, c in [HEADER, *ROWS]]
    assert tasks(workbook(tmp_path, rows, merged=[f"B{row}:C{row}" for row in range(1, 6)])) == LINE


def test_one_time_for_two_tasks_is_refused(tmp_path):
    assert "row 4, column B" in fault(workbook(tmp_path, [HEADER, *ROWS], merged=["B3:B4"]))


def test_hidden_rows_are_read_and_named(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path, [HEADER, *ROWS]))
    book.active.row_dimensions[3].hidden = True
    book.save(path)
    with pytest.warns(TdalbpcWarning, match="hidden rows were read as tasks: 3"):
        assert tasks(path) == LINE


@pytest.mark.parametrize(
    "arcs",
    [
        [["From", "To"], *PAIRS],
        [["Before", "After"], *PAIRS],
        [["Predecessor", "Successor"], *PAIRS],
        [["No", "From task", "To task"], *([k, a, b] for k, (a, b) in enumerate(PAIRS, 1))],
        [["Precedences"], [], ["Nach", "Von"], *(pair[::-1] for pair in PAIRS)],
        [["Task", "Predecessors"], ["A", "-"], ["B", "A"], ["C", "A"], ["D", "B,C"]],
        [["Task", "After"], ["B", "A"], ["C", "A"], ["D", "B,C"]],
        [["Task", "Successors"], ["A", "B C"], ["B", "D"], ["C", "D"]],
    ],
)
def test_precedences_on_another_sheet(tmp_path, arcs):
    path = workbook(tmp_path, {"Arcs": arcs, "Tasks": TIMES})
    assert tasks(path) == tasks(path, precedences="Arcs") == LINE


def test_an_untitled_sheet_of_pairs_must_be_named(tmp_path):
    path = workbook(tmp_path, {"Tasks": TIMES, "Arcs": PAIRS})
    assert '--precedences "Arcs"' in fault(path)
    with pytest.warns(TdalbpcWarning, match="column A was read as coming before column B"):
        assert tasks(path, precedences="Arcs") == LINE


@pytest.mark.parametrize(
    "content",
    [
        "from,to\nA,B\nA,C\nB,D\nC,D\n",
        "A B\nA C\nB D\nC D\n",
        "A -> B\nA -> C\nB->D\nC->D\n",
        "x;y\nA;B,C\nB,C;D\n",
    ],
)
def test_precedences_in_a_second_file(tmp_path, content):
    directed = content.startswith("from") or "->" in content
    with nullcontext() if directed else pytest.warns(TdalbpcWarning, match="direction"):
        assert tasks(workbook(tmp_path, TIMES), precedences=text(tmp_path, content, "arcs.txt")) == LINE


def test_a_fault_in_the_second_file_names_it(tmp_path):
    arcs = text(tmp_path, "from,to\nA,B\nB,Q\n", "arcs.csv")
    assert "arcs.csv, row 3, column B" in fault(workbook(tmp_path, TIMES), precedences=arcs)


def test_a_damaged_workbook(tmp_path):
    path = workbook(tmp_path, TIMES)
    path.write_bytes(path.read_bytes()[:900])
    assert "unreadable workbook" in fault(path)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_broken_formula_is_not_taken_for_no_predecessors(tmp_path, suffix):
    found = fault(workbook(tmp_path, [HEADER, ["A", 5], ["B", 4, "#REF!"], ["C", 3, "A"]], suffix=suffix))
    assert "row 3, column C" in found and "#REF!" in found


def test_time_cells_dates_and_hidden_rows_in_xls(tmp_path):
    def saved(value, pattern):
        sheet = (book := xlwt.Workbook()).add_sheet("Tasks")
        for column, title in enumerate(HEADER):
            sheet.write(0, column, title)
        sheet.write(1, 0, "A")
        sheet.write(1, 1, value, xlwt.easyxf(num_format_str=pattern))
        sheet.write(2, 0, "B")
        sheet.write(2, 1, 0)
        sheet.write(2, 2, "A")
        sheet.row(1).hidden = True
        book.save(str(tmp_path / "tasks.xls"))
        return tmp_path / "tasks.xls"

    for seconds, pattern in ((90.5, "mm:ss.0"), (86_401, "[h]:mm:ss")):
        with pytest.warns(TdalbpcWarning, match="hidden rows"):
            assert tasks(saved(seconds / 86_400, pattern)) == {"A": (seconds, ""), "B": (0, "A")}
    assert "is a date, 2024-05-04" in fault(saved(45_416, "d-mmm"))


def test_charts_formulas_and_odd_sheet_names(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "tasks.xlsx") as book:
        sheet = book.add_worksheet(" R&D <é> _x0041_ ")
        for number, row in enumerate([HEADER, *ROWS]):
            sheet.write_row(number, 0, row)
        sheet.write_formula(1, 1, "=6*2", value=12)
        sheet.add_table("F1:G3", {"header_row": False})
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": [sheet.name, 1, 1, 4, 1]})
        book.add_chartsheet().set_chart(chart)
    assert tasks(path) == LINE
