"""HiGHS's solution file, in the raw, sparse or pretty style."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in

STATUS = re.compile(r"^Model status:?\s+(.*)", re.M)
PRIMAL = "# Primal solution values\nFeasible\n"
COLUMNS = re.compile(r"^# Columns [^\n]*+\n([^#]*)", re.M)
ENTRY = re.compile(r"^(\S+) (\S+)", re.M)
# Index, lower, upper, primal, type, name. A MIP has no basis status and no dual.
PRETTY_ENTRY = re.compile(r"^ *\d+ +\S+ +\S+ +(\S+) +(\S.*)", re.M)


def parse(text: str) -> Answer | None:
    if not (status := STATUS.search(text)):
        return None
    if status[1].strip() == "Infeasible":
        return Answer("infeasible", {})
    if primal := COLUMNS.search(text.partition(PRIMAL)[2]):
        values = numbers(pairs_in(primal[1], ENTRY))
    else:
        entries = pairs_in(text.partition("\nRows")[0], PRETTY_ENTRY)
        values = numbers((rest.rstrip().rpartition(" ")[2], value) for value, rest in entries)
    return Answer("feasible" if values else "unknown", values)
