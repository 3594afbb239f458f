"""Runs work in a child process that leaves nothing behind. No solver or assembly line is known here."""
