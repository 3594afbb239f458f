"""The statements about people, and what they mean."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from tdalbpc import InputError, LineBuilder, dumps, loads, retime
from tdalbpc.line import Piece
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.edits import edited, quick_fixes, rename, tidy
from tdalbpc.syntax.pace_and_pins import Pace, with_pace
from tests.generate_operators import operator_case

SPEC = """\
task seam 20 with machine overlock, fabric knit
task collar 10 with machine flat
task cuff 7 with machine overlock
task hem 9
split hem into 5, 4 penalty 1
operator w12
operator w15 80% "Second shift"
operator w31 none
skill w31 110% on machine overlock
skill w31 50% on fabric knit
skill w15 none for collar
skill w15 none on machine overlock
skill w15 200% for cuff
time seam 17 by w12
"""


def times(line):
    return {
        operator.id: [
            None if (own := line.time_by(person, number, task.time)) is None else float(line.in_unit(own))
            for number, task in enumerate(line.tasks)
        ]
        for person, operator in enumerate(line.operators)
    }


def test_the_first_statement_that_applies_gives_the_time():
    assert times(loads(SPEC)) == {
        "w12": [17, 10, 7, 9],
        "w15": [None, None, 3.5, 11.3],
        "w31": [40, None, 6.4, None],
    }


def test_a_piece_and_its_penalty_are_each_rounded_up():
    assert loads(SPEC).piece_by(1, 3, Piece(50, 10)) == Piece(63, 13)
    line = loads("task a 0\noperator w\ntime a 5 by w")
    assert line.piece_by(0, 0, Piece(0)) == Piece(5)


@pytest.mark.parametrize(
    ("statements", "decimals"),
    [
        ("operator w", 0),
        ("operator w none\ntime a 2.5 by w", 1),
        ("operator w\nskill w none for a", 0),
        ("operator w 100%", 1),
        ("operator w\nskill w 90% for a", 1),
        ("operator w 90%\ntime a 2.5 by w", 2),
        ("operator w 90%\ncycle 10.5", 2),
        ("operator w 90%\ndemand 2 per 21", 1),
        ("operator w 90%\ndemand 100 per 3", 2),
        ("operator w 90%\ntask b 0.000001", 6),
        ("operator w 90%\noperator v\nabsent w", 1),
    ],
)
def test_percentages_add_one_decimal(statements, decimals):
    line = loads(f"task a 3\n{statements}")
    assert line.decimals == decimals
    assert loads(dumps(line)) == retime(line) == line


@pytest.mark.parametrize("option", [{"cycle": 30}, {"cycle": 30.25}, {"demand": "7 per 200"}, {"workers": 2}])
def test_an_option_means_what_its_statement_does(option):
    [(keyword, value)] = option.items()
    stated = loads(f"{SPEC}{keyword} {value}")
    assert loads(SPEC, **option) == retime(loads(SPEC + "cycle 40.125"), **option) == stated


def test_the_takt_is_exact_with_paces():
    assert loads(SPEC, demand="7 per 200").exact_cycle == Fraction(2000, 7)


def test_those_who_are_absent_are_kept_aside():
    line = loads(SPEC).without(["w31", "w12"])
    assert [[each.id for each in people] for people in (line.operators, line.absent)] == [
        ["w15"],
        ["w12", "w31"],
    ]
    assert line == loads(SPEC + "absent w12, w31") == loads(dumps(line)) == line.without("w12")
    assert loads(dumps(line.without("w15"))).has_operators


def test_only_an_operator_can_be_absent():
    with pytest.raises(InputError, match=r"'W12' cannot be absent.*did you mean 'w12'"):
        loads(SPEC).without(["W12"])
    with pytest.raises(InputError, match="no `operator` statements"):
        loads("cycle 5\ntask a 3").without(["w12"])


def test_the_new_words_are_not_reserved():
    line = loads(
        "task operator 1\ntask skill 2 with on by\ntask absent 3\n"
        "operator -> skill, absent\nskill -> absent\n"
        "operator none\noperator by none\nskill none none on on by\ntime skill 4 by by\nabsent none"
    )
    assert times(line) == {"by": [None, 4, None]}


def test_the_builder_makes_the_same_line():
    built = (
        LineBuilder()
        .task("seam", 20, attributes={"machine": "overlock", "fabric": "knit"})
        .task("collar", 10, attributes={"machine": "flat"})
        .task("cuff", 7, attributes={"machine": "overlock"})
        .task("hem", 9)
        .split("hem", [5, 4], penalty=1)
        .operator("w12")
        .operator("w15", Decimal(80), "Second shift")
        .operator("w31", None)
        .skill("w31", "110%", on={"machine": "overlock"})
        .skill("w31", 50.0, on={"fabric": "knit"})
        .skill("w15", None, "collar")
        .skill("w15", None, on={"machine": "overlock"})
        .skill("w15", 200, ["cuff"])
        .time("seam", 17, by="w12")
    )
    assert built.build() == loads(SPEC)
    assert built.absent("w15").build() == loads(SPEC).without("w15")
    with pytest.raises(InputError, match="either tasks or `on`"):
        built.skill("w12", 80)


@pytest.mark.parametrize("seed", range(40))
def test_seeded_lines_read_back(seed):
    line = operator_case(seed, "workers").line
    again = loads(dumps(line))
    assert replace(again, precedences=line.precedences) == line


def test_the_formatter_tidies_them():
    untidy = 'OPERATOR "w1" "Trainee" 85 %\nSkill w1 NONE  For a,b\n'
    untidy += 'skill w1 90% ON tool "7"\ntime a 3 S BY w1,w2\n'
    assert tidy(untidy) == (
        'operator w1 85% "Trainee"\nskill w1 none for a, b\nskill w1 90% on tool "7"\ntime a 3s by w1, w2\n'
    )


@pytest.mark.parametrize(
    ("kind", "old"),
    [("operator", "w12"), ("operator", "w15"), ("task", "seam"), ("task", "cuff"), ("attribute", "machine")],
)
def test_a_new_name_reaches_every_statement(kind, old):
    document = Document(SPEC + "absent w12\n")
    assert edited(document, rename(document, kind, old, "x y")) == document.text.replace(old, '"x y"')


@pytest.mark.parametrize(
    ("faulty", "mended"),
    [
        ("operator w9 85", "operator w9 85%"),
        ("operator w9 0%", "operator w9 none"),
        ("operator Left bench 90%", 'operator "Left bench" 90%'),
        ("time cuff 6 for w12", "time cuff 6 by w12"),
        ("skill w12 90% on machine flatt", "skill w12 90% on machine flat"),
        ("skill W12 90% for hem", "skill w12 90% for hem"),
    ],
)
def test_the_first_quick_fix_mends_a_slip(faulty, mended):
    document = Document(SPEC + faulty)
    first, *_ = quick_fixes(document, *document.checked.faults).values()
    assert edited(document, [first]) == SPEC + mended


def test_a_spec_with_no_pace_can_be_given_one():
    assert loads(with_pace(Document(SPEC), loads(SPEC), Pace("takt", "30"))) == loads(SPEC, cycle=30)
