"""MiniZinc's output, as assignments, JSON or a JSON stream. The last whole solution is the best."""

import re
from collections import deque

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in

SEPARATOR = re.compile(r"^-{10}$", re.M)
STREAMED = re.compile(r'^\{"type"\s*:\s*"solution".*\}$', re.M)
ASSIGNMENT = re.compile(r"^(\w+) = (\S+);$", re.M)
ENTRY = re.compile(r'\b(\w++)(?: = |"\s*:\s*)(-?\d+|true|false)\b')


def parse(text: str) -> Answer | None:
    if re.search(r'=====UNSATISFIABLE=====|"status"\s*:\s*"UNSATISFIABLE"', text):
        return Answer("infeasible", {})
    if (solution := _last_solution(text)) is not None:
        return Answer("feasible", numbers(pairs_in(solution.replace("\\n", "\n"), ENTRY)))
    if re.search(r'=====UNKNOWN=====|"status"\s*:\s*"UNKNOWN"', text):
        return Answer("unknown", {})
    values = numbers(pairs_in(text, ASSIGNMENT))
    return Answer("feasible", values) if values else None


def _last_solution(text: str) -> str | None:
    if streamed := deque(STREAMED.finditer(text), maxlen=1):
        return streamed[0][0]
    if ends := deque(SEPARATOR.finditer(text), maxlen=2):
        return text[ends[0].end() if len(ends) == 2 else 0 : ends[-1].start()]
    return None
