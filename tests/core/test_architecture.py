import ast
import graphlib
import subprocess
import sys

import pytest

import tdalbpc
from tests.support import ROOT

# Each part may import only those before it.
LAYERS = [
    *(
        "limits",
        "errors",
        "line",
        "plan",
        "resources",
        "files",
        "arguments",
        "problem",
        "verifier",
        "planfile",
        "rebalanced",
    ),
    *("lowering", "syntax", "importers", "presolve", "search", "formulations", "emit", "backends"),
    *("tidying", "runner", "explaining", "compiling", "solving"),
    *("reports", "exporting", "studies", "editing", "workbench", "lsp", "cli"),
]
# Jupyter asks a plan itself for its chart, so `Plan._repr_html_` imports the drawing when it is called.
EXCEPTIONS = {"plan": {"tdalbpc.reports.page.notebook_html"}}


def imports(part):
    """The full names of all that a part imports, inside functions too."""
    path = ROOT / "tdalbpc" / part
    return set().union(*map(imports_of, path.rglob("*.py") if path.is_dir() else [path.with_suffix(".py")]))


def imports_of(file):
    found = set()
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
    assert ours("line") | ours("plan") == {"errors", "limits"}
    assert ours("verifier") <= {"errors", "line", "plan", "arguments"}
    for part in ("presolve", "search", "formulations", "backends", "tidying", "runner"):
        assert not ours(part) & {"line", "lowering", "syntax", "verifier"}, f"{part} sees only the Problem"
    assert {name for name in imports("problem") if name.startswith("tdalbpc.line.")} == {"tdalbpc.line.Piece"}
    assert not ours("emit") & {"line", "plan", "problem", "presolve"}
    assert not {name.split(".")[0] for name in imports("backends")} & {"rich", "typer"}
    assert "workbench" not in ours("lsp")
    assert "typer" not in {name.split(".")[0] for name in imports("workbench") | imports("lsp")}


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


def test_no_modules_import_each_other_in_a_circle():
    files = {
        ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
        for file in (ROOT / "tdalbpc").rglob("*.py")
    }
    del files["tdalbpc"]  # it imports each public name only on first use
    graph = {
        module: {
            name if name in files else name.rpartition(".")[0]
            for name in imports_of(file) - EXCEPTIONS.get(module.removeprefix("tdalbpc."), set())
        }
        for module, file in files.items()
    }
    order = list(graphlib.TopologicalSorter(graph).static_order())  # or a CycleError that names the circle
    assert order.index("tdalbpc.line") < order.index("tdalbpc.cli")
