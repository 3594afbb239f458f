"""Before the stages: turns a file, or rows in memory, into sheets of cells."""
