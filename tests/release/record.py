"""Writes a release's `saved/` by running that release and real solvers. Never run it with any other code.

From the release's folder: PYTHONPATH=CHECKOUT_OF_THE_RELEASE python ../record.py

The folder's `cases.toml` says what to run:

plans         for each plan file, its line and the other options of its solve
objectives    those that the plans must cover between them
commands      commands whose exit code and JSON keys are kept
imports       commands whose printed spec is kept
batches       commands that write the batch results
rerun         a spec of the first batch, which a test solves again to compare the keys of its row
questions     a `spec` to compile and solve elsewhere, and optionally its `stations`, other keywords for
              `load`, the `aims` of `compile` and `decode`, and the `solvers` if not all
formulations  those in which each question is compiled
rounded_takt  specs that the release solved at a takt rounded down, where later ones use the exact takt.
              Its results for them are not the best, so they belong in no batch.
"""

import json
import lzma
import shutil
import subprocess
import sys
import tempfile
import tomllib
from contextlib import chdir
from itertools import product
from pathlib import Path
from pkgutil import resolve_name

import highspy
import surface

import tdalbpc

SAVED = Path("saved")
SPECS = sorted(Path("specs").glob("*.tda"))
CASES = tomllib.loads(Path("cases.toml").read_text("utf-8"))
Z3 = str(Path(sys.executable).with_name("z3"))
# The model's format, and the command. One that writes no file `out` has its standard output taken.
SOLVERS = {
    "cbc": ("lp", "cbc m.lp solve solution out"),
    "highs": ("mps", None),
    "glpsol-o": ("lp", "glpsol --lp m.lp -o out"),
    "glpsol-w-mps": ("mps", "glpsol --freemps m.mps -w out"),
    "glpsol-w-lp": ("lp", "glpsol --lp m.lp -w out"),
    "minizinc": ("mzn", "minizinc --solver gecode m.mzn"),
    "z3-smt2": ("smt2", f"{Z3} m.smt2"),
    "z3-omt": ("omt", f"{Z3} m.omt"),
}


def solve_elsewhere(model, suffix, command, folder):
    (folder / f"m.{suffix}").write_text(model, "utf-8")
    (out := folder / "out").unlink(missing_ok=True)
    if command:
        printed = subprocess.run(command.split(), cwd=folder, capture_output=True, check=True).stdout
        if not out.exists():
            out.write_bytes(printed)
    else:
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(folder / f"m.{suffix}"))
        highs.run()
        highs.writeSolution(str(out), 0)
    return out


def title(question):
    """Such as `rules-cycle`: the spec, then `cycle` if the question gives the stations, then its keywords."""
    keywords = [*question.get("load", ()), *question.get("aims", ())]
    return "-".join([question["spec"], *(keywords or ["cycle" if "stations" in question else "stations"])])


def solutions(folder):
    for question, formulation in product(CASES["questions"], CASES["formulations"]):
        line, aims = surface.question(question)
        for solver in question.get("solvers", SOLVERS):
            suffix, command = SOLVERS[solver]
            # A `glpsol -w` file has no names, so `decode` must tell which of these models it belongs to.
            for presolve in (True, False) if solver.startswith("glpsol-w") else (True,):
                model = tdalbpc.compile(line, suffix, formulation=formulation, presolve=presolve, **aims)
                out = solve_elsewhere(model, suffix, command, folder)
                yield {
                    "name": f"{title(question)}-{formulation}-{solver}" + "-no-presolve" * (not presolve),
                    **{key: value for key, value in question.items() if key != "solvers"},
                    "text": out.read_text("utf-8"),
                    "plan": surface.as_data(tdalbpc.decode(line, out, **aims)),
                }


def outcome_in_a_copy(command):
    with tempfile.TemporaryDirectory() as folder, chdir(shutil.copytree(".", Path(folder, "copy"))):
        return surface.outcome(command)


def save(name, entries):
    """One entry a line, which keeps the file short and its changes readable."""
    rows = (f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in entries.items())
    (SAVED / name).write_text("{\n" + ",\n".join(rows) + "\n}\n", "utf-8")


def main():
    shutil.rmtree(SAVED, ignore_errors=True)
    SAVED.mkdir()
    for name, (line, options) in CASES["plans"].items():
        surface.run(f"solve {line} {options} -o saved/{name}.json")
    batches = {command: f"{command} -o saved/results.jsonl" for command in CASES["batches"]}
    for command in batches.values():
        surface.run(command)
    lines = {spec.name: tdalbpc.load(spec) for spec in SPECS}
    plans = {
        name: {"line": line, "plan": surface.as_data(tdalbpc.read_plan(SAVED / f"{name}.json"))}
        for name, (line, _) in CASES["plans"].items()
    }
    save("lines.json", {n: {"line": surface.as_data(v), "dumps": tdalbpc.dumps(v)} for n, v in lines.items()})
    save("plans.json", plans)
    save("api.json", {name: surface.describe(resolve_name(name)) for name in surface.public_names()})
    save("flags.json", surface.commands())
    save("outcomes.json", {command: outcome_in_a_copy(command) for command in CASES["commands"]})
    save("batches.json", {name: surface.run(command).stdout for name, command in batches.items()})
    if "imports" in CASES:
        save("imports.json", {command: surface.run(command).stdout for command in CASES["imports"]})
    with tempfile.TemporaryDirectory() as folder:
        found = list(solutions(Path(folder)))
    (SAVED / "solutions.json.xz").write_bytes(lzma.compress(json.dumps(found).encode()))


if __name__ == "__main__":
    main()
