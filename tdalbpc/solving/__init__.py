"""The pipeline: the first objective, then any further ones, then finishing."""
