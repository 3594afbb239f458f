"""An SMT solver's answer to (check-sat), with that to (get-model) or (get-value ...)."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers

VERDICT = re.compile(r"^(sat|unsat|unknown|timeout)$", re.M)
DEFINITION = re.compile(r"\(define-fun\s+\|?(\w+)\|?\s+\(\s*\)\s+\w+\s+(\w+|\(-\s+\d+\))\s*\)")
PAIR = re.compile(r"\(\|?([A-Za-z]\w*)\|?\s+(\w+|\(-\s+\d+\))\s*\)")


def parse(text: str) -> Answer | None:
    verdict, pairs = VERDICT.search(text), DEFINITION.findall(text)
    if not verdict and not pairs and not text.startswith("(("):
        return None
    if verdict and verdict[1] == "unsat":
        return Answer("infeasible", {})
    values = numbers((name, re.sub(r"[()\s]", "", value)) for name, value in pairs or PAIR.findall(text))
    return Answer("feasible" if values else "unknown", values)
