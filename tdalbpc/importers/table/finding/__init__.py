"""Stage 1: finds the table in a sheet, with its header rows, and any precedences that stand apart."""
