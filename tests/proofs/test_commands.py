"""`solve --proof` and `verify --proof`, with honest, weak, damaged and hostile certificates."""

import json
import re
from dataclasses import dataclass, fields, replace
from pathlib import Path

import pytest

import tdalbpc
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.line import Line
from tdalbpc.solving.certify import certify
from tdalbpc.verifier.proofs import check_claim, verify_proof
from tdalbpc.verifier.proofs.certificate import MOST_BYTES, Claim, Prices, Step, digest, unknown_parts
from tdalbpc.verifier.proofs.effort import Effort, RefusalError
from tests.generate import long_real_line
from tests.support import ROOT, run_cli


def tasks(*times, each=""):
    return "".join(f"task t{number} {time} {each}\n" for number, time in enumerate(times))


def chain(count):
    return " -> ".join(f"t{number}" for number in range(count)) + "\n"


PAIRS = "cycle 11\n" + tasks(*[4] * 8, 5)  # the work fills 4 stations, but none holds three tasks
# Each with its optimum, and a part of the certificate that the total work could not do without.
PROVED = {
    "prices": (PAIRS, 5, '"per_worker": 2'),
    "divided": ("cycle 10\n" + tasks(6, 6, 6) + "split t0 into 3, 3 penalty 1\n", 2, '"time"'),
    "before and after": ("cycle 10\n" + tasks(3, 9, 3) + chain(3), 3, '"rule": "after"'),
    "a placed task": ("cycle 10\n" + tasks(6, 6) + chain(2) + "place t0 at 3\n", 4, '"before": 2'),
    "a limit": ("cycle 99\nlimit strain 5\n" + tasks(1, 1, 1, each="with strain 3"), 3, '"limit1"'),
    "apart": ("cycle 99\n" + tasks(1, 1, 1) + "apart t0, t1, t2\n", 3, '"apart1"'),
    "together": (
        "cycle 10\n" + tasks(*[3] * 6) + "together t0, t1\ntogether t2, t3\ntogether t4, t5\n",
        3,
        "6",
    ),
    "changes of kind": (
        "cycle 99\nlimit side 1 kinds\ntask t0 1 with side a\ntask t1 1 with side b\ntask t2 1 with side a\n"
        + chain(3),
        3,
        '"kinds"',
    ),
    "a peak": (
        "cycle 10\nmodel a 9\nmodel b 1\n" + tasks(1, 1) + "time t0 9 for b\ntime t1 9 for b\n",
        2,
        "peak2",
    ),
    "parallel": ("cycle 6\nparallel 2\n" + tasks(*[5] * 6, 4), 7, "per_worker"),
    "a U": ("layout u\n" + PAIRS, 5, "per_worker"),
    "declared stations": (
        "cycle 9\nstation A with tool a\nstation B with tool b\ntask x 1 with tool a\ntask y 1 with tool b\n",
        2,
        '"stations": [',
    ),
    "operators": ("cycle 10\noperator a 200%\noperator b 200%\noperator c\n" + tasks(8, 8, 8), 2, "time"),
    "the shortest cycle": ("stations 2\n" + tasks(4, 4, 5), 8, "per_worker"),
    "the longest task": ("stations 3\n" + tasks(9, 1), 9, "misfit"),
}


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solved(text, *options):
    Path("line.tda").write_text(text)
    result = run_cli("solve", "line.tda", "-o", "plan.json", "--proof", "proof.json", *options)
    assert result.exit_code == 0
    return result


def verified(*options):
    return run_cli("verify", "line.tda", "plan.json", "--proof", "proof.json", *options)


def refusal(text=PAIRS):
    with pytest.raises(InputError, match=r"proof\.json: the proof is refused") as caught:
        verify_proof(tdalbpc.loads(text), tdalbpc.read_plan("plan.json"), "proof.json")
    return str(caught.value)


@pytest.mark.parametrize("name", PROVED)
def test_each_argument_proves_its_line(name):
    text, best, part = PROVED[name]
    assert "It proves the plan optimal" in solved(text).stderr
    assert part in Path("proof.json").read_text()
    result = verified("--json")
    assert result.exit_code == 0
    assert json.loads(result.stdout)["proof"]["lower_bound"] == best


def test_a_plan_above_the_bound_gets_the_bound_that_was_confirmed():
    solved(PAIRS)
    line = tdalbpc.loads(PAIRS)
    alone = tdalbpc.solve(replace(line, apart=(tuple(range(9)),)))
    Path("plan.json").write_text(tdalbpc.plan_to_json(alone))
    assert alone.status == "optimal"
    result = verified()
    assert result.exit_code == 3
    assert "does not prove the plan optimal" in result.stdout
    assert "at least 5 stations, and this plan has 9" in result.stdout


def test_an_invalid_plan_is_not_saved_by_a_proof():
    solved(PAIRS)
    Path("plan.json").write_text(Path("plan.json").read_text().replace('"t0"', '"t1"'))
    assert verified().exit_code == 1
    with pytest.raises(InvalidPlanError):
        verify_proof(tdalbpc.loads(PAIRS), tdalbpc.read_plan("plan.json"), "proof.json")


def test_without_a_proof_optimal_is_taken_on_trust():
    solved(PAIRS)
    assert '"optimal" is taken on trust' in run_cli("verify", "line.tda", "plan.json").stdout
    assert "trust" not in verified().output


def test_further_objectives_get_bounds_of_their_own():
    solved(
        "cycle 11\n" + tasks(6, 6, 6) + "split t0 into 3, 3 penalty 1\n",
        "--then",
        "penalty",
        "--then",
        "smooth",
    )
    further = json.loads(verified("--json").stdout)["proof"]["then"]
    assert [(each["objective"], each["lower_bound"], each["optimal"]) for each in further] == [
        ("penalty", 2, True),
        ("smooth", 10, True),
    ]


