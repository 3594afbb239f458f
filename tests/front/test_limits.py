import pytest

from tdalbpc import limits
from tdalbpc.errors import InputError, SpecError
from tdalbpc.importers import load
from tdalbpc.planfile import read_plan
from tdalbpc.syntax import size, text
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


@pytest.mark.parametrize(
    ("statement", "count", "code"),
    [
        ("task t 1", limits.MAX_TASKS + 1, "E402"),
        (' TASK"t" 1 # a -> b', limits.MAX_TASKS + 1, "E402"),
        ("a -> " * 1000 + "b", 1001, "E403"),
        ('a, "b" → c, d, e, f, g', 100_001, "E403"),
        ('task t 1 s "Fit" after ' + "a, " * 999 + "b", 1001, "E403"),
    ],
    ids=range(5),
)
def test_a_spec_over_a_limit_is_never_parsed(monkeypatch, statement, count, code):
    monkeypatch.delattr("tdalbpc.syntax.reader.parser")
    with pytest.raises(SpecError) as error:
        loads(f"{statement}\n" * (count + 1))
    assert [(fault.code, fault.spans[0].line) for fault in error.value.diagnostics] == [(code, count)]


def test_attributes_are_no_precedences(monkeypatch):
    monkeypatch.setattr(size, "MAX_PRECEDENCES", 1)
    assert loads("cycle 9\ntask a 1 with after 1, x 2\ntask b 1 after a WITH x 1, y 2").precedences == (
        (0, 1),
    )


def test_texts_and_comments_count_towards_no_limit(monkeypatch):
    for name, limit in (("MAX_TASKS", 2), ("MAX_PRECEDENCES", 1), ("MAX_ITEMS", 5)):
        monkeypatch.setattr(size, name, limit)
    spec = 'cycle 9\ntask task 1 "a, b -> c after d"\ntask after 1 # after a, b\n# task c 1\ntask -> after'
    assert loads(spec).precedences == ((0, 1),)


@pytest.mark.parametrize("block", range(1, 8))
def test_cleaning_in_blocks_gives_the_same_lines(monkeypatch, block):
    monkeypatch.setattr(text, "_BLOCK", block)
    rough = "a \r\n\r\r\nb\tc\rd\n\ne\u0301\n"
    assert list(text.each_clean_line(rough)) == ["a", "", "b c", "d", "", "é", ""]


def test_too_large_a_plan_file(tmp_path):
    with open(file := tmp_path / "plan.json", "wb") as stream:
        stream.truncate(limits.MAX_PLAN_BYTES + 1)
    with pytest.raises(InputError, match="limit of 32 MB"):
        read_plan(file)
    file.write_text('{"plan": [' + "{}," * (limits.MAX_PLAN_VALUES // 2) + "{}]}")
    with pytest.raises(InputError, match="limit of 4,000,000 values"):
        read_plan(file)
