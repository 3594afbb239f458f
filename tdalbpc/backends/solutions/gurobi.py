"""Gurobi's JSON solution. Its .sol file is a plain listing."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers


def parse(text: str) -> Answer | None:
    if '"SolutionInfo"' not in text:
        return None
    values = numbers(re.findall(r'"VarName":\s*"([^"]+)"[^{}]*?"X":\s*"?([^",}\s]+)', text))
    return Answer("feasible" if values else "unknown", values)
