"""Where releases had `decode`. Programs and pickles may name it here."""

from tdalbpc.compiling.decode import decode

__all__ = ["decode"]
