"""`tdalbpc lsp`."""

import sys
from typing import Annotated

import typer

from tdalbpc.errors import InputError


def command(
    # Many editors pass this to every server.
    stdio: Annotated[bool, typer.Option("--stdio", hidden=True)] = True,
) -> None:
    """Serve .tda specs to an editor, over standard input and output."""
    try:
        from pygls.lsp.server import LanguageServer  # noqa: F401
    except ImportError:
        from tdalbpc.backends.external.base import extra

        raise InputError(f"the language server needs pygls 2 or later: {extra('lsp')}") from None
    from tdalbpc.lsp.server import serve

    if sys.stdin.isatty():
        raise InputError(
            "an editor starts this command and talks to it; docs/editors.md shows how to set one up"
        )
    serve()
