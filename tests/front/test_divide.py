import pytest

from tdalbpc.errors import InputError, TdalbpcWarning
from tdalbpc.line import Line, Piece, Task
from tdalbpc.studies.divide import divide
from tdalbpc.syntax.parse import loads
from tdalbpc.syntax.write import dumps
from tests.support import run_cli


def line_of(*times):
    return Line(tuple(Task(f"t{number}", time) for number, time in enumerate(times)), cycle=20)


def pieces(line):
    return [[piece.time for split in task.splits for piece in split.pieces] for task in line.tasks]


def test_both_readings():
    line = line_of(1, 2, 3, 10, 11, 12, 13)
    assert pieces(divide(line, 1.2)) == [[], [], [], [], [6, 5], [6, 6], [5, 4, 4]]
    assert pieces(divide(line, "1.2", reading="text"))[4:] == [[4, 4, 3], [4, 4, 4], [7, 6]]


def test_the_median_of_an_even_count_lies_between_the_middle_two():
    assert pieces(divide(line_of(1, 4, 5, 7), 1.5)) == [[], [], [3, 2], [3, 2, 2]]


def test_never_more_pieces_than_time_units():
    assert pieces(divide(line_of(0, 0, 0, 1, 2), 1.2)) == [[], [], [], [], [1, 1]]


def test_the_penalty_is_in_the_users_unit_and_does_not_refine_the_pieces():
    assert divide(line_of(1, 9), 2, "0.5").tasks[1].ways == ((Piece(50, 5), Piece(40, 5)),)
    assert divide(loads("cycle 9\ntask a 0.1\ntask b 0.9"), 2).tasks[1].ways == (
        (Piece(5, 10), Piece(4, 10)),
    )


def test_a_task_keeps_its_own_splits():
    line = loads("cycle 9\ntask a 1\ntask b 8\nsplit b into 7, 1")
    with pytest.warns(TdalbpcWarning, match="keep them"):
        assert divide(line, 1.2) == line


@pytest.mark.parametrize(
    "options", [{"delta": 0.5}, {"delta": "nan"}, {"delta": "1,2"}, {"penalty": -1}, {"reading": "mine"}]
)
def test_bad_options(options):
    with pytest.raises(InputError):
        divide(line_of(1, 9), **{"delta": 1.2, **options})


def test_the_command(tmp_path):
    file = tmp_path / "a.IN2"
    file.write_text("3\n1\n2\n7\n1,3\n-1,-1\n")
    result = run_cli("divide", file, "--delta", "1.2", "--cycle", "9", "--penalty", "2")
    assert result.stdout.endswith("task 3 7 after 1\n\nsplit 3 into 3, 2, 2 penalty 2\n")
    assert run_cli("divide", file, "--delta", "1.2", "--cycle", "9", "-o", file).exit_code == 2


def test_a_task_with_a_models_own_time_is_passed_over():
    tasks = "task a 1\ntask b 1\ntask c 2\ntask d 8\ntask e 8\ntime d 5 for y\ntime e 0 for y"
    with pytest.warns(TdalbpcWarning, match="passed over .1 of 5, such as 'd'"):
        divided = divide(loads(f"cycle 9\nmodel x 1\nmodel y 1\n{tasks}"), 5)
    assert pieces(loads(dumps(divided))) == [[], [], [], [], [4, 4]]
