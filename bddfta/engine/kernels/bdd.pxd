cimport cython
from bddfta.engine.kernels.store cimport Store

cdef int TRUE, FALSE, _CONJOIN, _IMPLIES

# A BDD with complemented edges, in the arrays of Store. Node 0 is the only
# terminal. `variable` holds slots, and `low` and `high` hold edges: 2 * node, plus 1 if
# complemented.
@cython.final
cdef class Bdd(Store):
    cdef int[::1] _images  # by node, while it is copied: its number in the other store, or 0

    cpdef int node(self, int variable, int low, int high) except -1
    cpdef int top(self, int edge) noexcept
    cpdef int when_false(self, int edge, int variable) noexcept
    cpdef int when_true(self, int edge, int variable) noexcept
    cpdef bint holds_at_zero(self, int edge) noexcept
    cpdef int conjoin(self, int first, int second) except -1
    cpdef int disjoin(self, int first, int second) except -1
    cpdef int choose(self, int test, int then, int otherwise) except -1
    cdef int _copy(self, Bdd other, int edge, int first_variable) except -1
    cpdef int implies(self, int first, int second) except -1
