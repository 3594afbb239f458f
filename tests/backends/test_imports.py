"""The shape of the package. Imports inside functions and under TYPE_CHECKING count too."""

import ast
from graphlib import TopologicalSorter

import pytest

from tdalbpc.backends import NAMES
from tests.support import ROOT

PACKAGE = ROOT / "tdalbpc" / "backends"
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imported_by(path):
    found = set()
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in MODULES else node.module for name in names}
    return {name for name in found if name.startswith("tdalbpc")}


def test_no_modules_import_each_other():
    graph = {name: imported_by(path) & MODULES.keys() for name, path in MODULES.items()}
    assert graph["tdalbpc.backends.external.base"] >= {"tdalbpc.backends.external.supervisor"}
    TopologicalSorter(graph).prepare()  # raises CycleError


def test_the_process_machinery_knows_nothing_else():
    names = set().union(*map(imported_by, (PACKAGE / "process").glob("*.py")))
    assert {name.rpartition(".")[0] for name in names} == {"tdalbpc.backends.process"}


@pytest.mark.parametrize("name", NAMES)
def test_only_the_registry_loads_an_adapter(name):
    adapter = f"tdalbpc.backends.adapters.{name}"
    assert adapter in MODULES
    assert not any(adapter in imported_by(path) for path in MODULES.values())
