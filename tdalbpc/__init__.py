"""A compiler for assembly-line balancing with task division."""

__version__ = "0.1.0"
