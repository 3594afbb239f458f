import ast
import subprocess
import sys

import pytest

import tdalbpc
from tests.support import ROOT

# Each part may import only those before it.
LAYERS = [
    *(
        "limits",
        "line",
        "plan",
        "errors",
        "resources",
        "files",
        "arguments",
        "problem",
        "verifier",
        "planfile",
    ),
    *("lowering", "syntax", "importers", "presolve", "search", "formulations", "emit", "backends"),
    *("solving", "reports", "studies", "cli"),
]
# Jupyter asks a plan itself for its chart, so `Plan._repr_html_` imports the drawing when it is called.
EXCEPTIONS = {"plan": {"tdalbpc.reports.page.notebook_html"}}


def imports(part):
    """The full names of all that a part imports, inside functions too."""
    path = ROOT / "tdalbpc" / part
    found = set()
    for file in path.rglob("*.py") if path.is_dir() else [path.with_suffix(".py")]:
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                found |= {f"{node.module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
    return found


def ours(part):
    names = imports(part) - EXCEPTIONS.get(part, set())
    return {name.split(".")[1] for name in names if name.startswith("tdalbpc.")} - {part, "__version__"}


def test_every_part_has_a_layer():
    parts = {path.relative_to(ROOT).parts[1].removesuffix(".py") for path in (ROOT / "tdalbpc").rglob("*.py")}
    assert {part for part in parts if not part.startswith("__")} == set(LAYERS)


@pytest.mark.parametrize("part", LAYERS)
def test_imports_go_one_way(part):
    assert ours(part) <= set(LAYERS[: LAYERS.index(part)])


def test_parts_know_only_their_own_job():
    assert ours("line") | ours("plan") == {"limits"}
    assert ours("verifier") <= {"line", "plan", "arguments"}
    for part in ("presolve", "search", "formulations", "backends"):
        assert not ours(part) & {"line", "lowering", "syntax", "verifier"}, f"{part} sees only the Problem"
    assert {name for name in imports("problem") if name.startswith("tdalbpc.line.")} == {"tdalbpc.line.Piece"}
    assert not ours("emit") & {"line", "plan", "problem", "presolve"}
    assert not {name.split(".")[0] for name in imports("backends")} & {"rich", "typer"}


def test_few_places_ask_which_objective_it_is():
    """An objective knows its measure, its kind and how to hold it, so that a new one touches little code."""
    names = {"STATIONS", "WORKERS", "CYCLE", "PENALTY", "MOVES", "EVENNESS"}

    def names_one(node):
        return any(
            getattr(part, "id", getattr(part, "attr", None)) in names
            or str(getattr(part, "value", "")).upper() in names
            for part in ast.walk(node)
        )

    branches = [
        f"{file.name}:{node.lineno}"
        for file in (ROOT / "tdalbpc").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Compare) and "objective" in ast.unparse(node) and names_one(node)
    ]
    assert len(branches) < 25, branches


def test_a_small_solve_loads_nothing_heavy():
    script = (
        "import sys; from tdalbpc.cli import app\n"
        "app(['solve', 'specs/rear-axle.tda'], standalone_mode=False)\n"
        "print(sorted({'numba', 'highspy', 'z3', 'pysmt', 'dask'} & set(sys.modules)))"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert run.stdout.splitlines()[-1] == "[]"


def test_every_public_name_resolves():
    assert [getattr(tdalbpc, name).__name__ for name in tdalbpc.__all__] == tdalbpc.__all__
