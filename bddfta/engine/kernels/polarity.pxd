cimport cython
from bddfta.engine.kernels.bdd cimport Bdd
from bddfta.engine.kernels.diagram cimport Diagram

cdef int RAISES, LOWERS

@cython.final
cdef class Polarity:
    cdef Diagram _diagram
    cdef Bdd _bdd
    cdef int[::1] _seen
    cdef readonly int[::1] local, overall, lowering_edge
    cpdef bint find(self, int[::1] suspects, bint first_only) except -1
    cdef int _visit(self, int edge, int[::1] suspects, bint first_only) except -1
