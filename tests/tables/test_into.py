"""`import --into` changes what the table says, and nothing else."""

import difflib
import random
from dataclasses import replace

import pytest

from tdalbpc import SpecError, TableOptions, TdalbpcWarning, dumps, load, loads
from tdalbpc.exporting import export
from tdalbpc.importers.update import update_spec
from tests.generate import real_case
from tests.support import run_cli
from tests.tables.support import text

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")
SPEC = """# The fan line.
unit s
demand 480 per 8h

task base   12 "Place the base"   # by hand
task motor  0.5min after base with strain 3
# Two screws.
task lid 8
task box 7 with machine taper
motor -> lid -> box

split lid into 4 "Left", 4 "Right" penalty 1
apart base, motor  # dust
"""
TABLE = "Task,Time (s),After|base,12,|motor,30,base|lid,8,motor|box,7,lid"


def files(folder, table, spec=SPEC):
    return text(folder, spec, "line.tda"), text(folder, table.replace("|", "\n"))


def diff(folder, table, spec=SPEC, **options):
    update = update_spec(*(paths := files(folder, table, spec)), table=TableOptions(**options))
    assert paths[0].read_text() == update.text and bool(update.changes) == (update.text != spec)
    return [line for line in difflib.ndiff(spec.splitlines(), update.text.splitlines()) if line[0] in "+-"]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (TABLE, []),
        ("Task,Time (min)|box,0.1|lid,8 s|motor,0.5|base,0.2", ["- task box 7 with machine taper",
         "+ task box 6 with machine taper"]),
        (TABLE.replace("12", "14"), ['- task base   12 "Place the base"   # by hand',
         '+ task base 14 "Place the base"   # by hand']),
        (TABLE.replace("|box,7,lid", ""), ["- task box 7 with machine taper", "- motor -> lid -> box",
         "+ motor -> lid"]),
        (TABLE + "|label,3,box", ["+ task label 3 after box"]),
        (
            TABLE.replace("|lid,8,motor", "|wire,5,motor|lid,8,wire"),
            ["+ task wire 5 after motor", "- task lid 8", "+ task lid 8 after wire",
             "- motor -> lid -> box", "+ lid -> box"],
        ),
        (
            "Task,Time,Machine|base,12,|motor,30,hoist|lid,8,|box,7,",
            ["- task motor  0.5min after base with strain 3",
             "+ task motor 0.5min after base with strain 3, machine hoist",
             "- task box 7 with machine taper", "+ task box 7"],
        ),
        ("Task,Time,Divisions|base,12,|motor,30,|lid,8,4+4|box,7,5+2", ["+ split box into 5, 2"]),
    ],
)  # fmt: skip
def test_the_diff_is_small(tmp_path, table, expected):
    assert sorted(diff(tmp_path, table)) == sorted(expected)


def test_the_command_says_what_changed(tmp_path):
    spec, table = files(tmp_path, TABLE.replace("12", "14").replace("box,7,lid", "bag,2,lid"))
    preview = run_cli("import", table, "--into", spec, "--cycle", 50, "-o", "-")
    assert spec.read_text() == SPEC and "\ncycle 50\n" in preview.stdout
    assert run_cli("import", table, "--into", spec).stderr.endswith(
        f"Updated {spec} with 4 changes:\n  removed task box\n  changed the time of base from 12 to 14\n"
        "  added task bag: 2\n  added precedence lid -> bag\n"
    )


@pytest.mark.parametrize(
    "rule",
    [
        "together lid, box",
        "place box at 2",
        "parallel 2 for box",
        "split box into 3, 4",
        "split base into 6, 6 defer until box",
        "model a 1\ntime box 3 for a",
        "operator ann\nskill ann none for box",
        "operator ann\ntime box 9 by ann",
    ],
)
def test_a_rule_on_a_task_that_is_gone_stops_the_update(tmp_path, rule):
    spec, table = files(tmp_path, TABLE.replace("box,7,lid", "bag,2,lid|tag,1,|tie,1,"), f"{SPEC}{rule}\n")
    result = run_cli("import", table, "--into", spec)
    assert result.exit_code == 2 and spec.read_text() == f"{SPEC}{rule}\n"
    line = f"{SPEC}{rule}".count("\n") + 1
    assert f"line.tda:{line}:" in result.stderr and "error[E606]: this names the task 'box'" in result.stderr


