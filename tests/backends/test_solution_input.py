"""Whatever a solution file holds, `decode` gives a verified plan or one of our errors."""

import re
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import tdalbpc
from tdalbpc.backends.solutions import answer
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.formulations import formulate
from tdalbpc.formulations.names import spec_mark
from tdalbpc.limits import MAX_SOLUTION_BYTES, MAX_STATIONS
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tests.backends.helpers import DIVIDED
from tests.model.test_golden import AXLE, CELL

LINES = [
    DIVIDED,
    AXLE,
    tdalbpc.loads(CELL),
    tdalbpc.loads("workers 3\nparallel 2\ntask a 7\ntask b 3 after a"),
]
MARK = spec_mark(lower(DIVIDED))
# For each format: its head, one entry, and its end.
FORMATS = {
    "listing": ("", "{name} {value}\n", ""),
    "cbc": ("Optimal - objective value 2\n", "{number} {name} {value} 0\n", ""),
    "glpk": ("Problem: p\nStatus: INTEGER OPTIMAL\nColumn name\n", "{number} {name} * {value}\n", ""),
    "highs": (
        "Model status\nOptimal\n# Primal solution values\nFeasible\n# Columns 9\n",
        "{name} {value}\n",
        "# Rows",
    ),
    "highs pretty": ("Columns\n", " {number} 0 1 {value} Integer {name}\n", "\nRows\nModel status: Optimal"),
    "gurobi": ('{"SolutionInfo": {}, "Vars": [', '{{"VarName": "{name}", "X": {value}}},', "]}"),
    "cplex": ("<CPLEXSolution>", '<variable name="{name}" index="{number}" value="{value}"/>', ""),
    "minizinc": ("", "{name} = {value};\n", "----------\n"),
    "smt": ("sat\n(", "(define-fun {name} () Int {value})\n", ")"),
}
ODD_VALUES = [
    "0",
    "1",
    "2",
    "3",
    "-1",
    "0.5",
    "true",
    "nan",
    "inf",
    "1e300",
    "99999",
    "9" * 5000,
    "(- 1)",
    "",
]
seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))


def written(format, pairs):
    head, entry, end = FORMATS[format]
    return head + "".join(entry.format(number=n, name=k, value=v) for n, (k, v) in enumerate(pairs)) + end


def solution_of(line):
    """A true solution in binaries, and the same one in station numbers."""
    problem = lower(line)
    presolved = presolve(problem)
    values = formulate(problem, presolved).encode(presolved.balance)
    numbered = {spec_mark(problem): 1, problem.objective.name: values[problem.objective.name]}
    for name, value in values.items():
        if value and (match := re.fullmatch(r"x_t(\d+)_p(\d+)_s(\d+)(_out)?", name)):
            task, piece = match[1], int(match[2])
            piece += f"at_t{task}_p{piece}" in numbered  # equal pieces share their binaries
            numbered |= {f"at_t{task}_p{piece}": match[3], f"out_t{task}_p{piece}": int(bool(match[4]))}
    return [list(values.items()), list(numbered.items())]


SOLUTIONS = [(line, pairs) for line in LINES for pairs in solution_of(line)]
odd_names = st.builds(
    str.format,
    st.sampled_from(["x_t{}_p{}_s{}", "x_t{}_p{}_s{}_out", "at_t{}_p{}", "out_t{}_p{}", "unused"]),
    st.integers(0, 5),
    st.integers(0, 3),
    st.sampled_from([0, 1, 2, 3, 9000, 999_999_999]),
)


