"""Which of the fast parts this installation has.

`BDDFTA_BACKEND=autoref` chooses `dd`'s pure Python back end even where CUDD is there.
"""

from __future__ import annotations

import os
from functools import cache

from bddfta.engine import kernels
from bddfta.errors import unknown, warn

_BACKENDS = ("cudd", "autoref")


def backend() -> str:
    chosen = os.environ.get("BDDFTA_BACKEND")
    if chosen and chosen not in _BACKENDS:
        raise unknown("BDDFTA_BACKEND", chosen, _BACKENDS)
    return "cudd" if chosen != "autoref" and _has_cudd() else "autoref"


def describe() -> str:
    return f"BDDs: dd.{backend()}; kernels: {'compiled' if kernels.COMPILED else 'interpreted'}"


@cache
def tell_if_slow() -> None:
    """Warn, once in a process, if a fast part is missing."""
    causes = [] if backend() == "cudd" else ["dd runs without CUDD"]
    if not kernels.COMPILED:
        causes.append("the kernels are not compiled (install again with a C compiler)")
    if causes:
        warn(f"this large model gets the same answers, but more slowly: {' and '.join(causes)}")


@cache
def _has_cudd() -> bool:
    try:
        import dd.cudd  # noqa: F401
    except ImportError:
        return False
    return True
