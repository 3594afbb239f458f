"""Time studies as engineers lay them out: each reads as its standard times, or asks and offers them."""

import csv
import io
import random
import shlex
from datetime import time
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

from tdalbpc import loads
from tdalbpc.errors import TdalbpcWarning
from tdalbpc.importers.table.doubts import AmbiguityError
from tests.support import run_cli
from tests.tables.support import answers, fault, read, tasks, text, workbook

pytestmark = pytest.mark.filterwarnings("ignore::tdalbpc.errors.TdalbpcWarning")
SAMPLES = Path(__file__).parent / "samples" / "studies"


def imported(arguments):
    file, *options = shlex.split(arguments)
    return run_cli("import", SAMPLES / file, "--cycle", 60, *options)


@pytest.mark.parametrize(
    ("arguments", "account"),
    [
        ("start-time.csv", "4 tasks, 4 precedences, total time 87 s"),
        ("machine-time.csv --time =D+E", "3 tasks, 0 precedences, total time 28 s"),
        ("value-waste.csv --time =C+D", "4 tasks, 0 precedences, total time 62 s"),
        ("observed-not-standard.csv --time =C*D*(1+E)", "3 tasks, 0 precedences, total time 67.85 s"),
        ("qty.csv --time =C*D", "3 tasks, 2 precedences, total time 46 s"),
        ("numbered-readings.csv --id row --in-order", "3 tasks, 2 precedences, total time 73 s"),
        ("summary-below.xlsx --id row --in-order", "5 tasks, 4 precedences, total time 66 s"),
        ("subtotals.xlsx --id row --in-order", "5 tasks, 4 precedences, total time 66 s"),
        ("subtotals.xlsx", "5 tasks, 0 precedences, total time 66 s"),
        ("readings.csv --time =AVERAGE(B:D)", "4 tasks, 0 precedences, total time 112,"),
        ("column-per-station.csv --time =SUM(C:E)", "5 tasks, 0 precedences, total time 40,"),
        ("repeated-names.csv --id row --in-order", "4 tasks, 3 precedences, total time 27 s"),
        ("facts-above.csv --time 'Human time'", "3 tasks, 2 precedences, total time 67,"),
        ("units-row.csv --model Push=1 --model Pro=1", "total time 30 s for Push and 37 s for Pro"),
        ("wide-brackets.csv --model Push=1 --model Pro=1", "total time 30 s for Push and 37 s for Pro"),
        ("sideways.csv --in-order", "3 tasks, 2 precedences, total time 12 min"),
        ("bold.md --in-order", "3 tasks, 2 precedences, total time 1.75 min"),
        ("dan.csv", "4 tasks, 4 precedences, total time 60 s"),
        ("khong.csv", "3 tasks, 2 precedences, total time 67 s"),
    ],
)
def test_a_sample_is_read(arguments, account):
    result = imported(arguments)
    assert result.exit_code == 0 and account in result.stderr


@pytest.mark.parametrize(
    ("file", "first", "total"),
    [
        ("machine-time.csv", '--time "=D+E"', "=D+E gives 28 s"),
        ("value-waste.csv", '--time "=C+D"', "=C+D gives 62 s"),
        ("observed-not-standard.csv", '--time "Standard (s)"', "gives 67.85 s"),
        ("qty.csv", '--time "=C*D"', "=C*D gives 46 s, Time (s) gives 17 s"),
        ("readings.csv", '--time "=AVERAGE(B:D)"', "gives 112"),
        ("column-per-station.csv", '--time "=SUM(C:E)"', "gives 40"),
        ("repeated-names.csv", "--id row", "'Pick part' stands in rows 2, 4"),
    ],
)
def test_a_sample_gets_a_question_with_the_right_answer_first(file, first, total):
    result = imported(f"{file} --in-order")
    assert result.exit_code == 2 and result.stderr.count("error[") == 1
    assert "E603" in result.stderr and f"choose with {first}" in result.stderr and total in result.stderr


