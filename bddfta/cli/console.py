"""Standard error: warnings, errors and progress."""

from __future__ import annotations

import sys

from bddfta.report.terminal import harmless


def tell(kind: str, message: str) -> None:
    print(f"bddfta: {kind}: {harmless(message)}", file=sys.stderr)
