cimport cython
from bddfta.engine.kernels.products cimport Products
from bddfta.engine.kernels.store cimport Meter
from bddfta.engine.kernels.zdd cimport Zdd

@cython.final
cdef class Cutoff:
    cdef Products _products
    cdef double[::1] _weights, _most
    cdef Zdd _target
    cdef Meter _meter
    cdef dict _known
    cdef double _dropped, _kept
    @cython.locals(intervals=list, at=Py_ssize_t, family=int, high=int)
    cdef int _filter(self, int node, double threshold) except -1