def test_formulas_that_were_never_calculated():
    assert "open the file in a spreadsheet and save it" in imported("uncalculated.xlsx").stderr
    assert "row 3, column C" in imported("uncalculated.xlsx --time =B+C").stderr


def test_either_side_is_no_side(tmp_path):
    spec = text(tmp_path, imported("either-side.csv").stdout + "limit side 1 kind\n", "sides.tda")
    assert [dict(task.attributes).get("side") for task in loads(spec.read_text()).tasks] == [
        "L",
        "R",
        None,
        None,
    ]
    assert '"stations": 2' in run_cli("solve", spec, "--cycle", 50, "--json").stdout
    compass = read(text(tmp_path, "Task,Time,Side\nA,3,N\nB,4,E\nC,5,W\n")).line
    assert compass.tasks[1].attributes == (("side", "E"),)


def test_named_stations_keep_their_order(tmp_path):
    line = loads(imported(f"named-stations.csv --plan-out '{tmp_path / 'today.json'}'").stdout)
    assert [station.id for station in line.declared] == ["Press", "Buffing", "Packing"]


def test_lines_of_csv_in_one_column(tmp_path):
    lines = [["Task,Time,Predecessors"], ["A,12,"], ["B,4.5,A"], ["C,30,A"]]
    for options in ({}, {"id": "row"}):
        found = fault(workbook(tmp_path, lines), **options)
        assert "E604" in found and "Text to Columns" in found


@pytest.mark.parametrize("pattern", ["h:mm:ss", "[h]:mm:ss", "mm:ss"])
@pytest.mark.parametrize("times", [(12, 30, 7), (0.33, 0.45, 0.2), (0.5, 14, 2.25)])
@pytest.mark.parametrize("ids", ["ABC", (1, 2, 3)])
def test_plain_numbers_in_cells_with_a_time_format(tmp_path, pattern, times, ids):
    book = openpyxl.load_workbook(
        path := workbook(tmp_path, [["Task", "Time"], *zip(ids, times, strict=True)])
    )
    for cell in book.active["B"][1:]:
        cell.number_format = pattern
    book.save(path)
    assert "format General or Number" in fault(path, in_order=True)


def table(folder, content):
    return text(folder, content.replace("|", "\n"))


def work(found):
    return float(found.line.in_unit(found.line.work))


