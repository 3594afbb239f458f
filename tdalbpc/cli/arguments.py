"""What every command does to its arguments before they are parsed."""

import os
from collections import Counter
from typing import Any

from typer.core import TyperCommand

from tdalbpc.cli.common import remark


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        args = list(map(_not_an_option, args))
        if not ctx.resilient_parsing:  # which is shell completion
            _, _, given = self.make_parser(ctx).parse_args(list(args))
            _warn_of_repeats(given)
        return super().parse_args(ctx, args)


def _not_an_option(argument: str) -> str:
    """pre-commit passes file names with no `--` before them, and a spec may be called `-old.tda`."""
    is_spec = argument.startswith("-") and argument.lower().endswith(".tda") and os.path.isfile(argument)
    return os.path.join(os.curdir, argument) if is_spec else argument


def _warn_of_repeats(given: list[Any]) -> None:
    """`batch` takes several values of `--backend`, so a user may well expect the same of `solve`."""
    for option, count in Counter(given).items():
        if count > 1 and not (option.multiple or option.is_flag):
            remark(f"warning: {option.opts[0]} is given {count} times, and only the last one counts")
