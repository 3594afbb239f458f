"""Any input gives a line or one of our errors, and an untidy table is read rightly or asked about."""

import contextlib
import csv
import io

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tdalbpc.errors import SpecError, TdalbpcError
from tdalbpc.importers import load
from tdalbpc.importers.table import TableOptions
from tests.tables.support import HEADER, ROWS, answers, tasks, text, workbook

pytestmark = pytest.mark.filterwarnings("ignore::tdalbpc.errors.TdalbpcWarning")
seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))

WORDS = [
    *HEADER, "ID", "Name", "Successors", "Outline level", "WBS", "Parent", "Summary", "Split", "Penalty",
    "Station", "Work (s)", "From", "To", "Total", "Cycle time", "A", "B", "AB", "A,B", "A->B", "weld", "Yes",
    "", "", "", "-", "0", "1", "2", "3", "1.1", "1,2", "1;2", "4.5", "-1", "1e99", "1:30", "2 min", "3 days",
    "1FS+2d", "2SS", "6+2", "#REF!", '"', "[", "²", "٣", "digraph {", "}", "<task times>", "<end>", "-1,-1",
    "Obs 1", "Obs 2", "Rating", "Allowance", "Qty", "Walk (s)", "Average", "Start", "Finish", "s", "110%",
]  # fmt: skip
cells = st.sampled_from(WORDS) | st.sampled_from("123") | st.text(st.characters(codec="utf-8"), max_size=4)
texts = st.builds(
    lambda rows, mark: "\n".join(map(mark.join, rows)),
    st.lists(st.lists(cells, max_size=5), max_size=7),
    st.sampled_from([",", ";", "\t", " ", "  "]),
)
columns = st.sampled_from([None, None, None, "A", "B", "3", "row", "none", "B (s)", "C (successors)"])
times = columns | st.sampled_from(["=B*C", "=AVERAGE(B:D)/$B$2", "=C/B (min)"])
options = st.builds(TableOptions, id=columns, time=times, after=columns, in_order=st.booleans())


def load_or_refuse(path, table=None):
    with contextlib.suppress(TdalbpcError):
        assert load(path, cycle=60, table=table).tasks


@settings(seeded, max_examples=200)
@given(texts, options)
def test_any_text_table(tmp_path, content, table):
    load_or_refuse(text(tmp_path, content), table)


@seeded
@given(texts, st.sampled_from(["", "digraph {", "From,To\n"]))
def test_any_precedences(tmp_path, content, start):
    arcs = text(tmp_path, start + content, "arcs.txt")
    load_or_refuse(text(tmp_path, "Task,Time\nA,1\nB,2\n1,3\n2,4\n"), TableOptions(precedences=arcs))


@seeded
@given(texts.map(str.encode) | st.binary(), st.sampled_from(["t.alb", "t.IN2", "t.txt", "t.xlsx"]))
def test_any_bytes(tmp_path, content, name):
    (tmp_path / name).write_bytes(content)
    load_or_refuse(tmp_path / name)


@settings(seeded, max_examples=40)
@given(st.sampled_from([".xlsx", ".xls", ".ods"]), st.integers(0, 9999), st.binary(max_size=4))
def test_any_damaged_workbook(tmp_path, suffix, place, damage):
    data = (path := workbook(tmp_path, [HEADER, *ROWS], suffix=suffix)).read_bytes()
    place %= len(data)
    path.write_bytes(data[:place] + damage + data[place + len(damage) :])
    load_or_refuse(path)


@st.composite
def lines(draw):
    """Each task's time and predecessors. A line with times of only 0 and 1 is not told from flags."""
    style = draw(st.sampled_from(["{number}", "{number}0", "OP-{number}", "{letter}", "Fit part {letter}"]))
    names = [style.format(number=k + 1, letter=chr(ord("A") + k)) for k in range(draw(st.integers(3, 12)))]
    times = st.integers(2, 99) | st.integers(101, 999).map(lambda hundredths: hundredths / 100)
    line = {names[0]: (draw(times), [])}
    for position, name in enumerate(names[1:], 1):
        before = st.sets(st.sampled_from(names[:position]), min_size=int(position == 1), max_size=3)
        line[name] = (draw(times), sorted(draw(before)))
    return line


@st.composite
def untidy(draw, line):
    """The text of a table: in any language or with no header, among other columns, titles and totals."""
    headers = [
        ["Task", "Time (s)", "Predecessors", "Description", "Cobot", "Spread"],
        ["Nr.", "Dauer", "Vorgänger", "Bezeichnung", "Roboter", "Streuung"],
        ["Tunnus", "Työ (s)", "Ennen", "Teksti", "Robotti", "Hajonta"],
        ["Tunnus", "Kesto", "Ennen", "Teksti", "Robotti", "Hajonta"],
        None,
    ]
    header, delimiter = draw(st.sampled_from(headers)), draw(st.sampled_from(",;\t"))
    join, none = draw(st.sampled_from([",", ";", ", "])), draw(st.sampled_from(["", "-", "0", "none"]))
    mark = draw(st.sampled_from(".,")) if delimiter == ";" else "."
    rows = [
        [name, str(time).replace(".", mark), join.join(before) or none, f"Mount the bracket {name}",
         draw(st.sampled_from("01")), f"0{mark}{draw(st.integers(11, 99))}"]
        for name, (time, before) in line.items()
    ]  # fmt: skip
    order = draw(st.permutations([0, 1, 2, *draw(st.sets(st.sampled_from([3, 4, 5])))]))
    rows = [[row[column] for column in order] for row in [header] * bool(header) + rows]
    if draw(st.booleans()):
        rows.insert(draw(st.integers(1, len(rows))), [])
    above = draw(st.sampled_from([[], [["Desk fan"], []], [["Cycle time", 60], []]]))
    below = draw(st.sampled_from([[], [[], ["Prepared by", "Planning"]], [["Total"]]]))
    stream = io.StringIO()
    ending = draw(st.sampled_from(["\n", "\r\n"]))
    csv.writer(stream, delimiter=delimiter, lineterminator=ending).writerows(above + rows + below)
    return stream.getvalue()


def readings(path, options):
    """What the table reads as, or else what each answer to its question leads to."""
    try:
        return [tasks(path, **options)]
    except SpecError as error:
        if error.diagnostics[0].code != "E603":
            assert options, f"refused with no question: {error}"
            return []
        return [found for answer in answers(error) for found in readings(path, options | answer)]


@settings(seeded, max_examples=200)
@given(st.data(), lines(), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_an_untidy_table_reads_back_or_asks(tmp_path, data, line, encoding):
    path = text(tmp_path, data.draw(untidy(line)), encoding=encoding)
    assert {name: (time, " ".join(before)) for name, (time, before) in line.items()} in readings(path, {})
