"""glpsol's `-o` report. A name of more than 12 characters pushes its values to the next line."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in
from tdalbpc.plan import Status

HEAD = re.compile(r"Problem:.*?^Status:\s+([^\n]*)", re.M | re.S)
ENTRY = re.compile(r"^ *\d+ (\S+)\s+\*\s+(\S+)", re.M)
STATUSES: dict[str, Status] = {
    "INTEGER OPTIMAL": "optimal",
    "INTEGER NON-OPTIMAL": "feasible",
    "INTEGER EMPTY": "infeasible",
}


def parse(text: str) -> Answer | None:
    if not (head := HEAD.match(text)):
        return None
    columns = text.partition("Column name")[2]
    return Answer(STATUSES.get(head[1].strip(), "unknown"), numbers(pairs_in(columns, ENTRY)))