@st.composite
def damaged_solutions(draw):
    """A true solution in any format, with some values, names and bytes changed."""
    line, pairs = draw(st.sampled_from(SOLUTIONS))
    pairs = list(pairs)
    for _ in range(draw(st.integers(0, 3))):
        at = draw(st.integers(0, len(pairs) - 1))
        pairs[at] = (draw(st.just(pairs[at][0]) | odd_names), draw(st.sampled_from(ODD_VALUES)))
    text = written(draw(st.sampled_from(list(FORMATS))), pairs)
    data = text.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))
    for _ in range(draw(st.integers(0, 2))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(st.binary(max_size=4)) + data[at + draw(st.sampled_from([0, 1, 9, 9999])) :]
    return line, data


raw_glpk_files = st.lists(
    st.builds("{} {} {}\n".format, st.sampled_from("ij"), st.integers(0, 9), st.sampled_from(ODD_VALUES))
).map(lambda entries: f"s mip 3 3 o 2\n{''.join(entries)}".encode())
any_input = damaged_solutions() | st.tuples(st.sampled_from(LINES), st.binary() | raw_glpk_files)


def decoded(line, data):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "out").write_bytes(data)
        return tdalbpc.decode(line, path)


def assert_a_plan_or_our_error(line, data):
    try:
        plan = decoded(line, data)
    except (InputError, InvalidPlanError) as error:
        assert len(str(error)) < 5000
    else:
        assert tdalbpc.verify(line, plan) == []


@settings(seeded, max_examples=200)
@given(any_input)
def test_any_input_gives_a_plan_or_one_of_our_errors(case):
    assert_a_plan_or_our_error(*case)


@pytest.mark.parametrize("format", FORMATS)
def test_the_undamaged_files_are_plans(format):
    for line, pairs in SOLUTIONS:
        assert tdalbpc.verify(line, decoded(line, written(format, pairs).encode())) == []


def test_a_file_over_the_limit_is_refused(tmp_path):
    with (path := tmp_path / "out").open("wb") as stream:
        stream.truncate(MAX_SOLUTION_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 64 MB"):
        tdalbpc.decode(DIVIDED, path)


@pytest.mark.parametrize("format", FORMATS)
def test_too_many_values_are_refused(format, monkeypatch):
    monkeypatch.setattr(answer, "MAX_VALUES", 50)
    with pytest.raises(InputError, match="limit of 50 values"):
        decoded(DIVIDED, written(format, [(f"v{n}", 1) for n in range(51)]).encode())


# A head, and a stretch that a careless pattern would scan again from each repeat. That would take hours.
REPEATS = [
    ("<CPLEXSolution>", "<variable "),
    ("<CPLEXSolution><variable a", "a"),
    ('"SolutionInfo"', '"VarName": "a"'),
    ("Model status\nOptimal\n", "# Primal solution values\nFeasible\n"),
    ("", "a"),
    ("", "(define-fun a "),
    ("", " - objective value "),
    ("Problem:\nStatus: INTEGER OPTIMAL\nColumn name\n", "1 a \n"),
]


@pytest.mark.parametrize(("head", "repeat"), REPEATS)
def test_a_long_file_of_near_misses_is_read_once(head, repeat):
    text = head + repeat * (2**21 // len(repeat)) + ">\n----------\n"
    with pytest.raises((InputError, InvalidPlanError)):
        decoded(DIVIDED, text.encode())


@pytest.mark.parametrize("entry", ["x_t1_p0_s999999999 1", "at_t1_p0 1e300", "at_t1_p0 -1"])
def test_a_station_that_no_line_has_is_refused(entry):
    with pytest.raises(InvalidPlanError, match="stations are numbered from 1"):
        decoded(DIVIDED, f"{MARK} 1\n{entry}\n".encode())


def test_far_stations_are_closed_up():
    stations = {1: 1, 2: MAX_STATIONS // 2, 3: MAX_STATIONS}
    pairs = [(MARK, 1), ("stations", MAX_STATIONS), *((f"at_t{t}_p0", k) for t, k in stations.items())]
    assert decoded(DIVIDED, written("listing", pairs).encode()).stations == 3


def test_more_pieces_than_a_plan_can_have_are_refused():
    pairs = [(MARK, 1), *((f"x_t1_p0_s{k}", 1) for k in range(1, 100))]
    with pytest.raises(InvalidPlanError, match="more pieces than any plan"):
        decoded(DIVIDED, written("listing", pairs).encode())
