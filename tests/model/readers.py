"""Real solvers that read an emitted file. Each returns the variables' values, or None for no solution."""

import os
import re
import shutil
import subprocess

import pytest

from tdalbpc.emit import TARGETS, emit
from tdalbpc.formulations import formulate


def write(folder, problem, presolved, formulation, format):
    path = folder / f"model.{format}"
    model = formulate(problem, presolved, formulation, TARGETS[format]).model
    path.write_text("".join(emit(model, format)), encoding="utf-8")
    return path


def run(program, *args):
    if not shutil.which(program):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
    done = subprocess.run([program, *map(str, args)], capture_output=True, errors="replace", timeout=120)
    return done.stdout + done.stderr


def highs(path):
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return dict(zip(solver.getLp().col_names_, map(round, solver.getSolution().col_value), strict=True))


def cbc(path):
    solution = path.with_suffix(".cbc")
    log = run("cbc", path, "solve", "solution", solution)
    assert "###" not in log and "Bad image" not in log, log
    status, *rows = solution.read_text().splitlines()
    if "infeasible" in status.lower():
        return None
    assert status.startswith("Optimal")
    return {row.split()[-3]: round(float(row.split()[-2])) for row in rows}


def glpsol(path):
    solution = path.with_suffix(".glpk")
    log = run("glpsol", "--freemps" if path.suffix == ".mps" else "--lp", path, "-o", solution)
    assert "warning" not in log, log
    text = solution.read_text()
    if "INTEGER EMPTY" in text:
        return None
    assert "INTEGER OPTIMAL" in text
    return {name: int(value) for name, value in re.findall(r"(\w+)\s+\*\s+(\d+)", text)}


def minizinc(path):
    output = run("minizinc", "--solver", "gecode", path)
    if "=====UNSATISFIABLE=====" in output:
        return None
    assert "==========" in output, output
    return {name: int(value) for name, value in re.findall(r"(\w+) = (\d+);", output)}


def z3(path):
    import z3

    context = z3.Context()
    script = path.read_text(encoding="utf-8").removesuffix("(get-model)\n")
    output = z3.Z3_eval_smtlib2_string(context.ref(), script.removesuffix("(get-objectives)\n"))
    if output.startswith("sat"):
        output += z3.Z3_eval_smtlib2_string(context.ref(), "(get-model)")
    return _smt_model(output)


def cvc5(path):
    return _smt_model(run("cvc5", "--strict-parsing", path))


def _smt_model(output):
    verdict = output.split()[0]
    assert verdict in ("sat", "unsat"), output
    found = re.findall(r"define-fun (\w+) \(\) \w+\s+(\w+)", output)
    values = {name: int({"true": 1, "false": 0}.get(value, value)) for name, value in found}
    return values if verdict == "sat" else None
