"""HiGHS's solution file, in the raw, sparse or pretty style."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers

STATUS = re.compile(r"^Model status:?\s+(.*)", re.M)
PRIMAL = re.compile(r"^# Primal solution values\nFeasible\n.*?^# Columns [^\n]*\n([^#]*)", re.M | re.S)


def parse(text: str) -> Answer | None:
    if not (status := STATUS.search(text)):
        return None
    if status[1].strip() == "Infeasible":
        return Answer("infeasible", {})
    if primal := PRIMAL.search(text):
        values = numbers(re.findall(r"^(\S+) (\S+)", primal[1], re.M))
    else:
        # Pretty: index, lower, upper, primal, type, name. A MIP has no basis status and no dual.
        rows = map(str.split, text.partition("\nRows")[0].splitlines())
        values = numbers((row[-1], row[3]) for row in rows if len(row) >= 5 and row[0].isdigit())
    return Answer("feasible" if values else "unknown", values)
