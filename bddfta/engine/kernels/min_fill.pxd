cimport cython

from bddfta.engine.kernels.store cimport Meter, Store

cdef int _WIDEST, _CHANGED
cdef long long _VERTICES, _TIES, _SCRAMBLE, _SCALE, _NOISE

@cython.final
cdef class MinFill(Store):
    cdef readonly int[::1] position  # by vertex: when it was eliminated, or -1 until then
    cdef readonly int[::1] parent  # by vertex: in the elimination tree, or -1 for a root
    cdef readonly int width  # the most neighbours that a vertex had when it went
    cdef readonly double work  # the sum of 2 to the power of those numbers
    cdef Meter _meter
    cdef int _seed  # decides between vertices of equal fill
    cdef bint _is_relative  # which of the two rules it follows
    # Each vertex's edges as a linked list. An arc is 2 * edge, plus 1 if seen from its high end.
    cdef int[::1] _first_arc, _next_arc
    cdef int[::1] _degree  # by vertex: how many neighbours it has
    cdef long long[::1] _fill  # by vertex: how many pairs of its neighbours lack an edge
    cdef long long[::1] _queued  # by vertex: its key in the heap, or _CHANGED
    cdef int[::1] _changed  # the vertices whose key is out of date
    cdef int _changed_count  # how many those are
    cdef int[::1] _bag, _others  # room for two lists of neighbours
    cdef int _given  # the edges below this are the graph's own, and the others were added
    cdef list _heap  # keys of the vertices; one that no longer fits its vertex is passed over

    @cython.locals(
        count=int, vertex=int, at=int, key=cython.longlong,
        vertex_at="int[::1]", size="int[::1]", weight="int[::1]", taken="int[::1]",
    )
    cpdef places(self, int leaves)
    @cython.locals(
        count=int, vertex=int, edge=int, one=int, other=int, at=int, width=int,
        reach="int[::1]", closing="int[::1]", is_leaf="int[::1]",
    )
    cpdef double forecast(self, int[::1] places, int leaves, double growth) except -1
    cdef int _above(self, int vertex) noexcept
    @cython.locals(
        count=int, at=int, vertex=int, done=int, key=cython.longlong, edge=int, early=int, late=int
    )
    cdef int _run(self, int[::1] ends) except -1
    @cython.locals(at=int, other=int, size=int)
    cdef int _eliminate(self, int vertex) except -1
    cdef void _change_fill(self, int vertex, int change) noexcept
    @cython.locals(at=int, vertex=int)
    cdef int _queue_the_changed(self) except -1
    @cython.locals(tie=cython.longlong, fill=cython.longlong)
    cdef long long _key(self, int vertex) noexcept
    @cython.locals(count=int, previous=int, arc=int, other=int)
    cdef int _neighbours(self, int vertex, int[::1] into) noexcept
    @cython.locals(longer="int[::1]", low=int, high=int, edge=int, common=int, at=int)
    cdef int _connect(self, int one, int other) except -1
