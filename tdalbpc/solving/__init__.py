"""From a line to a verified plan: the stages of a solve, and compiling and decoding."""
