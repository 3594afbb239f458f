"""Stage 4: reads the cells of the tasks, and makes statements of them."""
