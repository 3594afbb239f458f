import json

import pytest

from tdalbpc.backends import NAMES, get_backend
from tdalbpc.errors import InputError
from tests.backends.helpers import need
from tests.support import run_cli


@pytest.fixture
def empty_path(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))


@pytest.mark.parametrize("name", NAMES)
def test_an_installed_backend_knows_its_version(name):
    assert need(name).version()[0].isdigit()


def test_the_list_gives_versions_and_install_commands(empty_path):
    rows = {row["name"]: row for row in json.loads(run_cli("backends", "--json").stdout)}
    assert list(rows) == list(NAMES)
    assert rows["z3"]["available"] and rows["z3"]["version"]
    assert not rows["cbc"]["available"]
    assert "missing    sudo apt install coinor-cbc" in run_cli("backends").stdout


def test_a_missing_backend_gives_its_install_command(empty_path, tmp_path):
    (spec := tmp_path / "line.tda").write_text("cycle 2\ntask a 1\n")
    result = run_cli("solve", spec, "--backend", "glpk")
    assert result.exit_code == 4 and "apt install glpk-utils" in result.stderr


@pytest.mark.parametrize(
    ("name", "hint"), [("hihgs", "did you mean highs"), ("cbc:x", "cbc"), ("?", "choose")]
)
def test_an_unknown_name_is_a_usage_error(name, hint):
    with pytest.raises(InputError, match=hint):
        get_backend(name)


def test_ci_must_have_the_free_solvers(empty_path, monkeypatch):
    monkeypatch.setenv("CI", "true")
    with pytest.raises(pytest.fail.Exception):
        need("cbc")
    monkeypatch.delenv("CI")
    with pytest.raises(pytest.skip.Exception):
        need("cbc")
