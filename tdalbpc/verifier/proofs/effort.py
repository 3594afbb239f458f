"""The limit on the work of checking, so that no certificate can hang the checker or fill the memory."""

MOST_STEPS = 40_000_000  # of about 0.1 µs; keeping a value in memory counts as ten


class RefusalError(Exception):
    """Why a certificate proves nothing."""


class Effort:
    """It is counted and not timed, so a certificate is accepted on every machine or on none."""

    def __init__(self, steps: float = MOST_STEPS) -> None:
        self.left = steps

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise RefusalError(f"checking it takes more than the limit of {MOST_STEPS:,} steps")
