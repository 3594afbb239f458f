"""The files of three small lines that have every feature. The tests with real solvers show them right."""

import os
import subprocess
import sys

import pytest

import tdalbpc
from tdalbpc.emit import TARGETS, emit
from tdalbpc.formulations import formulate
from tdalbpc.line import Line, Piece, Place, Split, Task
from tdalbpc.lowering import Question, lower
from tdalbpc.problem import Presolved
from tdalbpc.problem.objectives import MOVES
from tests.support import ROOT

AXLE = Line(
    tasks=(
        Task("housing", 6, "Place the housing"),
        Task("bolts", 8, splits=(Split((Piece(6, 1), Piece(2, 1))), Split((Piece(4, 1), Piece(4, 1))))),
        Task("öncül", 3),
        Task("leak test", 4),
    ),
    precedences=((0, 1), (1, 3), (0, 3)),
    cycle=10,
    name="Rear axle",
    unit="s",
    together=((2, 3),),
    apart=((0, 2),),
    places=(Place(0, 1, 2),),
)

CELL = """line "Door cell"
cycle 10
layout u
stations 2
model base 3
model lux 1
peak 125%
parallel 2 for trim
task frame 4 with machine press, strain 2
task bolts 6 after frame with strain 1
task trim 11 after bolts with machine glue, strain 2
task check 3 after trim with machine gauge
time trim 15 for lux
split bolts into 2, 4 penalty 1 within 1 defer until check
together frame, check
limit strain 4
limit machine 2 kinds
"""

RUNNING = """line "Washer"
cycle 10
station WS10 with machine hoist
station WS20
new stations 1
task tub 6 with machine hoist
task motor 5 after tub
task door 4 after motor
"""


def text(formulation, format):
    presolved = Presolved(4, 10, (1,) * 3, (4,) * 3, 3)
    return "".join(emit(formulate(lower(AXLE), presolved, formulation, TARGETS[format]).model, format))


@pytest.mark.parametrize("format", TARGETS)
@pytest.mark.parametrize("formulation", ["tight", "paper"])
def test_axle(file_regression, formulation, format):
    file_regression.check(text(formulation, format), "utf-8", f".{format}", basename=formulation)


def cell(format):
    return tdalbpc.compile(tdalbpc.loads(CELL), format, presolve=False)


@pytest.mark.parametrize("format", ["lp", "mzn", "smt2"])
def test_cell(file_regression, format):
    file_regression.check(cell(format), "utf-8", f".{format}", basename="cell")


def running(format):
    """The fewest moves, after the takt has shortened and a station has been declared."""
    line = tdalbpc.loads(RUNNING)
    problem = lower(
        line, Question(MOVES, {0: frozenset({1}), 1: frozenset({1}), 2: frozenset({2})}, None, ("WS10", None))
    )
    model = formulate(problem, Presolved(3, 10, (1,) * 3, (3,) * 3, 0), target=TARGETS[format]).model
    return "".join(emit(model, format))


@pytest.mark.parametrize("format", ["lp", "mzn"])
def test_running_line(file_regression, format):
    file_regression.check(running(format), "utf-8", f".{format}", basename="running")


def every_text():
    return [text("tight", format) + cell(format) + running(format) for format in TARGETS]


def test_the_hash_seed_changes_no_byte():
    script = "from tests.model.test_golden import *; print(ascii(every_text()))"
    for seed in "12":
        environment = os.environ | {"PYTHONHASHSEED": seed}
        output = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment, text=True)
        assert output.strip() == ascii(every_text())
