"""Gurobi's JSON solution. Its .sol file is a plain listing."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in

VARIABLE = re.compile(r'"VarName":\s*"([^"]+)"([^{}]*)')  # with the rest of its object
VALUE = re.compile(r'"X":\s*"?([^",}\s]+)')


def parse(text: str) -> Answer | None:
    if '"SolutionInfo"' not in text:
        return None
    found = ((name, VALUE.search(rest)) for name, rest in pairs_in(text, VARIABLE))
    values = numbers((name, value[1] if value else "") for name, value in found)
    return Answer("feasible" if values else "unknown", values)
