"""`tdalbpc diff`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import JsonOpt, OutputsOpt, remark, write_text
from tdalbpc.errors import InputError


def command(
    old_file: Annotated[Path, typer.Argument(metavar="OLD.json", help="The plan before.")],
    new_file: Annotated[Path, typer.Argument(metavar="NEW.json", help="The plan after.")],
    as_json: JsonOpt = False,
    outputs: OutputsOpt = None,
    line_file: Annotated[
        Path | None, typer.Option("--line", metavar="FILE", help="Take the tasks' descriptions from here.")
    ] = None,
) -> None:
    """Say what moved between two plans, as Markdown."""
    from tdalbpc.importers import load
    from tdalbpc.planfile import dumps, read_plan
    from tdalbpc.reports.diff import diff

    old, new = read_plan(old_file), read_plan(new_file)
    for path, plan in ((old_file, old), (new_file, new)):
        if not plan.plan:
            raise InputError(f"{path} has no stations to compare: its status is {plan.status}")
    # Only the descriptions are wanted, but a line must ask something, and a table does not.
    line = load(line_file, stations=len(new.plan)) if line_file else None
    changes = diff(old, new, line)
    text = dumps(changes.to_dict(), indent=2) + "\n" if as_json else changes.to_markdown()
    for output in outputs or [Path("-")]:
        if output.suffix.lower() == ".json" and not as_json:
            remark(f"warning: {output} gets Markdown; add --json for JSON")
        write_text(text, output, [path for path in (old_file, new_file, line_file) if path])