@pytest.mark.parametrize(
    ("content", "first", "total"),
    [
        ("Element,Obs 1,Obs 2,Obs 3,Rating,Allowance|Lift,9,10,11,110%,10%|Fit,20,,20,90%,10%",
         "=AVERAGE(B:D)*E*(1+F)", 31.9),
        ("Element,T1,T2,T3,Rating (%),PFD %|Lift,9,10,11,110,10|Fit,20,20,20,90,10",
         "=AVERAGE(B:D)*E/100*(1+F/100)", 31.9),
        ("Element,Readings (s),,,Rating|Lift,9,10,11,1.1|Fit,20,21,19,0.9", "=AVERAGE(B:D)*E", 29),
        ("Element,Cycles,,|,1st,2nd,3rd|Lift,9,10,11|Fit,20,21,19", "=AVERAGE(B:D)", 30),
        ("Element,Time 1,Time 2,Time 3,Average,Rating|Lift,9,10,11,10,110|Fit,20,21,19,20,90", "=E*F/100",
         29),
        ("Element,Trial 1,Trial 2,Trial 3,Total time|Lift,9,10,11,30|Fit,20,21,19,60", "=AVERAGE(B:D)", 30),
        ("Element,Normal time,Personal,Fatigue|Lift,10,5%,5%|Fit,20,5%,10%", "=B*(1+C+D)", 34),
        ("Element,Basic time (min),Allowance (min)|Lift,0.5,0.05|Fit,0.2,0.03", "=B+C", 0.78),
        ("Element,Observed time,Rating factor|Lift,10,+0.05|Fit,20,-0.10", "=B*(1+C)", 28.5),
        ("Allowance,15%||Element,Observed time (s)|Lift,10|Fit,20|Hem,10", "=B*(1+$B$1)", 46),
        ("Element,Unit time,No. of times|Lift,10,1|Screw,4,6", "=B*C", 34),
        ("Element,Time,Qty|Lift,10,x1|Screw,4,6 pcs|Box,20,1 in 5", "=B*C", 38),
        ("Element,Basic time,Allowance 15%|Lift,10,1.5|Fit,20,3", "=B+C", 34.5),
        ("Element,CT1,CT2,Avg CT,With 15% allowance|Lift,9,11,10,11.5|Fit,19,21,20,23", "E", 34.5),
        ("Element,Lift,Fit|Obs 1,9,20|Obs 2,11,20|Obs 3,10,23", "=AVERAGE(B:D)", 31),
        ("Element,Time,Frequency|Lift,10,1|Fetch a box,30,1/10", "=B*C", 13),
        ("Element,SMV,Qty|Lift,0.5,|Button,0.1,6", "=B*MAX(C,1)", 1.1),
        ("Element,Time (s),Qty,Total|Lift,10,1,10|Screw,4,6,24", "Total (s)", 34),
        ("Element,Time (s),Walk (s)|Lift,10,2|Fit,20,3", "=B+C", 35),
        ("Element,Manual time,Auto time,Walk time|Lift,10,30,2|Fit,20,,3", "=B+D", 35),
        ("Element,VA (s),NNVA (s),NVA (s)|Lift,10,2,1|Fit,20,3,", "=SUM(B:D)", 36),
        ("Element,Manual (s),Walk (s),Rating|Lift,10,2,1.5|Fit,20,4,0.5", "=(B+C)*D", 30),
        ("Element,Start time,End time|Lift,0:00,0:10|Fit,0:10,0:35", "=C-B", 35),
        ("Element,Station 1,Station 2|Lift,10,|Fit,20,|Hem,,5", "=B+C", 35),
        ("Task,Time,Kesto|Lift,0,12|Fit,12,20|Hem,32,7|Box,39,9", "Kesto", 48),
        ("Vaihe,Time,Joutuisuus,Lisä,Normi|Lift,10,110%,10%,12.1|Fit,20,90%,15%,20.7|Hem,30,1,10%,33",
         "Normi", 65.8),
        ("Task,Time,Normi|Lift,10,11.5|Fit,20,23|Hem,30,34.5", "Normi", 69),
        ("序号,作业内容,第1次,第2次,第3次,评比系数,宽放率|1,装底座,9,10,11,1.1,10%|"
         "2,装电机,20,21,19,0.9,10%", "=AVERAGE(C:E)*F*(1+G)", 31.9),
        ("序号,工序名称,手作业时间,步行时间,机器时间|1,装底座,10,2,30|2,装电机,20,3,0", "=C+D", 35),
        ("No,Elemen Kerja,Waktu Siklus (detik),Penyesuaian,Kelonggaran|1,Potong,10,1.1,10%|"
         "2,Jahit,20,0.9,10%", "=C*D*(1+E)", 31.9),
        ("STT,Tên công đoạn,Lần 1,Lần 2,Lần 3|1,Lắp đế,9,10,11|2,Dán nhãn,20,21,19", "=AVERAGE(C:E)", 30),
        ("STT,Công việc,Thời gian (giây),Số lượng|1,Lắp đế,10,1|2,Vặn vít,4,6", "=C*D", 34),
    ],
)  # fmt: skip
def test_columns_that_bear_on_the_time_get_a_question(tmp_path, content, first, total):
    with pytest.raises(AmbiguityError) as caught:
        read(path := table(tmp_path, content))
    offered = caught.value.answers
    assert [answer.options for answer in offered] == answers(caught.value)
    assert offered[0].options == {"time": first} and float(offered[0].total.split()[0]) == total
    assert work(read(path, time=first)) == total


