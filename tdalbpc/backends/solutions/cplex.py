"""CPLEX's XML solution. Of several solutions in one file, the first is the incumbent."""

import re

from tdalbpc.backends.solutions.answer import Answer, numbers


def parse(text: str) -> Answer | None:
    if "<CPLEXSolution" not in text:
        return None
    tags = re.findall(r"<variable\s[^>]*>", text.partition("</CPLEXSolution>")[0])
    variables = [dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in tags]
    return Answer("feasible", numbers((v.get("name", ""), v.get("value", "")) for v in variables))
