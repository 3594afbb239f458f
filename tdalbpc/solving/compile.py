"""Where releases had `compile`. Programs and pickles may name it here."""

from tdalbpc.compiling.compile import compile

__all__ = ["compile"]