@pytest.mark.parametrize(
    ("content", "total"),
    [
        ("Element,Obs 1,Obs 2,Average,Rating,Allowance,Standard time|Lift,9,11,10,110,10,12.1|"
         "Fit,19,21,20,90,10,19.8", 31.9),
        ("Element,Observed,Rating,Allowance,Time (s)|Lift,10,110%,10%,12.1|Fit,20,90%,15%,20.7", 32.8),
        ("Element,Obs 1,Obs 2,Rating,Time (min)|Lift,29,31,110,0.55|Fit,59,61,90,0.9", 1.45),
        ("Element,Basic,Allowance,Time|Lift,0.5,0.05,0.55|Fit,0.2,0.03,0.23", 0.78),
        ("Element,Each,Qty,Time|Lift,10,1,10|Screw,4,6,24", 34),
        ("Operation,SMV,Rating,Allowance|Lift,0.5,110,15|Fit,0.2,90,15", 0.7),
        ("Operation,SMV,Target,Manpower,Rate,Amount|Lift,0.5,120,1.25,1.2,0.6|Fit,0.2,300,0.5,1.5,0.3|"
         "Hem,0.4,150,1,1.1,0.44", 1.1),
        ("Task,Time,Qty,Rating|Lift,10,1,100%|Fit,20,1,100%", 30),
        ("Task,Time,Qty per hour|Lift,10,6|Fit,20,3", 30),
        ("Line,Stations,Takt time|L1,3,60||Task,Time|Lift,10|Fit,20", 30),
        ("Task,Time,After|unit,s,|Lift,10,|Fit,20,Lift", 30),
        ("Task,Time,,,Average|,s,s,s,s|,1.0,2.0,3.0,|Lift,8,10,12,10|Fit,22,19,19,20", 30),
        ("Details,Values,,,|No,Time (s),,,Average|,1,2,3,|1,8,10,12,10|2,21,19,20,20", 30),
        ("Task,Time (s),,,Average|Lift,8,10,12,10|Fit,21,19,20,20", 30),
        ("Task,Time,Qty|Lift,10,500|Fit,20,500", 30),
        ("Task,Time,Machine qty,Skill rating,Rating|Lift,10,2,3,1|Fit,20,1,4,5", 30),
        ("Task,Time,Cost,Share,Std|Lift,10,12,0.167,1.1|Fit,20,24,0.333,0.8|Hem,30,36,0.5,2", 60),
        ("Task,Time,Start,Finish,Total|Lift,10,0,10,10|Fit,20,10,30,30|Hem,5,30,35,35", 35),
        ("Task,Duration,After,ES,EF,LS,LF|Lift,10,,0,10,0,10|Fit,20,Lift,10,30,10,30|"
         "Hem,5,Lift,10,15,25,30", 35),
        ("Task,Time,Optimistic,Pessimistic|Lift,10,8,12|Fit,20,16,24|Hem,30,24,36", 60),
        ("Task,Time (s),VA (s),NVA (s)|Lift,10,8,2|Fit,20,15,5", 30),
        ("Task,Time (s),NVA (s),Walk (m)|Lift,10,2,3|Fit,20,5,4", 30),
        ("Task,Manual time (s),Machine (s)|Lift,10,30|Fit,20,0", 30),
        ("Task,Time,Operator,Workers|Lift,10,1,2|Fit,20,2,1", 30),
        ("Task,Time (s),,|,Mean,Min,Max|Lift,10,8,13|Fit,20,17,22", 30),
        ("Task,Time (s),,|,Total,Value,Waste|Lift,10,8,2|Fit,20,17,3", 30),
        ("Task,Time (s),|,Standard,Observed|Lift,10,8|Fit,20,17", 30),
        ("Allowance,15%||Task,Time (s)|Lift,10|Fit,20|Hem,5", 35),
        ("No,Elemen,Pengamatan (detik),,,Jumlah,Rata-rata|,,1,2,3,,|1,Potong,9,10,11,30,10|"
         "2,Jahit,20,21,19,60,20", 30),
        ("No,Operation,Time (s)|1,2,3|1,Lift,10|2,Fit the lid,20", 30),
        ("No,Operation,Time,,,,|,,Obs 1,Obs 2,Obs 3,Obs 4,Mean|1,Lift,9,10,11,10,10|2,Fit,20,21,19,20,20",
         30),
        ("Section,Task,Time|Frame,Axle,10|Frame,Fork,20|Frame Total,,30|Wheel,Tyre,12|Wheel,Pump,9|"
         "Wheel Total,,21", 51),
        ("Task,Time,Outline level|Axle,10,2|Fork,20,2|Frame,30,1|Tyre,12,2|Pump,9,2|Wheel,21,1", 51),
        ("Task,Time|Kit,4|  Axle,10|  Fork,20|Frame,30|  Tyre,12|  Pump,9|Wheel,21", 55),
        ("Fan line||Task,A,B,C|Time (s),4,3,5|Predecessors,,A,A", 12),
    ],
)  # fmt: skip
def test_other_columns_get_none(tmp_path, content, total):
    assert work(read(table(tmp_path, content))) == total


