"""Exit statuses."""

from bddfta.errors import BddftaError, LimitError

DONE = 0
DISAGREES = 1
BAD_INPUT = 2
LIMIT_HIT = 3
INTERRUPTED = 130


def of(error: BddftaError) -> int:
    return LIMIT_HIT if isinstance(error, LimitError) else BAD_INPUT
