"""A name and a value on each line: the .sol files of SCIP and Gurobi, and those of `solve --keep`."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in

ENTRY = re.compile(r"^(\w+)[ \t]+(\S+)(?:[ \t]+\(obj:.*)?[ \t]*$", re.M)


def parse(text: str) -> Answer | None:
    if text.startswith("solution status: infeasible"):
        return Answer("infeasible", {})
    if "no solution available" in text:
        return Answer("unknown", {})
    values = numbers(pairs_in(text, ENTRY))
    return Answer("feasible", values) if values else None
