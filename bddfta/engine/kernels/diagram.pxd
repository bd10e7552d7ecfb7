cimport cython
from bddfta.engine.kernels.bdd cimport Bdd

cdef int NO_MODULE

@cython.final
cdef class Diagram:
    cdef readonly Bdd bdd
    cdef readonly list names
    cdef readonly int[::1] inner, first, stop, owner
    cdef readonly int slots, root
    cpdef chances(self, double[::1] weights)
    @cython.locals(
        results="double[::1]", chance="double[::1]", weights="double[::1]",
        width=Py_ssize_t, row=Py_ssize_t, at=Py_ssize_t,
    )
    cpdef probabilities(self, const double[::1] rows, Py_ssize_t count)
    @cython.locals(node=int, low=int, high=int, true=double, false=double)
    cdef void _propagate(self, double[::1] weights, double[::1] chance) noexcept
