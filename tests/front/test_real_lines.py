"""Reading, writing and building lines with models, workers, limits, named pieces and a U."""

from decimal import Decimal

import pytest

from tdalbpc import InputError, LineBuilder, SpecError, dumps, limits, loads
from tdalbpc.line import Attribute, Limit, Parallel, Piece, ProductModel, Split
from tdalbpc.syntax.edits import tidy
from tdalbpc.syntax.retime import retime, to_ticks
from tests.front.samples import SPEC

WORDS = "model time peak limit parallel workers layout with for within in order defer until kinds none at"


def test_what_the_statements_mean():
    line = loads(SPEC)
    frame, bolts, roof, badge, _ = line.tasks
    assert (line.workers, line.stations, line.layout, line.peak) == (4, None, "u", 120)
    assert line.models == (ProductModel("base", 2), ProductModel("lux", 1))
    assert (frame.model_times, roof.model_times, badge.model_times) == ((), (14, 18), (0, 1))
    assert frame.attributes == (Attribute("machine", "press"), Attribute("strain", Decimal(3)))
    assert badge.attributes == (Attribute("part", "007"),)
    pieces, names = (Piece(2, 1), Piece(6, 1)), ("Two bolts", "The other six")
    assert bolts.splits == (Split(pieces, False, names, 1, "defer", (4,)),)
    assert line.limits == (Limit("strain", 5), Limit("machine", 1, kinds=True))
    assert line.parallels == (Parallel(3, (2,)),)


def test_each_statement_has_its_origin():
    starts = {
        ("workers",): "workers 4",
        ("layout",): "layout u",
        ("peak",): "peak 120%",
        ("model", 1): "model lux",
        ("time", 3, 0): "time badge",
        ("split", 1, 0): "split bolts",
        ("limit", 1): "limit machine",
        ("parallel", 0): "parallel 3",
    }
    origins = loads(SPEC).origins
    assert {key: origins[key].text[: len(start)] for key, start in starts.items()} == starts


def test_dumps_and_fmt_give_the_tidy_spelling():
    assert dumps(loads(SPEC)) == tidy(SPEC) == SPEC
    rough = 'LAYOUT "U"\nPeak NONE\nDEMAND 4 PER 1 H AT 85 %\nlimit x 2 KIND\nsplit a into 1“x”,2 IN  ORDER'
    neat = 'layout u\npeak none\ndemand 4 per 1h at 85%\nlimit x 2 kinds\nsplit a into 1 "x", 2 in order\n'
    assert tidy(rough) == neat


def test_statements_come_in_any_order():
    head = [text for text in SPEC.splitlines() if text.startswith(("task", "model", "limit"))]
    rest = [text for text in SPEC.splitlines() if text not in head]
    assert loads("\n".join(rest[::-1] + head)) == loads(SPEC)


def test_the_builder_makes_the_same_line():
    names = ["Two bolts", "The other six"]
    builder = LineBuilder("Van", cycle=10, unit="s", workers=4).layout("u").model("base", 2).model("lux", 1.0)
    builder.task("frame", 4, attributes={"machine": "press", "strain": 3})
    builder.task("bolts", 8, "Bolt it down", after="frame", attributes={"strain": 2.0, "tool": "T 20"})
    builder.task("roof", 14, after="bolts", attributes={"machine": "crane"})
    builder.task("badge", 1, after="roof", attributes={"part": "007"}).task("inspect", 2, after="badge")
    builder.time("roof", 18, "lux").time("badge", 0, ["base"]).peak(120)
    builder.split("bolts", [2, 6], penalty=1, names=names, within=1, order="defer", until="inspect")
    builder.limit("strain", 5).limit("machine", 1, kinds=True).parallel(3, "roof")
    assert builder.build() == loads(SPEC)


@pytest.mark.parametrize(
    ("add", "words"),
    [
        (lambda builder: builder.split("a", [1, 2], order="later"), "unknown order"),
        (lambda builder: builder.split("a", [1, 2], until="a"), "needs order='defer'"),
        (lambda builder: builder.pool("a", [1, 2], names=["x"]), "2 pieces but 1 names"),
        (lambda builder: builder.pool("a", [1, 2], within=0), "E316"),
        (lambda builder: builder.time("a", 1, []), "names no model"),
        (lambda builder: builder.model("m", float("nan")), "E304"),
        (lambda builder: builder.task("b", 1, attributes={"kg": float("inf")}), "E304"),
    ],
)
def test_the_builder_checks_its_arguments(add, words):
    with pytest.raises(InputError, match=words):
        add(LineBuilder(cycle=9).task("a", 3)).build()


