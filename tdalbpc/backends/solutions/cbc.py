"""CBC's `-solution` file: a status line, then `number name value cost`, with `**` before a violation."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in

HEAD = re.compile(r"(.*) - objective value\s+\S+\s*$", re.M)
ENTRY = re.compile(r"^(?:\*\*)?[ \t]*\d+[ \t]+(\S+)[ \t]+(\S+)", re.M)


def parse(text: str) -> Answer | None:
    if not (head := HEAD.match(text)):
        return None
    status = head[1].strip().lower()
    if status in ("infeasible", "integer infeasible"):
        return Answer("infeasible", {})
    if "no integer solution" in status or not status.startswith(("optimal", "stopped")):
        return Answer("unknown", {})
    # "Optimal (within gap tolerance)" is not optimal. Rows, if listed, come first, so columns prevail.
    return Answer("optimal" if status == "optimal" else "feasible", numbers(pairs_in(text, ENTRY)))
