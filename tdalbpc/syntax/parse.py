"""From the text of a spec to a checked Line."""

from tdalbpc.line import Line
from tdalbpc.syntax.check import check
from tdalbpc.syntax.settings import overrides
from tdalbpc.syntax.size import spec_source
from tdalbpc.syntax.times import Time


def loads(
    text: str,
    *,
    file: str = "<string>",
    cycle: Time | None = None,
    stations: int | None = None,
    demand: str | None = None,
) -> Line:
    """Read a spec, or raise a SpecError with all of its faults.

    `cycle` or `demand` replaces the spec's cycle time. `stations` alone sets that aside and asks for the
    shortest cycle; with either of the two, it is the most stations allowed.
    """
    # Lark is the slowest import on the way to an answer, and only .tda text needs it.
    from tdalbpc.syntax.reader import read_statements

    source = spec_source(text, file)
    statements = (statement for statement, _ in read_statements(source) if statement)
    return check(source, statements, overrides(cycle, stations, demand))
