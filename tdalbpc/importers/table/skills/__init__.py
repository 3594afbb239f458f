"""A skill matrix: `matrix` finds who and what its cells are about, `meaning` what they say."""
