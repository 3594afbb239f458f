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
) -> None:
    """Say what moved between two plans, as Markdown that suits a pull request."""
    from tdalbpc.planfile import dumps, read_plan
    from tdalbpc.reports.diff import diff_to_dict, diff_to_markdown

    old, new = read_plan(old_file), read_plan(new_file)
    for path, plan in ((old_file, old), (new_file, new)):
        if not plan.plan:
            raise InputError(f"{path} has no stations to compare: its status is {plan.status}")
    text = dumps(diff_to_dict(old, new), indent=2) + "\n" if as_json else diff_to_markdown(old, new)
    for output in outputs or [Path("-")]:
        if output.suffix.lower() == ".json" and not as_json:
            remark(f"warning: {output} gets Markdown; add --json for JSON")
        write_text(text, output, [old_file, new_file])
