"""Shows a verified plan to people: in the terminal, as a page, a chart or a table, and as a difference."""
