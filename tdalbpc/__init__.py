"""A compiler for assembly-line balancing with task division."""
