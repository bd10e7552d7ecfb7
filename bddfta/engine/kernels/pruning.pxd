cimport cython
from bddfta.engine.kernels.bdd cimport Bdd
from bddfta.engine.kernels.store cimport Meter, Store

cdef int FALSE, TRUE

@cython.locals(chance="double[::1]", edge=int, high=double, low=double, first=double, second=double)
cpdef extremes(Bdd bdd, double[::1] one, double[::1] other, bint highest)

@cython.final
cdef class PrunedConjunction:
    cdef Bdd _first, _second
    cdef double[::1] _weights, _first_chance, _second_chance, _reach
    cdef double _tolerance
    cdef bint _upwards
    cdef Meter _meter
    cdef Store _pairs
    cdef int[::1] _links
    cdef dict _waiting
    cdef list _levels
    cdef readonly Bdd result
    cdef readonly bint exact
    @cython.locals(pair=Py_ssize_t, last=Py_ssize_t, edges="int[::1]", low=int, high=int)
    cpdef int run(self, int first_edge, int second_edge) except -1
    @cython.locals(
        level=int, first=int, second=int, reach=double, one=double, other=double,
        without_first=double, without_second=double,
    )
    cdef int _expand(self, Py_ssize_t pair) except -1
    @cython.locals(level=int, pair=Py_ssize_t, before=int)
    cdef int _request(self, int first, int second, double reach) except -1
    @cython.locals(reach="double[::1]", links="int[::1]", size=Py_ssize_t)
    cdef int _grow(self) except -1
