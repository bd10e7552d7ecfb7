cimport cython
from bddfta.engine.kernels.store cimport Meter
from bddfta.engine.kernels.zdd cimport Zdd

# One family, copied out of a Zdd with only the nodes that it uses, children first. Node 0 is no
# product and node 1 the empty product.
@cython.final
cdef class Products:
    cdef readonly object budget  # the Budget that the passes report to
    cdef readonly int size  # how many nodes there are, with the two terminals
    cdef readonly int root  # the node that stands for the whole family
    cdef readonly int[::1] literal  # by node: 2 * event number, plus 1 for working
    cdef readonly int[::1] low  # by node: the node of the products without the literal
    cdef readonly int[::1] high  # by node: the node of those with it, the literal left out

    @cython.locals(renamed="int[::1]", node=int, size=int)
    cdef int _copy(self, Zdd zdd, int family) except -1
    @cython.locals(
        meter=Meter, shift="int[::1]", last_parent="int[::1]", node=int, counts=list,
        more=int, fewer=int, offset=int, joined=dict, start=object,
    )
    cpdef dict by_order(self)
    cpdef double total(self, double[::1] weights) except? -1
    @cython.locals(totals="double[::1]", gradient="double[::1]", above="double[::1]", node=int)
    cpdef gradient(self, double[::1] weights)
    @cython.locals(avoided="int[::1]", node=int, end=int, literal=int, open_jumps=int)
    cpdef list common_literals(self)
    @cython.locals(totals="double[::1]", node=int, within=double)
    cdef double[::1] _totals(self, double[::1] weights)
