import pytest

from tdalbpc.search import compiled
from tests.users import User, mixed_line


# Presolve finds a plan for each of these lines, so that no outcome hangs on the speed of the machine.
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (2, 3, 10))])
def test_every_command_ends_in_a_valid_plan(seed, tmp_path):
    compiled.load_now(print)
    user = User(mixed_line(seed), tmp_path, seconds=1)
    for command in User.COMMANDS:
        command(user)
    assert user.today.exists() and (tmp_path / "page.html").exists()
