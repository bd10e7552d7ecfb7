cimport cython

cdef int _STEPS_PER_REPORT, _MOST_CACHE_ENTRIES

cdef long long mix(long long first, long long second, long long third) noexcept

@cython.final
cdef class Meter:
    cdef readonly object budget
    cdef int _unreported
    cdef int step(self) except -1

@cython.final
cdef class Cache:
    cdef Meter _meter
    cdef long long _capacity, _stored
    cdef int[::1] _entries
    cdef int get(self, int first, int second, int third) noexcept
    cdef int put(self, int first, int second, int third, int result) except -1
    cdef void _write(self, int first, int second, int third, int result) noexcept
    @cython.locals(at=Py_ssize_t, old="int[::1]")
    cdef int _grow(self) except -1

cdef class Store:
    cdef readonly object budget
    cdef Cache cache
    cdef readonly int size
    cdef readonly int[::1] variable, low, high
    cdef int[::1] _buckets
    cdef int _indexed, _terminals
    cpdef int append(self, int variable, int low, int high) except -1
    cdef int unique(self, int variable, int low, int high) except -1
    @cython.locals(capacity=Py_ssize_t)
    cpdef int make_room(self, Py_ssize_t more) except -1
    cpdef copy_nodes(self, Store other)
    @cython.locals(mask=Py_ssize_t, at=Py_ssize_t)
    cdef Py_ssize_t _bucket(self, int variable, int low, int high) noexcept
    @cython.locals(capacity=Py_ssize_t)
    cdef int _index(self) except -1

@cython.locals(new="int[::1]")
cdef int[::1] _resized(int[::1] old, Py_ssize_t used, Py_ssize_t capacity)
