"""One small line with every feature, in every format. test_solvers.py shows that such files are right."""

import os
import subprocess
import sys

import pytest

from tdalbpc.emit import TARGETS, emit
from tdalbpc.formulations import formulate
from tdalbpc.line import Line, Piece, Place, Split, Task
from tdalbpc.lowering import lower
from tdalbpc.problem import Presolved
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


def text(formulation, format):
    presolved = Presolved(4, 10, (1,) * 3, (4,) * 3, 3)
    return "".join(emit(formulate(lower(AXLE), presolved, formulation, TARGETS[format]).model, format))


@pytest.mark.parametrize("format", TARGETS)
@pytest.mark.parametrize("formulation", ["tight", "paper"])
def test_axle(file_regression, formulation, format):
    file_regression.check(text(formulation, format), "utf-8", f".{format}", basename=formulation)


def test_the_hash_seed_changes_no_byte():
    script = "from tests.model.test_golden import *; print(ascii([text('tight', f) for f in TARGETS]))"
    for seed in "12":
        environment = os.environ | {"PYTHONHASHSEED": seed}
        output = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment, text=True)
        assert output.strip() == ascii([text("tight", format) for format in TARGETS])
