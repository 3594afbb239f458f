import random
import re

import pytest

from tdalbpc.syntax.edits import tidy
from tdalbpc.syntax.parse import loads
from tdalbpc.syntax.write import dumps
from tests.generate import random_line
from tests.support import run_cli

UNTIDY = '\n\n  # top\nCYCLE\t1.50 MIN\nUnit S\n\n\n\ntask "a" 4 “Fit”#why\ntask b 2\na->b\nplace a at 1 .. 2'
TIDY = '# top\ncycle 1.50min\nunit s\n\ntask a 4 "Fit"  #why\ntask b 2\na -> b\nplace a at 1..2\n'


def test_the_tidy_spelling():
    assert tidy(UNTIDY) == TIDY


@pytest.mark.parametrize("seed", range(60))
def test_order_comments_and_meaning_are_kept(seed):
    rng = random.Random(seed)
    statements = [line for line in dumps(random_line(seed, rules=True)).splitlines() if line]
    rng.shuffle(statements)
    rough, expected = [], []
    for number, statement in enumerate(statements):
        comment = rng.choice(["", "", f'# note {number}:  a -> "b', "##"])
        expected.append(f"{statement}  {comment}".rstrip())
        if '"' not in statement:
            statement = re.sub(
                r"\bt\d+", lambda m: rng.choice(["{}", '"{}"', "“{}”"]).format(m[0]), statement
            )
            statement = re.sub(r"[a-z]{2,}", lambda m: rng.choice([m[0], m[0].upper()]), statement)
            statement = re.sub(" ", lambda _: rng.choice([" ", "\t", "   ", "\xa0"]), statement)
        rough.append(rng.choice(["", " ", "\n", "\n\n\t"]) + statement + comment)
    text = "\n".join(rough)
    assert [line for line in tidy(text).splitlines() if line] == expected
    assert tidy(tidy(text)) == tidy(text)
    assert loads(tidy(text)) == loads(text)


def test_the_command(tmp_path):
    file = tmp_path / "a.tda"
    file.write_text(UNTIDY, "utf-16")
    assert run_cli("fmt", "--check", file).exit_code == 1
    assert file.read_text("utf-16") == UNTIDY
    assert run_cli("fmt", file).exit_code == 0
    assert file.read_text("utf-8") == TIDY
    assert run_cli("fmt", "--check", file).exit_code == 0


def test_windows_line_ends_stay(tmp_path):
    file = tmp_path / "a.tda"
    file.write_bytes(b"CYCLE 9\r\ntask a 1\r\n")
    run_cli("fmt", file)
    assert file.read_bytes() == b"cycle 9\r\ntask a 1\r\n"


@pytest.mark.parametrize(("name", "text"), [("a.tda", "TASK a 8\nsplit a into 4,5, 3,5"), ("a.alb", "<end>")])
def test_a_faulty_file_is_left_alone_and_stops_no_other(tmp_path, name, text):
    bad, good = tmp_path / name, tmp_path / "good.tda"
    bad.write_text(text)
    good.write_text("TASK a 1 after b")
    assert run_cli("fmt", bad, good).exit_code == 2
    assert (bad.read_text(), good.read_text()) == (text, "task a 1 after b\n")
