"""What we need of CUDD beneath `dd`'s public interface: a node count, and a way to stop it.

`dd` exports CUDD's functions but not its manager's address. That is read from the object only
after the fields around it are recognised; otherwise `attach` returns None and work goes on without.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Generator
from functools import cache
from typing import Any

_MANAGER_FIELD = 3  # after the reference count, the type and Cython's method table
_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)


def address(function: Any) -> int:
    """Where a `dd.cudd` function's node is, with the complement in the lowest bit."""
    return int(function) - 2


class CuddAccess:
    def __init__(self, library: ctypes.PyDLL, manager: int) -> None:
        self._library = library
        self._manager = ctypes.c_void_p(manager)
        self._callback: object = None

    def all_nodes(self) -> int:
        return int(self._library.Cudd_ReadKeys(self._manager))

    def live_nodes(self) -> int:
        return self.all_nodes() - int(self._library.Cudd_ReadDead(self._manager))

    def watch(self, check: Callable[[], None], errors: list[BaseException]) -> None:
        """Have CUDD call `check` as it works, and give up with what it raises put in `errors`."""
        watcher = _watcher(check, errors)
        next(watcher)
        self._callback = _Callback(watcher.send)
        self._library.Cudd_RegisterTerminationCallback(self._manager, self._callback, None)


def attach(bdd: Any) -> CuddAccess | None:
    library = _library()
    word = ctypes.sizeof(ctypes.c_void_p)
    if library is None or type(bdd).__basicsize__ < (_MANAGER_FIELD + 2) * word:
        return None
    manager, next_field = (ctypes.c_void_p * 2).from_address(id(bdd) + _MANAGER_FIELD * word)
    if not manager or next_field != id(bdd.vars):
        return None
    if library.Cudd_ReadOne(ctypes.c_void_p(manager)) != address(bdd.true):
        return None
    return CuddAccess(library, manager)


def _watcher(check: Callable[[], None], errors: list[BaseException]) -> Generator[int, Any, None]:
    # CUDD's callback is a generator, because that resumes already inside its `try`. In a plain
    # function Ctrl-C could be raised on entry, before the `try`, and ctypes would drop it.
    while True:
        try:
            while True:
                yield int(bool(errors))
                check()
        except GeneratorExit:
            raise
        except BaseException as error:
            errors.append(error)


@cache
def _library() -> ctypes.PyDLL | None:
    from dd import cudd

    if cudd.__version__ != "3.0.0":
        return None
    try:
        library = ctypes.PyDLL(cudd.__file__)
        library.Cudd_ReadOne.restype = ctypes.c_void_p
        library.Cudd_RegisterTerminationCallback.restype = None
        library.Cudd_ReadKeys.restype = library.Cudd_ReadDead.restype = ctypes.c_uint
        # CUDD's own handler ends the process when an allocation fails.
        library.Cudd_InstallOutOfMemoryHandler(library.Cudd_OutOfMemSilent)
    except (OSError, AttributeError):
        return None
    return library
