"""An SMT solver's answer to (check-sat), with that to (get-model) or (get-value ...)."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in

VERDICT = re.compile(r"^(sat|unsat|unknown|timeout)$", re.M)
DEFINITION = re.compile(r"\(define-fun\s+\|?(\w+)\|?\s+\(\s*\)\s+\w+\s+(\w+|\(-\s+\d+\))\s*\)")
PAIR = re.compile(r"\(\|?([A-Za-z]\w*)\|?\s+(\w+|\(-\s+\d+\))\s*\)")


def parse(text: str) -> Answer | None:
    verdict, defines = VERDICT.search(text), DEFINITION.search(text)
    if not verdict and not defines and not text.startswith("(("):
        return None
    if verdict and verdict[1] == "unsat":
        return Answer("infeasible", {})
    pairs = pairs_in(text, DEFINITION if defines else PAIR)
    values = numbers((name, "".join(value.strip("()").split())) for name, value in pairs)
    return Answer("feasible" if values else "unknown", values)
