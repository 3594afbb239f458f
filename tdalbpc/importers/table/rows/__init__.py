"""Stage 3: gives each row its role: a task, a summary, a total or something else."""
