import pytest

from tdalbpc import limits
from tdalbpc.errors import SpecError
from tdalbpc.importers import load
from tdalbpc.syntax.builder import LineBuilder
from tdalbpc.syntax.parse import loads

COUNT = 10_000


@pytest.mark.parametrize("arrows", ["\n", " "])
def test_a_long_chain_meets_no_recursion_limit(arrows):
    tasks = "".join(f"task t{n} 1\n" for n in range(COUNT))
    if arrows == " ":
        chain = " -> ".join(f"t{n}" for n in range(COUNT))
    else:
        chain = "\n".join(f"t{n - 1} -> t{n}" for n in range(1, COUNT))
    assert loads(f"cycle 9\n{tasks}{chain}").order == tuple(range(COUNT))


def test_the_limits_themselves_are_accepted():
    line = loads(f"cycle 1000000\ntask a 0.000006\nsplit a from {', '.join(['0.000001'] * 12)}")
    assert (line.cycle, line.decimals, len(line.tasks[0].ways)) == (limits.MAX_TICKS, 6, 1)


def test_no_sum_of_times_overflows():
    assert limits.MAX_TASKS * (limits.MAX_PIECES + 1) * limits.MAX_TICKS < 2**63


def test_too_many_tasks():
    builder = LineBuilder(cycle=9)
    for number in range(limits.MAX_TASKS + 1):
        builder.task(number, 1)
    with pytest.raises(SpecError, match=r"E402.*50,000 tasks"):
        builder.build()


def test_too_large_a_file(tmp_path):
    with open(tmp_path / "big.tda", "wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(SpecError, match=r"E401.*32 MB"):
        load(tmp_path / "big.tda")


def test_too_many_errors():
    with pytest.raises(SpecError, match="E407") as error:
        loads("nonsense\n" * COUNT)
    assert len(error.value.diagnostics) == limits.MAX_DIAGNOSTICS + 1
