"""Any input to the readers of specs and plans gives a result or one of our errors.

For a longer run, set TDALBPC_EXAMPLES to the number of inputs that each test should try.
"""

import json
import os
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tdalbpc import InputError, SpecError, dumps, load, loads, plan_to_json, read_plan, verify
from tdalbpc.syntax.edits import tidy
from tdalbpc.syntax.render import render_all
from tests.front import samples

pytestmark = pytest.mark.filterwarnings("ignore::tdalbpc.errors.TdalbpcWarning")
seeded = settings(
    max_examples=int(os.environ.get("TDALBPC_EXAMPLES", "100")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

SPEC = """line "Axle"
unit s
demand 360 per 1h
stations 4
task a 3 "Fit"
task b 8 after a
task c 6.5  # last
split b into 6, 2 penalty 1
split b from 4, 4, 2 penalty 1, 0.5, 0
a, b -> c
apart a, c
place a at 1..2
"""
PLAN = """{"format": 1, "line": "Axle", "status": "optimal", "objective": "stations", "stations": 2,
"cycle": 10, "lower_bound": 2, "penalty": 2, "unit": "s",
"metrics": {"efficiency": 0.875, "utilisation": 0.975, "idle": 0.5, "line_time": 19.5, "smoothness": 0.5},
"then": [{"objective": "smooth", "status": "optimal", "value": 10, "lower_bound": 10}],
"plan": [
{"station": 1, "load": 10, "tasks": [{"id": "a", "time": 3}, {"id": "b", "time": 6, "penalty": 1}]},
{"station": 2, "load": 9.5, "tasks": [{"id": "b", "time": 2, "penalty": 1}, {"id": "c", "time": 6.5}]}]}
"""
SAMPLES = [(SPEC, PLAN), (samples.SPEC, samples.PLAN)]

NUMBERS = ["0", "-1", "1", "2", "0.000001", "1e99", "1e-99", "999999999999", "9" * 45, "1.", "2,5", "0%"]
WORD = re.compile(r'"[^"\n]*"|[\w.]+%?|->|\n|\S')


@st.composite
def edited(draw, text):
    """The text with a few words replaced, inserted or dropped, so that most of it still makes sense."""
    words = WORD.findall(text)
    others = st.sampled_from(sorted(set(words))) | st.sampled_from(NUMBERS) | st.text(max_size=4)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(words) - 1))
        words[at : at + draw(st.integers(0, 1))] = draw(st.lists(others, max_size=1))
    return " ".join(words)


@st.composite
def with_another_value(draw, text):
    """The JSON with one value, at any depth, replaced."""
    node = top = json.loads(text)
    while True:
        key = draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (node[key] and isinstance(node[key], dict | list) and draw(st.integers(0, 4))):
            break
        node = node[key]
    scalar = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3)
    node[key] = draw(scalar | st.lists(scalar, max_size=2) | st.just({}))
    return json.dumps(top)


def encoded(texts):
    encodings = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
    return st.builds(lambda text, encoding: text.encode(encoding, "replace"), texts, encodings)


@pytest.mark.parametrize(("spec", "plan"), SAMPLES, ids=range(len(SAMPLES)))
def test_the_samples_are_valid(tmp_path, spec, plan):
    (tmp_path / "plan.json").write_text(plan)
    assert verify(loads(spec), read_plan(tmp_path / "plan.json")) == []


@seeded
@given(st.one_of(*(edited(spec) for spec, _ in SAMPLES), st.text()))
def test_any_text_is_a_line_that_reads_back_or_has_errors(text):
    try:
        line = loads(text)
    except SpecError as error:
        assert "error[E" in render_all(error.diagnostics)
    else:
        again = loads(dumps(line))
        assert (again.tasks, set(again.precedences)) == (line.tasks, set(line.precedences))
        assert dumps(again) == dumps(line)
        assert loads(tidy(text)) == line


@seeded
@given(data=st.binary() | encoded(edited(samples.SPEC)))
def test_any_spec_file_is_a_line_or_has_errors(tmp_path, data):
    (file := tmp_path / "line.tda").write_bytes(data)
    try:
        assert load(file).tasks
    except SpecError as error:
        assert "line.tda" in render_all(error.diagnostics)


@pytest.mark.parametrize(("spec", "sample"), SAMPLES, ids=range(len(SAMPLES)))
@seeded
@given(data=st.data())
def test_any_plan_file_is_a_plan_that_can_be_verified_or_an_error(tmp_path, spec, sample, data):
    file = tmp_path / "plan.json"
    file.write_bytes(data.draw(encoded(with_another_value(sample)) | encoded(edited(sample)) | st.binary()))
    try:
        plan = read_plan(file)
    except InputError as error:
        assert str(error).startswith(str(file))
    else:
        faults = verify(loads(spec), plan)
        file.write_text(plan_to_json(plan), "utf-8")
        assert bool(verify(loads(spec), read_plan(file))) == bool(faults)
