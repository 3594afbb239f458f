"""Each violation knows its place, and the chart marks it there."""

import pytest

from tdalbpc.reports.page import chart_svg
from tdalbpc.syntax.parse import loads
from tdalbpc.verifier import verify, violations
from tests.report.lines import by_hand
from tests.report.pages import first_strip, with_class

SPEC = "cycle 10\ntask a 4 with tool x\ntask b 4 after a with tool y\ntask c 4\n"


@pytest.mark.parametrize(
    ("more", "stations", "tasks", "at"),
    [
        ("", ("a b c",), "", [1]),
        ("", ("b", "c", "a"), "ab", [1, 3]),
        ("", ("c", "b a"), "ab", [2]),
        ("", ("a b",), "c", []),
        ("", ("a b", "c z:1"), "z", [2]),
        ("", ("a b", "c:2", "c:2"), "c", [2, 3]),
        ("split c into 2, 2 within 1", ("c:2", "a b", "c:2"), "c", [1, 3]),
        ("together a, c", ("a b", "c"), "ac", [1, 2]),
        ("apart b, c", ("a", "b c"), "bc", [2]),
        ("place c at 1", ("a b", "c"), "c", [2]),
        ("limit tool 1 kind", ("c", "a b"), "ab", [2]),
        ("stations 2", ("a", "b", "c"), "", [3]),
        ("model m 1\nmodel n 9\ntime c 11 for m", ("a b", "c"), "", [2]),
    ],
)
def test_a_violation_is_marked_where_it_is(more, stations, tasks, at):
    line = loads(SPEC + more)
    plan = by_hand(line, *stations)
    [violation] = violations(line, plan)
    assert (violation.tasks, violation.stations) == (tuple(tasks), tuple(at))
    assert [(type(message), message) for message in verify(line, plan)] == [(str, violation)]
    strip = first_strip(chart_svg(line, plan))
    flagged = [int(g.get("data-station")) for g in with_class(strip, "station") if with_class(g, "flagged")]
    marked = {step.get("data-task") for step in with_class(strip, "step") if with_class(step, "marked")}
    assert (flagged, marked) == (at, set(tasks) if at else set())
