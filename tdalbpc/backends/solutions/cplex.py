"""CPLEX's XML solution. Of several solutions in one file, the first is the incumbent."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in

# The lookaheads take the two attributes in either order.
VARIABLE = re.compile(r'<variable(?=[^<>]*?\sname="([^"<>]*)")(?=[^<>]*?\svalue="([^"<>]*)")\s')


def parse(text: str) -> Answer | None:
    if "<CPLEXSolution" not in text:
        return None
    return Answer("feasible", numbers(pairs_in(text.partition("</CPLEXSolution>")[0], VARIABLE)))
