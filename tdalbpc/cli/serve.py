"""`tdalbpc serve`."""

from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.common import on_stop_signal, remark


def command(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A spec or a task table. Default: choose in the page."),
    ] = None,
    plan: Annotated[
        Path | None,
        typer.Option(
            metavar="PLAN.json", help="The plan to show and save. Default: NAME.plan.json beside it."
        ),
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", show_default=False, help="Default: any free port.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Balance a line in the browser: edit its tasks, drag and divide them, solve and save."""
    from tdalbpc.workbench.server import serve
    from tdalbpc.workbench.workspace import start_workspace

    serve(start_workspace(file, plan), port, not no_browser, remark, on_stop_signal)
