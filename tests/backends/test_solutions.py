"""Each real solver writes its own solution file, and we read it back."""

import subprocess
import sys
from dataclasses import replace

import pytest

from tdalbpc.backends.solutions import read_solution
from tdalbpc.emit import TARGETS, emit
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.formulations import formulate
from tdalbpc.formulations.names import spec_mark
from tdalbpc.line import Task
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem.check import balance_violations
from tests.backends.helpers import DIVIDED, need


def balance_in(path, line):
    return read_solution(path, [lower(line)])[1]


def python(code):
    return [sys.executable, "-c", code]


def highs(style):
    return python(
        "import highspy; h = highspy.Highs(); h.setOptionValue('threads', 1); h.readModel('m.mps'); "
        f"h.run(); h.writeSolution('out', {style})"
    )


def gurobi(suffix):
    return python(
        "import gurobipy, os; m = gurobipy.read('m.mps'); m.Params.Threads = 1; m.Params.JSONSolDetail = 1; "
        f"m.optimize(); m.write('a.{suffix}'); os.rename('a.{suffix}', 'out')"
    )


SCIP = "import pyscipopt; m = pyscipopt.Model(); m.readProblem('m.lp'); m.optimize(); m.writeBestSol('out')"
CPLEX = (
    "import cplex; c = cplex.Cplex('m.lp'); c.parameters.threads.set(1); c.solve(); c.solution.write('out')"
)
Z3 = "import z3; print(z3.Z3_eval_smtlib2_string(z3.main_ctx().ref(), open('m.%s').read()))"
MINIZINC = ["minizinc", "--solver", "gecode", "m.mzn"]
# A command that writes no file `out` has its standard output taken instead.
RUNS = {
    "highs raw": ("mps", highs(0)),
    "highs pretty": ("mps", highs(1)),
    "highs sparse": ("mps", highs(4)),
    "cbc": ("lp", ["cbc", "m.lp", "solve", "solution", "out"]),
    "cbc with rows": ("mps", ["cbc", "m.mps", "solve", "printingOptions", "all", "solution", "out"]),
    "glpk report": ("lp", ["glpsol", "--lp", "m.lp", "-o", "out"]),
    "glpk raw from mps": ("mps", ["glpsol", "--freemps", "m.mps", "-w", "out"]),
    "glpk raw from lp": ("lp", ["glpsol", "--lp", "m.lp", "-w", "out"]),
    "scip": ("lp", python(SCIP)),
    "gurobi sol": ("mps", gurobi("sol")),
    "gurobi json": ("mps", gurobi("json")),
    "cplex": ("lp", python(CPLEX)),
    "minizinc all": ("mzn", [*MINIZINC, "-a"]),
    "minizinc json": ("mzn", [*MINIZINC, "--output-mode", "json"]),
    "minizinc stream": ("mzn", [*MINIZINC, "--json-stream", "-a"]),
    "z3 smt2": ("smt2", python(Z3 % "smt2")),
    "z3 omt": ("omt", python(Z3 % "omt")),
    "cvc5": ("smt2", ["cvc5", "m.smt2"]),
}


def solve_elsewhere(case, line, folder):
    backend = need(case.split()[0])
    format, command = RUNS[case]
    if command[0] != sys.executable and backend.executable() is None:
        pytest.skip(f"{command[0]} is not on PATH")
    problem = lower(line)
    model = formulate(problem, presolve(problem, enabled=False), "tight", TARGETS[format]).model
    (folder / f"m.{format}").write_text("".join(emit(model, format)), encoding="utf-8")
    output = subprocess.run(command, cwd=folder, capture_output=True, check=False).stdout
    if not (folder / "out").exists():
        (folder / "out").write_bytes(output)
    return folder / "out"


@pytest.mark.parametrize("case", RUNS)
def test_reads_a_solution_and_refuses_it_for_another_spec(case, tmp_path):
    line = replace(DIVIDED, stations=2)
    path = solve_elsewhere(case, line, tmp_path)
    balance = balance_in(path, line)
    assert balance.pieces == 4 and not balance_violations(lower(line), balance)
    with pytest.raises(InputError, match="another spec"):
        balance_in(path, replace(line, tasks=(Task("a", 5), *line.tasks[1:])))
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode("utf-16"))
    assert balance_in(path, line) == balance


@pytest.mark.parametrize(
    "case", ["highs raw", "cbc", "glpk report", "glpk raw from mps", "minizinc all", "cvc5"]
)
def test_an_infeasible_run_holds_no_plan(case, tmp_path):
    line = replace(DIVIDED.undivided(), stations=2)
    with pytest.raises(InvalidPlanError, match="holds no plan"):
        balance_in(solve_elsewhere(case, line, tmp_path), line)


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("", InputError, "no solution file"),
        ("Dear colleague,\nhere it is.", InputError, "no solution file"),
        ("x 1\ny 2\n", InputError, "no spec_"),
        (f"{spec_mark(lower(DIVIDED))} 1\nx_t1_p0_s1 0.5\n", InvalidPlanError, "fractional"),
        (f"{spec_mark(lower(DIVIDED))} 1\nx_t1_p0_s1 nan\n", InvalidPlanError, "fractional"),
        (
            "Stopped on time (no integer solution - continuous used) - objective value 2\n0 x_t1_p0_s1 1 0\n",
            InvalidPlanError,
            "no integer solution",
        ),
    ],
)
def test_refuses_what_is_no_plan(text, error, message, tmp_path):
    (path := tmp_path / "answer").write_text(text)
    with pytest.raises(error, match=message):
        balance_in(path, DIVIDED)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent"):
        balance_in(tmp_path / "absent", DIVIDED)