@pytest.mark.parametrize("word", WORDS.split())
def test_no_new_word_is_reserved(word):
    spec = """cycle 9\nmodel @ 1\ntask a 1\ntask @ 2 after a with @ @\ntask z 2 after @ with @ 1
        @ -> z\n@, a->z\ntime @ 0 for @\nlimit @ 1 kind\nparallel 2 for @\nsplit z into 1, 1 defer"""
    line = loads(spec.replace("@", word))
    assert (line.tasks[1].attributes, line.tasks[1].model_times) == (((word, word),), (0,))
    assert loads(dumps(line)).tasks == line.tasks
    assert set(line.precedences) == {(0, 1), (1, 2), (0, 2)}


@pytest.mark.parametrize(
    ("spec", "options", "expected"),
    [
        ("workers 5", {}, (None, 5, None, [])),
        ("workers 5\nstations 7", {}, (None, 5, None, [])),
        ("workers 5\nstations 3", {}, (None, 3, None, [])),
        ("workers 5\nstations 3\nparallel 2", {}, (None, 3, 5, [2])),
        ("cycle 9\nstations 3", {"workers": 5}, (None, 5, None, [])),
        ("cycle 9\nworkers 3", {"stations": 5}, (None, 5, None, [])),
        ("cycle 9\nstations 3", {"workers": 5, "parallel": 2}, (None, 3, 5, [2])),
        ("cycle 9", {"workers": 5, "cycle": 8, "parallel": 2}, (8, None, 5, [2])),
        ("cycle 9\nworkers 5", {"parallel": 2}, (9, None, 5, [2])),
        ("cycle 9\nparallel 3\nparallel 4 for a", {"parallel": 2}, (9, None, None, [2, 4])),
    ],
)
def test_workers_stations_and_their_options(spec, options, expected):
    line = loads(f"task a 1\n{spec}", **options)
    assert (line.cycle, line.stations, line.workers, [rule.workers for rule in line.parallels]) == expected


def test_workers_without_parallel_is_the_origin_of_stations():
    origins = loads("task a 1\nworkers 5\nstations 7").origins
    assert (origins["stations",].text, ("workers",) in origins) == ("workers 5", False)


def test_the_takt_with_losses():
    assert loads("unit s\ndemand 480 per 7.5h at 85%\ntask a 1").cycle == 47
    assert loads("unit s\ntask a 1\nmodel m 1\ntime a 0.01 for m", demand="480/7.5h at 85%").cycle == 4781
    with pytest.raises(InputError, match="at 85%"):
        loads("task a 1", demand="480 per 900 at 85")
    with pytest.raises(SpecError, match="E308"):
        loads("task a 1", demand="480 per 900 at 101%")


def test_until_may_name_an_indirect_successor_and_a_pool_needs_reach_only_for_its_fewest_pieces():
    line = loads(
        f"{SPEC}split frame from 1, 1, 2, 2 within 1\nsplit frame into 1, 3 defer until roof, inspect"
    )
    assert [(split.within, split.until) for split in line.tasks[0].splits] == [(1, ()), (None, (2, 4))]


def test_a_time_that_changes_nothing_leaves_the_task_alike_for_all_models():
    assert loads(f"{SPEC}time bolts 8 for lux") == loads(SPEC)


def test_finer_ticks_keep_everything():
    line = loads(SPEC)
    finer, ticks = to_ticks(line, "0.25")
    assert (ticks, finer.tasks[2].model_times, dumps(finer)) == (25, (1400, 1800), SPEC)
    assert retime(line, cycle="10.5") == loads(SPEC, cycle="10.5")


def test_the_most_models():
    models = "".join(f"model m{n} {n + 1}\ntime a {n} for m{n}\n" for n in range(limits.MAX_MODELS))
    assert loads(f"cycle 900\ntask a 1\n{models}").tasks[0].model_times == tuple(range(limits.MAX_MODELS))


@pytest.mark.parametrize(
    ("fits", "overflows"),
    [
        ("cycle 1023\ntask a 1", "cycle 1024\ntask a 1"),
        ("cycle 511\ntask a 1\nparallel 2", "cycle 512\ntask a 1\nparallel 2"),
        ("cycle 1\ntask a 1\ntime a 1023 for x", "cycle 1\ntask a 1\ntime a 1024 for x"),
        (
            "cycle 1\ntask a 2\nsplit a into 1, 1 penalty 510",
            "cycle 1\ntask a 2\nsplit a into 1, 1 penalty 511",
        ),
    ],
)
def test_volumes_times_ticks_stay_below_two_to_the_sixty(fits, overflows):
    models = f"model x 0.5\nmodel y {2**49 - 1}.5\n"  # as whole numbers, these add up to 2**50
    line = loads(models + fits)
    with pytest.raises(SpecError, match="E411"):
        loads(models + overflows)
    with pytest.raises(SpecError, match="E411"):
        to_ticks(line, "0.5")
    with pytest.raises(SpecError, match="E411"):
        retime(line, cycle=1024)
