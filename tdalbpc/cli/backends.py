"""`tdalbpc backends`."""

import json
from dataclasses import asdict

import typer

from tdalbpc.cli.common import JsonOpt


def command(as_json: JsonOpt = False) -> None:
    """List the installed solvers, and how to get the others."""
    from tdalbpc.backends import list_backends

    backends = list_backends()
    if as_json:
        typer.echo(json.dumps([asdict(backend) for backend in backends], indent=2))
        return
    for backend in backends:
        state = f"available  {backend.version}" if backend.available else f"missing    {backend.install}"
        typer.echo(f"{backend.name:<9} {state}")
