"""A short mark by which a sheet on the floor can be matched with the spec and the plan that it came from."""

from dataclasses import replace
from hashlib import sha256

from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.reports import words
from tdalbpc.syntax.write import dumps

DIGITS = 6


def fingerprint(line: Line, plan: Plan) -> str:
    """Such as `3fa2c1-9b77e0`, for the spec and the plan. Comments, proofs and backends do not change it."""
    work = [
        (station.workers or 1, [(entry.id, words.piece(entry), entry.leg or "in") for entry in station.tasks])
        for station in plan.plan
    ]
    if line.exact_cycle == line.cycle:  # such a demand means no more than its cycle time
        line = replace(line, takt=None)
    return f"{_digest(dumps(line))}-{_digest(ascii(work))}"


def _digest(text: str) -> str:
    return sha256(text.encode(errors="backslashreplace")).hexdigest()[:DIGITS]
