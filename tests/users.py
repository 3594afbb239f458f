"""Runs the commands on one line as a user would, with default options but for the time limit.

A test does so on a few seeded lines, and benchmarks/soak.py on many.
"""

import json
import random
from dataclasses import replace

import tdalbpc
from tests.generate import ALL, long_real_line, with_demand
from tests.generate_operators import with_enough_operators
from tests.generate_stations import with_declared_stations
from tests.support import run_cli


def mixed_line(seed, may_have_operators=True):
    """45 to 120 tasks. Even seeds have every statement, odd ones about half, a third `station`, and two
    in five operators.
    """
    rng = random.Random(f"users {seed}")
    features = [feature for feature in ALL if not seed % 2 or rng.random() < 0.5]
    line = long_real_line(seed, rng.randint(45, 120), features)
    line = replace(line, layout="straight") if seed % 4 == 2 else line
    line = with_declared_stations(line, seed) if seed % 3 == 1 else line
    line = with_enough_operators(line, seed, most_unlike=20) if may_have_operators and seed % 5 > 2 else line
    return with_demand(line, seed) if rng.random() < 0.5 else line


class User:
    """Each method runs one command, which must end in a valid plan or a proof that there is none."""

    def __init__(self, line, folder, seconds):
        self.line, self.folder, self.limit = line, folder, ("--time-limit", seconds)
        self.spec, self.today = folder / "line.tda", folder / "today.json"
        self.spec.write_text(tdalbpc.dumps(line), "utf-8")

    def solve(self):
        self._solve(self.today)

    def solve_then(self):
        self._solve(self.folder / "then.json", "--then", "penalty", "--then", "smooth")

    def solve_from(self):
        """At a cycle time that is a tenth longer, which leaves today's plan valid and wasteful."""
        if self._has_plan():
            self._solve(self.folder / "from.json", "--from", self.today, pace=self._slower())

    def rebalance(self):
        """At a cycle time that is a tenth longer, and for the shortest on as many stations as today."""
        if not self._has_plan():
            return
        today, output = tdalbpc.read_plan(self.today), self.folder / "rebalanced.json"
        for pace in (self._slower(), ("--workers", today.workers or today.stations)):
            outputs = "-o", output, "-o", self.folder / "choices.html"
            self._run("rebalance", self.spec, self.today, *self.limit, *pace, *outputs)
            self._run("verify", self.spec, output, *pace)
            changes = json.loads(self._run("diff", self.today, output, "--json").stdout)
            assert changes["moves"] == tdalbpc.read_plan(output).moves

    def morning(self):
        """Two of those who worked yesterday are absent."""
        if self.line.operators and self._has_plan():
            stations, output = tdalbpc.read_plan(self.today).plan, self.folder / "morning.json"
            absent = "--absent", ",".join(station.operators[0] for station in stations[1:3])
            self._run("rebalance", self.spec, self.today, *self.limit, *absent, "-o", output)
            self._run("verify", self.spec, output, *absent)

    def prove(self):
        plan, proof = self.folder / "proved.json", self.folder / "proof.json"
        if self._has_plan():
            self._solve(plan, "--proof", proof)
            self._run("verify", self.spec, plan, "--proof", proof, codes=(0, 3))

    def export(self):
        """The workbook gives the same line back, and changes nothing in the spec."""
        workbook, text = self.folder / "line.xlsx", self.spec.read_text("utf-8")
        self._run("export", self.spec, *[self.today] * self._has_plan(), "-o", workbook)
        assert tdalbpc.dumps(tdalbpc.load(workbook)) == text
        self._run("import", workbook, "--into", self.spec)
        assert self.spec.read_text("utf-8") == text

    def report(self):
        if self._has_plan():
            self._run("report", self.spec, self.today, *self.limit, "-o", self.folder / "page.html")

    def suggest(self):
        self._run("suggest", self.spec, *self.limit)
        if self.line.operators:
            self._run("suggest", self.spec, *self.limit, "--train")

    def sweep(self):
        low = self.line.in_unit(self.line.cycle)
        options = ("--cycle", f"{low}..{low + 2}", "--jobs", 1, "--json", "--time-limit", self.limit[1] / 4)
        assert len(json.loads(self._run("sweep", self.spec, *options).stdout)) >= 3

    SOLVES = (solve, solve_then, solve_from, rebalance)
    COMMANDS = (*SOLVES, morning, prove, export, report, suggest, sweep)

    def _has_plan(self):
        return bool(tdalbpc.read_plan(self.today).plan)

    def _slower(self):
        return "--cycle", self.line.in_unit(self.line.cycle * 11 // 10 + 1)

    def _solve(self, output, *options, pace=()):
        result = self._run("solve", self.spec, *self.limit, *options, *pace, "-o", output, codes=(0, 1))
        if result.exit_code:
            assert tdalbpc.read_plan(output).status == "infeasible"
        else:
            self._run("verify", self.spec, output, *pace)

    def _run(self, *arguments, codes=(0,)):
        result = run_cli(*arguments)
        assert result.exit_code in codes and "warning" not in result.stderr, (arguments, result.output)
        return result
