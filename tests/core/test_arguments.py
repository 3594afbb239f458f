"""What the public API does with arguments of another type than it declares."""

import inspect
import io
import multiprocessing
import pickle
import uuid
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tdalbpc
from tdalbpc import InputError, LineBuilder, TableOptions, TdalbpcWarning, loads, solve

SPEC = "cycle 10\ntask a 6\ntask b 8 after a\nsplit b into 4, 4\n"
LINE = loads(SPEC)
PLAN = solve(LINE)
FUNCTIONS = [name for name in tdalbpc.__all__ if inspect.isfunction(getattr(tdalbpc, name))]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: solve(LINE, time_limit="10"), "`time_limit`: solve needs a number, not the text '10'"),
        (lambda: solve(LINE, threads=1.5), "`threads`: solve needs a whole number, not 1.5"),
        (lambda: solve(LINE, threads=float("inf")), "`threads`: solve needs a whole number, not inf"),
        (lambda: solve(LINE, presolve="no"), "`presolve`: solve needs True or False"),
        (lambda: solve(LINE, then=[1]), "`then`: solve needs text, not 1"),
        (lambda: loads(SPEC, cycle=[1]), "`cycle`: loads needs text or a number, not an object of type list"),
        (lambda: loads(SPEC, stations=True), "`stations`: loads needs a whole number, not True"),
        (lambda: loads(SPEC.encode()), "`text`: loads needs text, not an object of type bytes"),
        (lambda: tdalbpc.load(None), "`path`: load needs text or a path, not None"),
        (lambda: tdalbpc.report(LINE, PLAN, after=5), "`after`: report needs a Plan, not 5"),
        (lambda: tdalbpc.report(LINE, PLAN).save(3), "`path`: Report.save needs"),
        (lambda: tdalbpc.batch("a.tda", "a.jsonl", split="no"), "split must be True or False"),
        (lambda: TableOptions(after=5), "`after`: TableOptions needs text, not 5"),
        (lambda: TableOptions(models={2: 1}), "`models`: TableOptions needs text, not 2"),
        (lambda: LineBuilder(demand=480), "`demand`: LineBuilder needs text"),
        (lambda: LineBuilder().task(None, 3), "`id`: LineBuilder.task needs text or a number, not None"),
        (lambda: LineBuilder().task(np.nan, 3), "`id`: LineBuilder.task needs text or a number, not nan"),
        (lambda: LineBuilder().task("a", 3, after=b"b"), "`after`: LineBuilder.task needs"),
        (lambda: LineBuilder().apart("a", ["b", "c"]), "`ids`: LineBuilder.apart needs"),
    ],
)
def test_a_wrong_type_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_argument_of_every_function_is_checked(name):
    function = getattr(tdalbpc, name)
    assert pickle.loads(pickle.dumps(function)) is function
    required = {"spec": "line.tda"} if name == "update_spec" else {}  # which checks its `source` itself
    for argument in inspect.signature(function).parameters.keys() - {"options", "scheduler"}:
        with pytest.raises(InputError, match=f"`{argument}`: {name} needs"):
            function(**required | {argument: b"?"})


def test_numbers_and_collections_of_any_kind(tmp_path):
    plan = solve(
        loads(SPEC, file=Path("a.tda"), cycle=np.float32(10), stations="3"),
        time_limit=Decimal(5),
        threads=np.int64(1),
        seed=1.0,
        memory_limit=0.7 * 2**30,
        presolve=np.True_,
        then=iter(["penalty"]),
        stop=multiprocessing.Event(),
        progress=False,
    )
    assert (plan.status, plan.stations) == ("optimal", 2)
    other = uuid.UUID(int=1)
    builder = LineBuilder(7, cycle=Decimal("10.5"), unit=None).task(np.int64(1), np.float32(0.1), 4711)
    builder.task(other, 8, after=1).task(2.5, 1, after={1: "", other: ""}).split(other, np.array([4, 4]))
    line = builder.place(1, "1").build()
    assert [task.id for task in line.tasks] == ["1", str(other), "2.5"]
    assert (line.tasks[0].time, line.tasks[0].description, len(line.precedences)) == (1, "4711", 3)


@pytest.mark.parametrize("options", [{}, {"dtype_backend": "numpy_nullable"}])
def test_empty_cells_of_a_data_frame_are_missing_values(options):
    frame = pd.read_csv(io.StringIO("id,time,text,after,kg\n1,4,Clamp,,\n2,5,,1,3\n"), **options)
    builder = LineBuilder(cycle=10)
    for row in frame.itertuples():
        builder.task(row.id, row.time, row.text, after=row.after, attributes={"kg": row.kg})
    builder.task(3, 1, None, after=[2, None, np.nan], attributes=np.nan)
    spec = 'cycle 10\ntask 1 4 "Clamp"\ntask 2 5 after 1 with kg 3\ntask 3 1 after 2\n'
    assert builder.build() == loads(spec)


def test_a_warning_points_at_the_caller():
    with pytest.warns(TdalbpcWarning, match="have splits already") as caught:
        tdalbpc.divide(LINE, 2)
    assert caught[0].filename == __file__
