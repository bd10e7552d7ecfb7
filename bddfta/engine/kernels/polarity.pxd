cimport cython
from bddfta.engine.kernels.bdd cimport Bdd
from bddfta.engine.kernels.diagram cimport Diagram

cdef int FALSE, RAISES, LOWERS

@cython.final
cdef class Polarity:
    cdef Diagram _diagram
    cdef Bdd _bdd
    cdef int[::1] _parent, _example
    cdef int _direction
    cdef readonly int[::1] local, overall
    cpdef bint find(self, int[::1] suspects, bint first_only) except -1
    cdef int _visit(self, int edge, int parent, int[::1] suspects, bint first_only) except -1
    cdef void _note(self, int slot, int direction, int edge) noexcept
