"""Turns a line into a problem, and a raw answer back into a plan."""