@pytest.mark.parametrize(
    ("header", "none", "both"),
    [
        ("工序号,工序名称,标准工时（秒）,紧前工序", "无", "A和B"),
        ("编号,作业内容,时间/秒,紧前作业", "没有", "A与B"),
        ("Kode,Uraian Pekerjaan,Waktu Baku (dtk),Tugas Pendahulu", "Tidak ada", "A dan B"),
        ("Mã công đoạn,Tên công đoạn,Thời gian (giây),Công đoạn trước", "Không có", "A và B"),
    ],
)
def test_chinese_indonesian_and_vietnamese(tmp_path, header, none, both):
    found = read(path := table(tmp_path, f"{header},xyz|A,Base,12,{none},3|B,Lid,8,A,9|C,Box,5,{both},4"))
    assert tasks(path) == {"A": (12, ""), "B": (8, "A"), "C": (5, "A B")}
    assert (found.line.unit, found.line.tasks[1].description) == ("s", "Lid")


def test_a_merged_header_over_numbered_readings_in_time_cells(tmp_path):
    rows = [["Fan line"], ["No", "Element", "Observed", "", "", "Rating"], ["", "", 1, 2, 3]]
    rows += [[1, "Lift", *(time(0, 0, s) for s in (9, 10, 11)), 1.1], [2, "Fit", time(0, 1), "", "", 0.9]]
    path = workbook(tmp_path, rows, merged=["A2:A3", "B2:B3", "C2:E2", "F2:F3"])
    assert "=AVERAGE(C:E)*F gives 65 s" in fault(path)


def test_a_header_of_two_rows_may_be_repeated(tmp_path):
    head = "Task,Time (s),,,Mean|,1,2,3,"
    assert work(read(table(tmp_path, f"{head}|Lift,9,10,11,10|Fit,5,5,5,5|{head}|Hem,20,21,19,20"))) == 35


def test_a_fault_in_a_turned_table_names_the_cell_as_it_stands(tmp_path):
    found = fault(table(tmp_path, "Task,A,B,C|Time,4,3,5|After,,A,X"))
    assert "row 3, column D: error[E201]" in found


