cimport cython
from bddfta.engine.kernels.products cimport Products
from bddfta.engine.kernels.store cimport Meter

cdef class Ranking:
    cdef Products _products
    cdef Meter _meter
    cdef readonly int[::1] current
    cdef readonly int length
    cdef int _longest, _height, _depth, _band_size
    cdef long long _ceiling
    cdef int[::1] _branch, _taken, _band_starts, _band_literals
    cdef long long[::1] _cost, _cheapest, _dearest, _branch_cost
    cdef list _band_order
    cdef double[::1] _weights
    cdef readonly double probability, frequency
    @cython.locals(at=int)
    cpdef void measure(self, int[::1] literals, double[::1] frequencies) noexcept
    @cython.locals(index=int, at=int)
    cpdef bint advance(self) except -1
    @cython.locals(lengths="int[::1]", node=int, low=int, high=int)
    cdef int _price(self, weights) except -1
    @cython.locals(floor=cython.longlong, at=int, costs=list)
    cdef int _next_band(self) except -1
    @cython.locals(
        lowest="long long[::1]", costs="long long[::1]", nodes="int[::1]", top=int,
        node=int, low=int, high=int, cost=cython.longlong, high_first=int,
        with_literal=cython.longlong,
    )
    cdef long long _cost_of_rank(self, int rank, long long floor) except -1
    cdef void _restart(self) noexcept
    @cython.locals(at=int, node=int, cost=cython.longlong)
    cdef long long _next_between(self, long long lowest, long long highest) except -2

@cython.locals(at=Py_ssize_t, size=Py_ssize_t, child=Py_ssize_t)
cdef void _replace_greatest(long long[::1] heap, long long value) noexcept
