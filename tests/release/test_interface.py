"""A program written against release 0d84582 keeps working. A later release may add, and may ask for less."""

import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

import tdalbpc
from tests.release import surface

HERE = Path(__file__).parent
API, FLAGS, OUTCOMES = (
    json.loads((HERE / f"saved/{name}.json").read_bytes()) for name in ("api", "flags", "outcomes")
)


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


@pytest.mark.parametrize("path", API)
def test_a_public_name_keeps_its_module_and_its_shape(path):
    thing, (module, name) = resolve_name(path), path.split(":")
    if name not in surface.PARTS.get(module, ()):
        assert name in tdalbpc.__all__ and getattr(tdalbpc, name) is thing
    old, new = API[path], surface.describe(thing)
    for method, parameters in old["calls"].items():
        assert broken_calls(parameters, new["calls"][method]) == [], method
    for part in ("attributes", "bases"):
        assert set(old.get(part, ())) <= set(new.get(part, ()))
    assert old.get("exit_code") == new.get("exit_code")


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_arguments_and_flags(command):
    old, new = FLAGS[command], surface.commands()[command]
    count = len(old["arguments"])
    pairs = [*zip(old["arguments"], new["arguments"][:count], strict=True)]
    pairs += [(usage, new["options"][flag]) for flag, usage in old["options"].items()]
    for before, now in pairs:
        assert now["switch"] == before["switch"]
        assert now["required"] <= before["required"] and now["repeats"] >= before["repeats"]
        assert before["default"] in (None, now["default"])
    added = new["arguments"][count:] + [v for flag, v in new["options"].items() if flag not in old["options"]]
    assert not any(usage["required"] for usage in added)


@pytest.mark.parametrize("command", OUTCOMES)
def test_a_command_keeps_its_exit_code_and_json_keys(command, monkeypatch):
    monkeypatch.chdir(HERE)
    old, new = OUTCOMES[command], surface.outcome(command)
    assert new["exit"] == old["exit"]
    assert set(old["keys"]) <= set(new["keys"])


def test_a_script_of_the_release_runs():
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