def test_with_no_time_the_totals_are_still_written():
    line = tdalbpc.loads(PAIRS)
    assert certify(line, tdalbpc.solve(line), "proof.json", time_limit=0).lower_bound == 4


def test_the_proof_replaces_no_other_file_of_the_command():
    Path("line.tda").write_text(PAIRS)
    for options in (["--proof", "line.tda"], ["--proof", "plan.json", "-o", "plan.json"]):
        assert run_cli("solve", "line.tda", *options).exit_code == 2
    assert Path("line.tda").read_text() == PAIRS and not Path("plan.json").exists()


def test_a_line_with_no_plan_gets_no_proof():
    Path("line.tda").write_text("cycle 3\ntask a 4\n")
    assert run_cli("solve", "line.tda", "--proof", "proof.json").exit_code == 1
    assert not Path("proof.json").exists()


def test_a_proof_is_bound_to_the_meaning_of_its_line():
    solved(PAIRS)
    assert "another line" in refusal(PAIRS + "stations 9\n")
    Path("line.tda").write_text('line "Renamed"  # a comment\n' + PAIRS.replace("t0 4", 't0 4 "Described"'))
    assert verified().exit_code == 0


def test_the_digest_is_the_same_in_every_release_and_after_rewriting():
    assert digest(tdalbpc.loads(PAIRS))[:16] == "5a4ca05e8e32486b"
    line = tdalbpc.loads(tdalbpc.dumps(long_real_line(1, 20)))
    assert digest(line) == digest(replace(line, precedences=line.precedences[::-1]))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"bound": 5', '"bound": 6', "it shows a need of 5 workers, and not of 6"),
        ('"bound": 5', '"bound": 5.0', "no whole number"),
        ('"bound": 5', '"bound": -5', "no whole number"),
        ('"bound": 5', '"bound": ' + "9" * 10**5, "no whole number"),
        ('"bound": 5', '"bound": true', r"claims\[0\].bound cannot be True"),
        ('"bound": 5', '"bound": NaN', "cannot be nan"),
        ('"bound": 5', '"bound": 5, "bound": 5', "a key twice"),
        ('"bound": 5', '"bond": 5', "unknown key 'bond'"),
        ('"bound": 5', '"bound": 5, "held": 5', "answers no question"),
        ('"per_worker": 2', '"per_worker": 1', "is worth over 1"),
        ('"per_worker": 2', '"per_worker": 0', "above 0"),
        ('"t3": {"4": 1}', '"t3": {"4": 2}', "is worth over 2"),
        ('"t3": {"4": 1}', '"t3": {"5": 1}', "has no piece '5'"),
        ('"t3": {"4": 1}', '"t9": {"4": 1}', "has no task 't9'"),
        ('"capacity": "time"', '"capacity": "limit1"', "no capacity"),
        ('"rule": "line"', '"rule": "trust me"', "no rule"),
        ('"rule": "line"', '"rule": "line", "before": 1', "no task is known"),
        ('"rule": "line"', '"rule": "line", "task": "t0"', "takes no `task`"),
        ('"rule": "line"', '"rule": "before", "task": "t0"', "no conclusion"),
        ('"stations"', '"cycle"', "no bound on `stations`"),
        ('"format": 1', '"format": 2', "format 2"),
        ("}\n", "", "not JSON"),
    ],
    ids=lambda text: text[:30],
)
def test_a_damaged_proof_is_refused_with_the_cause(old, new, message):
    solved(PAIRS)
    Path("proof.json").write_text(Path("proof.json").read_text().replace(old, new))
    assert re.search(message, refusal())


@pytest.mark.parametrize(
    "content", [b"", b"[]", b"\xff\x00\xfe", b"[" * 10**6, b" " * (MOST_BYTES + 1)], ids=len
)
def test_a_file_that_is_no_proof_is_refused(content):
    solved(PAIRS)
    Path("proof.json").write_bytes(content)
    assert len(refusal()) < 300


def test_no_certificate_takes_more_than_the_limit_to_check():
    # Each subset of these tasks has a use and a worth of its own, so a knapsack would keep 2 ** 39 of them.
    times = [2**power for power in range(39)]
    line = tdalbpc.loads(f"cycle {2**39 - 2}\n" + tasks(*times))
    prices = Prices(
        "time", line.cycle, {f"t{number}": {str(time): time} for number, time in enumerate(times)}
    )
    endless = (Step("before", "time", "t0"),) * 10**5
    for claim in (
        Claim("stations", 2, None, {"p": prices}, (Step("line", "p"),)),
        Claim("stations", 2, steps=endless),
    ):
        with pytest.raises(RefusalError, match="more than the limit"):
            check_claim(line, claim, Effort(10**6))


def test_a_statement_that_the_checker_does_not_know_confirms_nothing():
    @dataclass(frozen=True)
    class Later(Line):
        robots: int = 0

    line = tdalbpc.loads(PAIRS)
    own = {field.name: getattr(line, field.name) for field in fields(line)}
    assert digest(Later(**own)) == digest(line) and not unknown_parts(Later(**own))
    with pytest.raises(RefusalError, match="with `robots`"):
        check_claim(Later(**own, robots=1), Claim("stations", 4, steps=(Step("line", "time"),)), Effort())


def test_the_examples_of_the_manual_check():
    blocks = re.findall(
        r"^```(tda|json)\n(.*?)^```", (ROOT / "docs/proofs.md").read_text("utf-8"), re.M | re.S
    )
    assert blocks
    for (_, text), (_, proof) in zip(blocks[::2], blocks[1::2], strict=True):
        solved(text)
        assert json.loads(Path("proof.json").read_text()) == json.loads(proof)
        assert verified().exit_code == 0
