"""Says why a line has no plan, and what would help."""
