cimport cython
from bddfta.engine.kernels.ranking cimport Ranking

@cython.final
cdef class Listing(Ranking):
    cdef double[::1] _frequencies
    cdef int[::1] _rank, _sorted
    cdef list _names
    @cython.locals(
        spaced=list, names=list, pieces=list, length=int, probability=double, frequency=double,
        at=int, sign=int,
    )
    cpdef str text(self, int most, str start, str end, int figures)
    @cython.locals(at=int, gap=int, place=int)
    cdef int _sort_by_name(self) except -1