@pytest.mark.parametrize(
    ("table", "spec", "message"),
    [
        (TABLE.replace("8", "9"), SPEC, r"line.tda:12:.*E310"),
        ("Task,Time|base,12|motor,30|box,7", SPEC, r"line.tda:10:.*names the task 'lid'"),
        ("No,Name,Time|1,Kit,2|2,Fit,4", 'cycle 9\ntask 1 4 "Fit" with strain 3\n', "was task '1'"),
        (TABLE, SPEC + "tsak a 3\n", "E105"),
        ("No,Name,Time|1,Kit,2|2,Fit,4|3,Box,5", 'cycle 9\ntask 1 4 "Fit"\ntask 2 5 "Box"\nplace 2 at 2\n',
         "was task '2'"),
    ],
)  # fmt: skip
def test_what_no_longer_fits_is_an_error(tmp_path, table, spec, message):
    paths = files(tmp_path, table, spec)
    with pytest.raises(SpecError, match=message):
        update_spec(*paths)
    assert paths[0].read_text() == spec


def test_models(tmp_path):
    spec = "cycle 60\nmodel base 3\nmodel lux 1\ntask a 20\ntask b 5\ntask c 4\n"
    spec += "time a 50 for lux\ntime c 0 for base\n"
    table, models = "Task,base,lux|a,20,55|b,5,6|d,,2", {"base": 3, "lux": 2}
    diff(tmp_path, table, spec, models=models)
    assert (tmp_path / "line.tda").read_text() == (
        "cycle 60\nmodel base 3\nmodel lux 2\ntask a 20\ntask b 5\ntask d 2\n"
        "time a 55 for lux\ntime b 6 for lux\ntime d 0 for base\n"
    )


def test_the_comment_follows_the_formula(tmp_path):
    table = text(tmp_path, "Task,Time,Qty,After\na,4,6,\nb,5,1,a\n")
    run_cli("import", table, "--cycle", 60, "--time", "=B*C", "-o", spec := tmp_path / "line.tda")
    assert not update_spec(spec, table, table=TableOptions(time="=B*C")).changes
    assert update_spec(spec, table, table=TableOptions(time="=B+C")).text.startswith(
        "# Formula for the times: =B+C,"
    )
    assert "#" not in update_spec(spec, table, table=TableOptions(time="B")).text


def test_line_ends_and_the_byte_order_mark_stay(tmp_path):
    spec = text(tmp_path, "task a 4\r\ntask b 5", "line.tda", "utf-8-sig")
    update_spec(spec, [{"Task": "a", "Time": 4}, {"Task": "b", "Time": 6}, {"Task": "c", "Time": 1}])
    assert spec.read_bytes() == b"\xef\xbb\xbftask a 4\r\ntask b 6\r\ntask c 1"


def test_the_rules_of_an_exported_workbook_are_not_taken(tmp_path):
    export(loads(SPEC + "together lid, box\n"), book := tmp_path / "line.xlsx")
    with pytest.warns(TdalbpcWarning, match="copy these by hand if you want them: together lid, box"):
        assert update_spec(text(tmp_path, SPEC, "line.tda"), book).text == SPEC


def only_tasks(seed):
    line = real_case(seed, "penalty").line
    models = loads("cycle 1\ntask a 1\nmodel x 1\nmodel y 2").models
    tasks = [replace(t, attributes=(), model_times=(t.model_times * 2)[:2]) for t in line.tasks]
    return loads(
        dumps(
            replace(
                loads("cycle 99\ntask a 1"),
                tasks=tuple(tasks),
                precedences=line.precedences,
                models=models,
                decimals=line.decimals,
            )
        )
    )


@pytest.mark.parametrize("seed", range(30))
def test_any_line_takes_the_tasks_of_any_other(tmp_path, seed):
    old, new, rng = only_tasks(seed), only_tasks(seed + 100), random.Random(seed)
    chains = [f"{old.tasks[a].id} -> {old.tasks[b].id}" for a, b in old.precedences]
    lines = dumps(replace(old, precedences=old.precedences[::2])).splitlines() + chains[1::2]
    export(new, book := tmp_path / "new.xlsx")
    update_spec(spec := text(tmp_path, "\n".join(rng.sample(lines, len(lines))), "line.tda"), book)

    def facts(line):
        ids, models = [task.id for task in line.tasks], [model.name for model in line.models]
        tasks = {
            t.id: (t.time, dict(zip(models, t.model_times, strict=False)),
                   {replace(s, until=frozenset(ids[k] for k in s.until)) for s in t.splits})
            for t in line.tasks
        }  # fmt: skip
        return tasks, {(ids[a], ids[b]) for a, b in line.precedences}

    assert facts(load(spec)) == facts(new)
