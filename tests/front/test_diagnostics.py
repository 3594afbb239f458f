"""A golden file for each error, as the user sees it."""

import re

import pytest

from tdalbpc.errors import SpecError
from tdalbpc.limits import MAX_ITEMS, MAX_STATEMENT_LENGTH
from tdalbpc.syntax.parse import loads
from tests.support import run_cli

HEAD = "cycle 10\ntask a 8\ntask b 2\n"
ALB = "<number of tasks>\n{}\n<cycle time>\n10\n<task times>\n{}\n<precedence relations>\n{}\n<end>\n"
MIX = HEAD + "model base 3\nmodel lux 1\n"
FLOOR = HEAD + 'station WS10\nstation WS20\nstation "Line end"\n'
TEAM = HEAD + "task c 4 with machine overlock\noperator w12\noperator w15 85%\n"
MANY = ", ".join(["a"] * 1001)

# Each name begins with the code that the file must give.
CASES = {
    "E001_binary.tda": b"PK\x03\x04\x00\x00\x08\x00\x00\xff",
    "E001_broken_utf16.tda": "cycle 10".encode("utf-16")[:-1],
    "E001_stray_byte.tda": "cycle 10\ntask öncül 3\n".encode() + b"# \xff\n",
    "E002_missing.tda": None,
    "E101_no_time.tda": HEAD + "task c\n",
    "E101_two_words.tda": HEAD + "task leak test 3\n",
    "E101_bare_description.tda": HEAD + "task c 3 Fit the cover\n",
    "E101_single_quotes.tda": HEAD + "task 'leak test' 3\n",
    "E101_arrow.tda": HEAD + "a => b\na ->\n",
    "E101_rules.tda": HEAD + "place a at Line end\nplace b 2\nstations many\napart a b\n",
    "E101_stations.tda": HEAD
    + "station WS10 Tub loading\nstation A, B\nstation C with machine press, saw\nstations D\nnew stations\n"
    + "place a at WS10\nplace a at C..\n",
    "E101_operators.tda": TEAM
    + "operator w1 85\noperator w2, w3\noperator w4 Night shift\nskill w12 0.8 for a\nskill w12 80%\n"
    + "time a 3 w12\nskill w1 none for a\n",
    "E102_pace.tda": TEAM + "operator w1 87,5%\n",
    "E201_skill.tda": TEAM + "skill w12 80% for a, d\ntime e 3 by w12\n",
    "E202_operator.tda": TEAM + "operator w12 90%\n",
    "E206_operator.tda": TEAM + "time a 7 for w12\n",
    "E207_skill.tda": TEAM + "skill w12 80% on machines overlock\n",
    "E208_time_by.tda": TEAM + "time a 7 by w12\ntime a 6 by w15, w12\n",
    "E217_unknown_operator.tda": TEAM + "skill W12 80% for a\ntime a 3 by trainee\nabsent w115\n",
    "E218_unknown_value.tda": TEAM + "skill w12 80% on machine overlok\nskill w12 none on machine 7\n",
    "E219_skill_twice.tda": TEAM
    + "skill w12 80% for a, b\nskill w12 none for b\n"
    + "skill w15 90% on machine overlock\n" * 2,
    "E308_pace.tda": TEAM
    + "operator w1 0%\nskill w12 -5% for a\nskill w12 0.85% for b\noperator w2 10001%\n",
    "E319_time_by.tda": TEAM
    + "split a into 4, 4\nmodel base 1\ntime b 3 for base\ntime a 7 by w12\ntime b 1 by w12\n",
    "E331_nobody.tda": TEAM
    + "operator w31 none\nskill w12 none for a\nskill w15 none for a\ntime c 3 by w31\nabsent w12, w15\n",
    "E406_pace.tda": TEAM + "task d 90000000000\nskill w12 50% for d\n",
    "E410_operators.tda": HEAD + "".join(f"operator w{n}\n" for n in range(1001)),
    "E105_stations.tda": HEAD + "staton WS10\nnew station 1\nplace a at WS10\n",
    "E202_station.tda": FLOOR + "station WS10\n",
    "E203_new_stations.tda": FLOOR + "new stations 1\nnew stations 0\n",
    "E214_unknown_station.tda": FLOOR
    + "station x..y\n"
    + "".join(f"place a at {at}\n" for at in ("ws10..Paint", 3, 20, 77, "WS10-WS20", "x..y")),
    "E215_no_stations.tda": HEAD + "place a at WS10\n",
    "E216_no_stations.tda": HEAD + "new stations 1\n",
    "E305_new_stations.tda": FLOOR + "new stations -1\n",
    "E305_place.tda": HEAD + "place a at 1.5\nplace b at 2-4\n",
    "E322_stations.tda": FLOOR + 'place a at "Line end"..WS10\n',
    "E101_attributes.tda": HEAD
    + "task c 3 with strain\ntask d 3 with tool T 20\ntask e 3 with x 1 after a\n",
    "E101_clauses.tda": HEAD + "split a into 6, 2 in order within 1\nsplit a into 6, 2 until b\n",
    "E101_percentages.tda": "demand 48 per 480 at 0.85\ntask a 3\nmodel base 60%\npeak 1.2\n"
    "time a 2 for base",
    "E102_other_numbers.tda": MIX
    + "model van 0,5\npeak 112,5%\ntask c 1 with kg 2,5\ntask d 1 with w 2,5 kg\nlimit kg 7,5\n",
    "E102_decimal_comma.tda": "cycle 10,5\ntask a 4,5\ntask b 1,200 after a\n",
    "E102_in_a_list.tda": HEAD + "split a into 4,5, 3,5\nsplit a into 6, 2 penalty 0,5\n",
    "E103_open_quote.tda": HEAD + 'task c 3 "Fit the cover after a\n',
    "E104_odd_character.tda": HEAD + "task OP–10 3\n",
    "E104_colour_codes.tda": HEAD + "\x1b[32mtask\x1b[0m c 3\n",
    "E105_unknown_statement.tda": "cylce 10\ntaks a 3\ntask b 2 after a\n// why\nweld 4\n",
    "E105_merge_conflict.tda": HEAD + "<<<<<<< HEAD\n=======\n>>>>>>> main\n",
    "E201_unknown_task.tda": "cycle 10\ntask housing 6\ntask cover 4 after huosing\ncover -> paint\n",
    "E201_wide_characters.tda": "cycle 10\ntask 組立 6\n\ttask 検査 4 after 組み立\n",
    "E202_duplicate_task.tda": HEAD + "task a 3\n",
    "E203_duplicate_setting.tda": HEAD + "cycle 12\ndemand 10 per 100\n",
    "E204_loop.tda": HEAD + "task c 1 after b\na -> b\nc -> a\ntask d 1 after d\n",
    "E204_long_loop.tda": "cycle 9\n" + "".join(f"task {n} 1 after {(n - 1) % 99}\n" for n in range(99)),
    "E205_blank_id.tda": HEAD + 'task "" 3\n',
    "E202_duplicate_model.tda": MIX + "model lux 2\n",
    "E206_unknown_model.tda": MIX + "time a 3 for luxe, van\n",
    "E207_unknown_attribute.tda": HEAD + "task c 1 with strain 3\nlimit strian 9\nlimit zone 1 kind\n",
    "E208_time_twice.tda": MIX + "time a 3 for lux\ntime a 4 for base, lux\n",
    "E209_attribute_twice.tda": HEAD + "task c 1 with tool T20, tool T25\n",
    "E210_empty.tda": "",
    "E210_empty.IN2": "\n",
    "E210_empty.alb": "",
    "E211_no_tasks.tda": "cycle 10\n",
    "E212_no_cycle.tda": "task a 3\n",
    "E212_no_cycle.IN2": "2\n3\n4\n1,2\n-1,-1\n",
    "E213_no_models.tda": HEAD + "peak 120%\ntime a 3 for lux\n",
    "E301_negative_limit.tda": HEAD + "task c 1 with strain 3\nlimit strain -1\n",
    "E305_nobody.tda": HEAD + "task c 1 with side L\nparallel 0\nworkers 0\nlimit side 1.5 kinds\n",
    "E301_negative.tda": HEAD + "task c -3\n",
    "E302_unknown_unit.tda": "unit s\ncycle 1hr\ntask a 3\n",
    "E303_no_unit.tda": "demand 480 per 7.5h\ntask a 3\n",
    "E304_not_a_number.alb": ALB.format(2, "1 4\n2 n/a", "1,2"),
    "E305_station_zero.tda": HEAD + "stations 0\nplace a at 0\n",
    "E306_cycle_zero.tda": "cycle 0\ntask a 3\n",
    "E306_takt_zero.tda": "demand 480 per 7.5\ntask a 3\n",
    "E307_volume.tda": HEAD + "model base 0\nmodel lux -1\n",
    "E308_percentages.tda": "demand 48 per 480 at 0%\ntask a 3\nmodel base 1\npeak 90%\n",
    "E309_layout.tda": HEAD + "layout L\n",
    "E310_pieces.tda": HEAD + "split a into 4, 3\nsplit a into 6, 2.5\n",
    "E311_pool.tda": HEAD + "split a from 8, 5, 4\n",
    "E312_one_piece.tda": HEAD + "split a into 8\n",
    "E313_empty_piece.tda": HEAD + "split a into 8, 0\n",
    "E314_penalties.tda": HEAD + "split a into 4, 2, 2 penalty 1, 1\n",
    "E315_ordered_pool.tda": HEAD + "split a from 4, 4, 2 in order\nsplit a from 4, 4 defer\n",
    "E316_within.tda": HEAD + "split a into 4, 2, 2 within 1\nsplit a from 4, 4, 2, 2 within 0\n",
    "E317_until.tda": HEAD + "split a into 6, 2 defer until b, a\n",
    "E318_divisible_time.tda": MIX + "split a into 6, 2\ntime a 9 for lux\n",
    "E320_lone_task.tda": HEAD + "together a\n",
    "E321_named_twice.tda": HEAD + "apart a, b, a\n",
    "E322_backwards.tda": HEAD + "place a at 4..2\n",
    "E323_sums.tda": HEAD + "task c 1 with machine press, heat -2\nlimit machine 2\nlimit heat 5\n",
    "E330_too_long.tda": HEAD + "task weld 25\nsplit weld into 13, 12 penalty 1\n",
    "E403_precedences.tda": HEAD + f"{MANY} -> {MANY}\n",
    "E404_pool.tda": HEAD + f"split a from {', '.join('1' * 13)}\n",
    "E405_decimals.tda": "unit min\ncycle 10s\ntask a 0.0000001\n",
    "E406_too_large.tda": f"cycle 2000000\ntask a 0.000001\ntask b {'9' * 5000}\n",
    "E406_amount.tda": HEAD + "task c 1 with kg 0.000001\nlimit kg 2000000\n",
    "E408_workers_and_peak.tda": MIX + "parallel 101\nworkers 100001\npeak 20000%\n",
    "E408_stations.tda": HEAD + "place a at 1..99999999999999999999\n",
    "E409_items.tda": HEAD + f"apart {'a,' * MAX_ITEMS}b\n",
    "E409_long_statement.tda": HEAD + f"task {'a' * MAX_STATEMENT_LENGTH} 1\n",
    "E410_attributes.tda": HEAD + "".join(f"task t{n} 1 with a{n} 1\n" for n in range(201)),
    "E410_stations.tda": HEAD + "".join(f"station s{n}\n" for n in range(2001)),
    "E410_limits.tda": HEAD + "task c 1 with kg 1\n" + "limit kg 9\n" * 201,
    "E410_models.tda": HEAD + "".join(f"model m{n} 1\n" for n in range(501)),
    "E411_volumes.tda": HEAD + "model base 1\nmodel lux 0.333333333333333333\n",
    "E501_row.alb": ALB.format(2, "1 4\n2", "1,2\n1-2"),
    "E502_count.alb": ALB.format(3, "1 4\n2 5", "1,2"),
    "E502_count.IN2": "3\n4\n5\n1,2\n-1,-1\n",
    "E503_no_times.alb": "<cycle time>\n10\n<end>\n",
}


@pytest.mark.parametrize("name", CASES)
def test_error(name, tmp_path, monkeypatch, file_regression):
    monkeypatch.chdir(tmp_path)
    file, content = "line." + name.split(".")[1], CASES[name]
    if content is not None:
        (tmp_path / file).write_bytes(content if isinstance(content, bytes) else content.encode())
    result = run_cli("check", file)
    assert result.exit_code == (1 if name.startswith("E33") else 2)
    assert set(re.findall(r"error\[(\w+)\]", result.stderr)) == {name[:4]}
    file_regression.check(result.stderr, basename=name.replace(".", "_"), encoding="utf-8")


def test_all_errors_come_in_one_run_in_the_order_of_the_file():
    text = "task a 4,5\ntask b 2 after a, x\ntask b 3\nsplit b into 1, 2\ntask c 1\nb -> c -> b\ncycle 0\n"
    with pytest.raises(SpecError) as error:
        loads(text)
    found = [(fault.code, fault.spans[0].line) for fault in error.value.diagnostics]
    assert found == [("E102", 1), ("E201", 2), ("E202", 3), ("E310", 4), ("E204", 6), ("E306", 7)]
