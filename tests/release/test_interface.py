"""A program written against a pinned release keeps working. A later release may add, and may ask for less."""

from pkgutil import resolve_name

import pytest

import tdalbpc
from tests.release import surface
from tests.release.pinned import each_saved


def broken_calls(old, new):
    """The parameters by which a call that fits `old` would fail, or change its meaning, under `new`."""
    now = {name: (position, kind, default) for position, (name, kind, default) in enumerate(new)}
    broken = []
    for position, (name, kind, default) in enumerate(old):
        new_position, new_kind, new_default = now.pop(name, (None, None, None))
        if kind == "KEYWORD_ONLY":
            reachable = new_kind in (kind, "POSITIONAL_OR_KEYWORD")
        else:
            reachable = (new_position, new_kind) == (position, kind)
        if not reachable or default not in (None, new_default):
            broken.append(name)
    return broken + [name for name, (_, kind, default) in now.items() if not default and "VAR" not in kind]


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        (lambda a, b=1, d=0, *, c=2, e=0: 0, []),
        (lambda a, d=0, b=1, *, c=2: 0, ["b"]),
        (lambda a, b=1, *, c=3: 0, ["c"]),
        (lambda a, b=1, *, d: 0, ["c", "d"]),
    ],
)
def test_the_comparison_tells_an_addition_from_a_break(new, broken):
    assert broken_calls(surface.parameters(lambda a, b=1, *, c=2: 0), surface.parameters(new)) == broken


@each_saved("api.json")
def test_a_public_name_keeps_its_module_and_its_shape(release, name, old):
    thing, (module, own_name) = resolve_name(name), name.split(":")
    if own_name not in surface.PARTS.get(module, ()):
        assert own_name in tdalbpc.__all__ and getattr(tdalbpc, own_name) is thing
    new = surface.describe(thing)
    for method, parameters in old["calls"].items():
        assert broken_calls(parameters, new["calls"][method]) == [], method
    for part in ("attributes", "bases"):
        assert set(old.get(part, ())) <= set(new.get(part, ()))
    assert old.get("exit_code") == new.get("exit_code")


@each_saved("flags.json")
def test_a_command_keeps_its_arguments_and_flags(release, name, old):
    new = surface.commands()[name]
    count = len(old["arguments"])
    pairs = [*zip(old["arguments"], new["arguments"][:count], strict=True)]
    pairs += [(usage, new["options"][flag]) for flag, usage in old["options"].items()]
    for before, now in pairs:
        assert now["switch"] == before["switch"]
        assert now["required"] <= before["required"] and now["repeats"] >= before["repeats"]
        assert before["default"] in (None, now["default"])
    added = new["arguments"][count:] + [v for flag, v in new["options"].items() if flag not in old["options"]]
    assert not any(usage["required"] for usage in added)


@each_saved("outcomes.json")
def test_a_command_keeps_its_exit_code_and_json_keys(in_copy, name, old):
    new = surface.outcome(name)
    assert new["exit"] == old["exit"]
    assert set(old["keys"]) <= set(new["keys"])


@each_saved("imports.json")
def test_a_table_is_imported_as_it_was(in_folder, name, old):
    assert tdalbpc.loads(surface.run(name).stdout) == tdalbpc.loads(old)


def test_a_script_of_release_0d84582_runs():
    line = (
        tdalbpc.LineBuilder("Bracket", cycle=10, unit="s")
        .task("clamp", 6)
        .task("drill", 7, "Drill four holes", after="clamp")
        .task("deburr", 5, after="drill")
        .split("drill", [3, 4], penalty="0.5")
        .build()
    )
    seen = []
    plan = tdalbpc.solve(line, time_limit=10, progress=seen.append)
    assert (plan.status, plan.stations, plan.penalty) == ("optimal", 2, 1)
    assert (seen[-1].objective, seen[-1].best) == ("stations", 2)
    assert tdalbpc.solve(line.undivided()).stations == 3
    with pytest.raises(tdalbpc.SpecError) as caught:
        tdalbpc.loads("cycle 5\ntask a 1 after b\n")
    assert [(fault.code, fault.spans[0].line) for fault in caught.value.diagnostics] == [("E201", 2)]


def test_a_script_of_release_bd46d1b_runs(tmp_path):
    line = (
        tdalbpc.LineBuilder("Cell", cycle=10)
        .layout("u")
        .model("base", 3)
        .model("lux", 1)
        .peak(120)
        .task("clamp", 5, attributes={"strain": 2})
        .task("weld", 20, after="clamp", attributes={"strain": 3})
        .task("pack", 4, after="weld")
        .time("pack", 6, ["lux"])
        .split("weld", [10, 10], penalty=1, names=["Left", "Right"], within=1, order="in order")
        .parallel(2, "weld")
        .limit("strain", 4)
        .build()
    )
    plan = tdalbpc.solve(line, work_limit=1, then="none")
    assert (plan.status, plan.objective, plan.workers, plan.format) == ("optimal", "workers", 3, 2)
    assert dict(plan.plan[0].models) == {"base": 9, "lux": 11}
    assert [(row["task"], row["station"], row["workers"]) for row in plan.rows()] == [
        ("clamp", 1, 1),
        ("pack", 1, 1),
        ("weld", 2, 2),
    ]
    faster = tdalbpc.solve(tdalbpc.retime(line, cycle=9, parallel=3), start_from=plan)
    assert faster.workers == 4 and tdalbpc.diff(plan, faster, line).moves == faster.moves
    assert tdalbpc.report(line, plan, tmp_path / "plan.html", colour_by="strain").html()
    assert [point.value for point in tdalbpc.sweep(line, cycle=(10, 20), step=10).points] == [3, 2]
    (tmp_path / "cell.tda").write_text(tdalbpc.dumps(line), "utf-8")
    result = tdalbpc.batch(tmp_path / "cell.tda", tmp_path / "results.jsonl", cycle=[10, 20])
    assert [run.plan.workers for run in result.runs] == [3, 2]
