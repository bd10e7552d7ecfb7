cimport cython
from bddfta.engine.kernels.store cimport Meter
from bddfta.engine.kernels.zdd cimport Zdd

@cython.final
cdef class Products:
    cdef readonly object budget
    cdef readonly int size, root
    cdef readonly int[::1] literal, low, high
    @cython.locals(renamed="int[::1]", node=int, size=int)
    cdef int _copy(self, Zdd zdd, int family) except -1
    @cython.locals(
        meter=Meter, shortest="int[::1]", last_parent="int[::1]", node=int, counts=list,
        start=object,
    )
    cpdef dict by_order(self)
    cpdef double total(self, double[::1] weights) except? -1
    @cython.locals(totals="double[::1]", gradient="double[::1]", above="double[::1]", node=int)
    cpdef gradient(self, double[::1] weights)
    @cython.locals(avoided="int[::1]", node=int, end=int, literal=int, open_jumps=int)
    cpdef list common_literals(self)
    @cython.locals(totals="double[::1]", node=int, within=double)
    cdef double[::1] _totals(self, double[::1] weights)

@cython.locals(at=Py_ssize_t, total=list)
cdef list _added(list first, list second, Py_ssize_t offset)
