"""From the text of a spec to a checked Line."""

from tdalbpc.arguments import checked
from tdalbpc.files import StrPath
from tdalbpc.line import Line
from tdalbpc.syntax.check import check
from tdalbpc.syntax.settings import overrides
from tdalbpc.syntax.size import spec_source
from tdalbpc.syntax.times import Time


@checked
def loads(
    text: str,
    *,
    file: StrPath = "<string>",
    cycle: Time | None = None,
    stations: int | None = None,
    demand: str | None = None,
    workers: int | None = None,
    parallel: int | None = None,
) -> Line:
    """Read a spec, or raise a SpecError with all of its faults.

    `cycle` or `demand` replaces the spec's cycle time. `stations` or `workers` ignores the spec's cycle
    time and asks for the shortest one; with `cycle` or `demand` as well, it is only the most allowed.
    `parallel` is the most workers at any station, and replaces the spec's `parallel` without `for`.
    """
    # Lark is the slowest import on the way to an answer, and only .tda text needs it.
    from tdalbpc.syntax.reader import read_statements

    source = spec_source(text, str(file))
    statements = (statement for statement, _ in read_statements(source) if statement)
    return check(source, statements, overrides(cycle, stations, demand, workers, parallel))
