"""Exit statuses."""

from bddfta.errors import BddftaError, LimitError

DONE = 0
DISAGREES = 1
BAD_INPUT = 2
LIMIT_HIT = 3
# As a shell reports a program that SIGINT or SIGPIPE has ended.
INTERRUPTED = 130
PIPE_CLOSED = 141


def of(error: BddftaError) -> int:
    return LIMIT_HIT if isinstance(error, LimitError) else BAD_INPUT