HEADERS = [
    ("No", "Element", "Obs {}", "Average time", "Rating", "Normal time", "Allowance", "Standard time",
     "Qty", "Manual", "Walk"),
    ("No", "Operation", "Cycle {} (s)", "Observed (s)", "Performance rating", "Basic", "PFD", "Standard",
     "Frequency", "Manual time", "Walking time"),
    ("#", "Task", "Time {}", "Mean", "Rating factor", "Normal", "Allowances", "Time (s)", "Quantity",
     "VA (s)", "NVA (s)"),
    ("序号", "作业内容", "第{}次", "平均时间", "评比系数", "正常时间", "宽放率", "标准工时", "次数",
     "手工时间", "步行时间"),
    ("No", "Elemen Kerja", "Pengamatan {}", "Waktu Rata-rata", "Penyesuaian", "Waktu Normal",
     "Kelonggaran", "Waktu Baku", "Frekuensi", "Waktu Manual", "Waktu Jalan"),
    ("STT", "Công việc", "Lần {}", "Thời gian trung bình", "Hệ số đánh giá", "Thời gian cơ bản",
     "Tỷ lệ bù hao", "Thời gian chuẩn", "Số lượng", "Thời gian thủ công", "Thời gian di chuyển"),
]  # fmt: skip


def random_study(rng):
    """The columns of a study, each a header with its cells, and the standard times."""
    number, name, reading, mean, rating, normal, allowance, standard, quantity, manual, walk = rng.choice(
        HEADERS
    )
    count = rng.randint(3, 9)
    columns = [(number, range(1, count + 1)), (name, [f"Fit part {chr(65 + k)}" for k in range(count)])]

    def draw(*choices):
        return [Fraction(rng.choice(choices)) for _ in range(count)]

    def show(header, values):
        columns.append((header, [f"{float(value):.2f}".removesuffix(".00") for value in values]))

    def share(header, values):
        form = rng.choice(["{:.0%}", "{:.2f}", "whole"])
        cells = [f"{v * 100}" if form == "whole" else form.format(float(v)) for v in values]
        columns.append((header + " (%)" * (form == "whole" and rng.random() < 0.5), cells))

    times, source = draw(*range(8, 60)), rng.choice(["readings", "mean", "both", "parts"])
    if source == "parts":
        walks = draw(1, 2, 3, 5)
        show(manual, times), show(walk, walks)
        times = [a + b for a, b in zip(times, walks, strict=True)]
    elif source != "mean":
        taken = [[t + rng.randint(-2, 2) for t in times] for _ in range(rng.randint(3, 6))]
        for k, values in enumerate(taken, 1):
            show(reading.format(k), values)
        times = [sum(row) / len(row) for row in zip(*taken, strict=True)]
    if source in ("mean", "both"):
        show(mean, times)
    if is_rated := rng.random() < 0.6:
        share(rating, ratings := draw("0.85", "0.9", 1, "1.05", "1.1", "1.2"))
        times = [a * b for a, b in zip(times, ratings, strict=True)]
        if rng.random() < 0.4:
            show(normal, times)
    if is_allowed := rng.random() < 0.6:
        share(allowance, shares := draw(*rng.sample(["0.08", "0.1", "0.15", "0.2"], rng.randint(1, 2))))
        times = [a * (1 + b) for a, b in zip(times, shares, strict=True)]
    if (is_rated or is_allowed) and rng.random() < 0.5:
        show(standard, times)
    if rng.random() < 0.3:
        show(quantity, counts := draw(1, 1, 2, 4, 6))
        times = [a * b for a, b in zip(times, counts, strict=True)]
    others = [("Machine", ["Press"] * count), ("Cost", draw(*range(3, 90))), ("Remarks", [""] * count)]
    return columns + rng.sample(others, rng.randint(0, 2)), times


def saved(folder, rng, columns):
    rows = [[header for header, _ in columns], *zip(*(map(str, cells) for _, cells in columns), strict=True)]
    rows = rng.choice([[], [["Time study"], []], [["Line", "Desk fan"], ["Date", "4 May"], []]]) + rows
    stream, delimiter = io.StringIO(), rng.choice(",;\t")
    rows = [[cell.replace(".", ",") if delimiter == ";" else cell for cell in row] for row in rows]
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    return text(folder, stream.getvalue())


