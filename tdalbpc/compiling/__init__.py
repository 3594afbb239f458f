"""Writes a line's model for a solver elsewhere, and reads its answer back."""
