"""After the stages: says how the table was read, and what it may mean instead."""
