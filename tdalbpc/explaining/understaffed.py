"""Tells when the operators who are present are too few for the cycle time, and what they can keep."""

from dataclasses import replace
from itertools import cycle, islice

from tdalbpc.explaining.conflict import seek_any_plan
from tdalbpc.limits import MAX_OPERATORS
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.plan import counted
from tdalbpc.runner import Runner
from tdalbpc.syntax.retime import retime

MORE_SHARE = 0.4  # of the time, to find out whether more such operators would do


def understaffed_reason(line: Line, runner: Runner, seconds: float) -> str | None:
    """For a line that is proved to have no plan. It is None unless more people like these would have one."""
    if not (line.operators and line.cycle):
        return None
    deadline, present = runner.now() + seconds, len(line.operators)
    # With one of each kind for every station's worth of work, and as many again, nobody is scarce.
    count = min(2 * present * (line.work // line.cycle + 1), max(MAX_OPERATORS, 2 * present))
    more = replace(line, operators=tuple(islice(cycle(line.operators), count)))
    if not seek_any_plan(runner, lower(more), MORE_SHARE * seconds).balance:
        return None
    are = "is" if present == 1 else "are"
    reason = (
        f"the {counted(present, 'operator')} who {are} present {are} too few "
        f"for the cycle time of {line.cycle_time:f}"
    )
    free = retime(replace(line, cycle=None, takt=None))
    ledger = runner.minimise(lower(free), deadline).ledger
    if ledger.value is None:
        return reason + ", or for any other" * ledger.infeasible
    keep = "the shortest that they can keep is" if ledger.settled else "they can keep one of"
    return f"{reason}: {keep} {free.in_unit(ledger.value):f}"
