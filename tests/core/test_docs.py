"""Runs the manual's examples, in order, in a scratch folder that holds the sample specs."""

import json
import re
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from typer.main import get_command

import tdalbpc
from tdalbpc import load, read_plan
from tdalbpc.cli import app
from tests.support import ROOT, run_cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
QUOTING_PAGES = (
    "docs/tutorial.md",
    "docs/rebalancing.md",
)  # each `text` block is what the last command printed


def patched(text, changes):
    """An added line takes the place of one removed just before it, and otherwise goes at the end."""
    lines = text.splitlines()
    at = len(lines)
    for change in changes:
        if change[0] == "-":
            del lines[at := lines.index(change[1:])]
        elif change[0] == "+":
            lines.insert(at, change[1:])
            at = len(lines)
    return "\n".join(lines) + "\n"


def without_ties(printed):
    """Less what differs between equally good rebalancings: the changes themselves, and the highest load."""
    return re.sub(r"(?m)^  (move|close) .*\n| +\d+ s  ", "", printed)


def run_examples(page):
    """Run a page's blocks and count them. A `tda` or `diff` block names its file in its first line.

    A `csv` block is saved as manifest.csv.
    """
    count, printed = 0, ""
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S):
        first, *rest = lines = text.splitlines()
        if language == "python":
            exec(text, {})
        elif language == "tda":
            Path(first[2:]).write_text(text, "utf-8")
        elif language == "csv":
            Path("manifest.csv").write_text(text, "utf-8")
        elif language == "diff":
            Path(first[2:]).write_text(patched(Path(first[2:]).read_text("utf-8"), rest), "utf-8")
        elif language == "sh":
            for line in lines:
                if command := re.search(r"(?:^|\.venv/bin/)tdalbpc (.*)", line):
                    result = run_cli(*shlex.split(command[1], comments=True))
                    assert result.exit_code == line.endswith("# exits with 1"), f"{line}\n{result.output}"
                    printed = result.stdout
        elif language == "text" and (page in QUOTING_PAGES or first.startswith("Drop or loosen")):
            assert without_ties(text) in without_ties(printed)
        count += bool(language)
    return count


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "specs", tmp_path / "specs")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/api.md",
        "docs/commands.md",
        "docs/reports.md",
        "docs/rebalancing.md",
        "docs/export.md",
        "docs/operators.md",
    ],
)
def test_examples_run(scratch, page):
    assert run_examples(page)


def test_the_tutorial_gets_what_it_says(scratch):
    run_examples("docs/tutorial.md")
    new = read_plan("new.json")
    assert (new.status, new.stations, new.then[0].status) == ("optimal", 5, "optimal")
    assert "Before and after" in Path("change.html").read_text("utf-8")


def test_the_examples_get_what_they_say(scratch):
    run_examples("docs/examples.md")
    plans = {path.stem: read_plan(path) for path in Path().glob("*.json")}
    assert {plan.status for plan in plans.values()} == {"optimal"}
    counts = {name: plan.workers or plan.stations for name, plan in plans.items()}
    sewing = {"polo": 13, "two-machines": 14, "today": 14, "morning": 14}
    assert counts == sewing | {"mower": 6, "with-peak": 5, "bolts": 3, "cell": 3}
    at_work = {name: {id for station in plans[name].plan for id in station.operators} for name in sewing}
    assert len(at_work["morning"]) == 14 and at_work["today"] - at_work["morning"] >= {"w06", "w13"}
    for name, spec in (("polo", "polo-shirt"), ("mower", "mower")):
        assert replace(load(f"{name}.tda"), name="") == replace(load(f"specs/{spec}.tda"), name="")


def test_no_run_of_the_studies_fails(scratch):
    run_examples("docs/studies.md")
    rows = map(json.loads, Path("results.jsonl").read_text("utf-8").splitlines())
    assert {row["status"] for row in rows} == {"optimal"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings], name


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in tdalbpc.__all__ if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize("name", get_command(app).commands)
def test_every_command_and_option_is_in_the_manual(name):
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert f"| `{name}" in (ROOT / "docs/commands.md").read_text("utf-8")
    params = get_command(app).commands[name].params
    options = [param.opts for param in params if param.opts[0].startswith("-") and not param.hidden]
    assert [spellings for spellings in options if not any(flag in manual for flag in spellings)] == []


def test_every_error_code_has_one_row_and_every_row_a_code():
    source = "".join(file.read_text("utf-8") for file in (ROOT / "tdalbpc").rglob("*.py"))
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    rows = re.findall(r"(?m)^\| (E\d{3}) \| \S.* \|$", manual)
    assert sorted(rows) == sorted(set(re.findall(r'"(E\d{3})"', source)))
