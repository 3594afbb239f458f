"""One module for each solver, with a class of the same name, capitalised."""