@pytest.mark.parametrize(
    "seed", [*range(150), *(pytest.param(k, marks=pytest.mark.slow) for k in range(150, 600))]
)
def test_a_generated_study_reads_as_its_standard_times_or_asks(tmp_path, seed):
    rng = random.Random(seed)
    columns, times = random_study(rng)
    path = saved(tmp_path, rng, columns)
    try:
        found = read(path, in_order=True)
    except AmbiguityError as question:
        found = read(path, in_order=True, **question.answers[0].options)
    read_as = [float(found.line.in_unit(task.time)) for task in found.line.tasks]
    assert read_as == pytest.approx(list(map(float, times)), rel=0.002)  # its columns have two decimals


@pytest.mark.parametrize(
    ("table", "formula", "times"),
    [
        ("Task,Pcs/hour|a,120|b,200", "=3600/B (s)", [30, 18]),
        ("Task,UPH|a,120|b,200", "=3600/B (s)", [30, 18]),
        ("Task,Load (s),Sewing time (s),Unload (s)|a,3,10,2|b,4,20,2", "=SUM(B:D)", [15, 26]),
        ("Task,Sewing time (s),Handling time (s)|a,10,3|b,20,4", "=B+C", [13, 24]),
        ("Task,Min,Sec|a,0,40|b,1,10", "=B+C", [40, 70]),
        ("Task,I,II,III|a,10,11,12|b,20,21,22", "=AVERAGE(B:D)", [11, 21]),
        ("Task,Time (s),Take rate %|a,10,100|b,20,30", "=B*C/100", [10, 6]),
        ("Task,Observed time (s),Rating (BS)|a,10,75|b,20,80", "=B*C/100", [7.5, 16]),
        ("Task,Observed time (s),Skill,Effort|a,10,0.06,0.02|b,20,-0.05,0", "=B*(1+C+D)", [10.8, 19]),
        ("Allowance: 15%,|Task,Observed time (s)|a,10|b,20", "=B*(1+15%)", [11.5, 23]),
    ],
)
def test_the_first_answer_gives_the_time_of_one_unit(tmp_path, table, formula, times):
    path = text(tmp_path, table.replace("|", "\n"))
    with pytest.raises(AmbiguityError) as asked:
        read(path)
    assert answers(asked.value)[0] == {"time": formula}
    assert [time for time, _ in tasks(path, time=formula).values()] == times


@pytest.mark.parametrize(
    "table",
    [
        "Task,Time (s),Load (s)|a,10,30|b,20,30",
        "Task,Time (s),Sewing (s),Handling (s)|a,10,7,3|b,20,16,4",
        "Task,Time (s),Pcs/hour|a,10,360|b,20,180",
        "Task,Time/h|a,10|b,20",
    ],
)
def test_a_time_that_is_whole_is_read_without_a_question(tmp_path, table):
    assert tasks(text(tmp_path, table.replace("|", "\n"))) == {"a": (10, ""), "b": (20, "")}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Task,Total time (s),Pieces observed|a,100,10|b,90,5", 'add --time "=B/C"'),
        ("Task,Stopwatch reading (s)|a,10|b,31|c,45|d,72|e,80", "like a running stopwatch"),
    ],
)
def test_times_that_may_cover_more_than_one_task_get_a_warning(tmp_path, table, words):
    with pytest.warns(TdalbpcWarning, match=words):
        read(text(tmp_path, table.replace("|", "\n")), in_order=True)


def test_small_decimals_beside_a_0_are_no_outline(tmp_path):
    assert len(tasks(text(tmp_path, "Task,Time,Scrap\na,10,0.02\nb,20,0.05\nc,30,0"))) == 3


def test_pictures_and_notes_are_kept_for_the_work_sheets(tmp_path):
    rows = "Id,Picture,Time,Safety note,Quality\na,left side.png,10,Wear gloves,\nb,right side.png,20,,No gap"
    assert read(text(tmp_path, rows)).spec.splitlines()[-2:] == [
        'task a 10 with picture "left side.png", safety "Wear gloves"',
        'task b 20 with picture "right side.png", quality "No gap"',
    ]
