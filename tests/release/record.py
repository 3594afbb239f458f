"""Writes `saved/` by running release 0d84582 and real solvers. Never run it with any other code.

From this folder: PYTHONPATH=CHECKOUT_OF_THE_RELEASE python record.py
"""

import json
import lzma
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path
from pkgutil import resolve_name

import highspy
import surface

import tdalbpc

SAVED = Path("saved")
SPECS = sorted(Path("specs").glob("*.tda"))
# The line that each plan file is for, and the other options of its solve.
PLANS = {
    "optimal": ("specs/everything.tda", ""),
    "cycle": ("specs/groups.tda --stations 3", "--backend highs"),
    "then": ("specs/divided.tda", "--then penalty"),
    "moves": ("specs/divided.tda --cycle 12", "--from saved/then.json --then smooth"),
    "feasible": ("specs/rules.tda", "--time-limit 0"),
    "infeasible": ("specs/groups.tda --cycle 8", ""),
    "unknown": ("specs/divided.tda", "--time-limit 0 --no-presolve --backend z3"),
}
BATCHES = [
    "batch specs missing.tda --jobs 1",
    "batch specs/divided.tda --backend search --backend z3 --delta 1.2 --delta none --cycle 9 --cycle 2 "
    "--no-split --time-limit 20 --jobs 1",
]
COMMANDS = [
    "--version",
    "backends --json",
    "check specs/everything.tda --json",
    "check specs/rules.tda --cycle 5 --json",
    "check missing.tda --json",
    "fmt --check specs/divided.tda",
    "fmt --check specs/everything.tda",
    "divide specs/rules.tda --delta 1.2 --penalty 1 --reading text",
    "import specs/rules.tda",
    "compile specs/rules.tda --to lp --formulation paper --max-stations 6 --no-presolve",
    "compile specs/rules.tda --cycle 5 --to lp",
    "compile specs/rules.tda --to nothing",
    "compile specs/rules.tda",
    *(f"solve {line} {options} --json" for name, (line, options) in PLANS.items() if name != "feasible"),
    "solve specs/divided.tda --from saved/then.json --max-moves 1 --json",
    "solve missing.tda",
    "solve specs/divided.tda --backend nothing",
    "solve specs/divided.tda --backend minizinc:nothing",
    "solve specs/divided.tda --backend highs --solver-option no_such_option=1",
    "verify specs/divided.tda saved/then.json --json",
    "verify specs/rules.tda saved/then.json --json",
    "verify specs/rules.tda missing.json",
    "decode specs/rules.tda specs/rules.tda",
    "report specs/divided.tda saved/then.json",
    "report specs/rules.tda saved/then.json",
    "diff saved/then.json saved/moves.json --json",
    "diff saved/then.json saved/feasible.json --json",
    "diff saved/then.json saved/infeasible.json",
    "suggest specs/divided.tda --no-split --penalty 0.5 --json",
    "suggest specs/divided.tda --json",
    "sweep specs/divided.tda --cycle 3..10 --step 7 --jobs 1 --json",
    "sweep specs/divided.tda --stations 2..3 --jobs 1 --json",
]
QUESTIONS = {"divided": [None, 3], "rules": [None, 5], "groups": [None, 3]}  # the values of `stations`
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


def solutions(folder):
    questions = [(spec, stations) for spec, counts in QUESTIONS.items() for stations in counts]
    for (spec, stations), formulation, solver in product(questions, ("tight", "paper"), SOLVERS):
        line = tdalbpc.load(f"specs/{spec}.tda", stations=stations)
        suffix, command = SOLVERS[solver]
        # A `glpsol -w` file has no names, so `decode` must tell which of these models it belongs to.
        for presolve in (True, False) if solver.startswith("glpsol-w") else (True,):
            model = tdalbpc.compile(line, suffix, formulation=formulation, presolve=presolve)
            out = solve_elsewhere(model, suffix, command, folder)
            yield {
                "name": f"{spec}-{'cycle' if stations else 'stations'}-{formulation}-{solver}"
                + "-no-presolve" * (not presolve),
                "spec": spec,
                "stations": stations,
                "text": out.read_text("utf-8"),
                "plan": surface.as_data(tdalbpc.decode(line, out)),
            }


def save(name, entries):
    """One entry a line, which keeps the file short and its changes readable."""
    rows = (f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in entries.items())
    (SAVED / name).write_text("{\n" + ",\n".join(rows) + "\n}\n", "utf-8")


def main():
    for old in SAVED.iterdir():
        old.unlink()
    for name, (line, options) in PLANS.items():
        surface.run(f"solve {line} {options} -o saved/{name}.json")
    for command in BATCHES:
        surface.run(f"{command} -o saved/results.jsonl")
    lines = {spec.name: tdalbpc.load(spec) for spec in SPECS}
    plans = {name: surface.as_data(tdalbpc.read_plan(SAVED / f"{name}.json")) for name in PLANS}
    save("lines.json", {n: {"line": surface.as_data(v), "dumps": tdalbpc.dumps(v)} for n, v in lines.items()})
    save("plans.json", {name: {"line": PLANS[name][0], "plan": plan} for name, plan in plans.items()})
    save("api.json", {name: surface.describe(resolve_name(name)) for name in surface.public_names()})
    save("flags.json", surface.commands())
    save("outcomes.json", {command: surface.outcome(command) for command in COMMANDS})
    save(
        "batches.json",
        {command: surface.run(f"{command} -o saved/results.jsonl").stdout for command in BATCHES},
    )
    with tempfile.TemporaryDirectory() as folder:
        found = list(solutions(Path(folder)))
    (SAVED / "solutions.json.xz").write_bytes(lzma.compress(json.dumps(found).encode()))


if __name__ == "__main__":
    main()
