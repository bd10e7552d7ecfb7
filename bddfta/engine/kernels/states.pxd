cimport cython
from bddfta.engine.kernels.diagram cimport Diagram
from bddfta.engine.kernels.store cimport Meter

cdef int FALSE, NO_MODULE, TRUE

@cython.final
cdef class StateSearch:
    cdef Diagram _diagram
    cdef dict _given, _known
    cdef bint _free
    cdef Meter _meter
    @cython.locals(known=object)
    cpdef bint can_hold(self, int edge) except -1
    @cython.locals(slot=int, value=bint)
    cpdef list failed_slots(self, int edge)
    @cython.locals(possible=bint)
    cdef bint _can_take(self, int edge, bint value) except -1
