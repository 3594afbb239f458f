"""What all solvers of a compiled model share: how they are run, and how their answers are taken."""
