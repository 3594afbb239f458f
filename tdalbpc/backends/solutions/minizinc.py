"""MiniZinc's output, as assignments, JSON or a JSON stream. The last whole solution is the best."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers

SEPARATOR = re.compile(r"^-{10}$", re.M)
ENTRY = re.compile(r'(\w+)(?: = |"\s*:\s*)(-?\d+|true|false)\b')


def parse(text: str) -> Answer | None:
    if re.search(r'=====UNSATISFIABLE=====|"status"\s*:\s*"UNSATISFIABLE"', text):
        return Answer("infeasible", {})
    streamed = re.findall(r'^\{"type"\s*:\s*"solution".*\}$', text, re.M)
    if solutions := streamed or SEPARATOR.split(text)[:-1]:
        return Answer("feasible", numbers(ENTRY.findall(solutions[-1].replace("\\n", "\n"))))
    if re.search(r'=====UNKNOWN=====|"status"\s*:\s*"UNKNOWN"', text):
        return Answer("unknown", {})
    values = numbers(re.findall(r"^(\w+) = (\S+);$", text, re.M))
    return Answer("feasible", values) if values else None
