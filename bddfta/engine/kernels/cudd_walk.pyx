"""Flattening by reading CUDD's nodes in place: the one kernel that Python cannot express.

`manager` compares it with the walk through `dd` before trusting it.
"""

from libc.stdint cimport uint32_t, uint64_t, uintptr_t
from libc.stdlib cimport calloc, free

from bddfta.engine.kernels.bdd cimport Bdd

cdef uint32_t CONSTANT_INDEX = 0x7FFFFFFF

cdef struct CuddNode:
    uint32_t index
    uint32_t references
    void *next
    uintptr_t high
    uintptr_t low

cdef packed struct Copied:
    uintptr_t address
    int node

cdef struct Walk:
    Copied *table
    uint64_t capacity
    int first_variable


def copy_nodes(list addresses, Py_ssize_t most_nodes, Bdd into, int first_variable):
    cdef Walk walk
    walk.capacity = most_nodes + most_nodes // 3 + 16
    walk.first_variable = first_variable
    into.budget.reserve(walk.capacity * sizeof(Copied))
    walk.table = <Copied *> calloc(walk.capacity, sizeof(Copied))
    if walk.table == NULL:
        raise MemoryError
    try:
        return [copy_edge(&walk, address, into) for address in addresses]
    finally:
        free(walk.table)


cdef int copy_edge(Walk *walk, uintptr_t edge, Bdd into) except -1:
    cdef int sign = edge & 1
    cdef uintptr_t address = edge ^ sign
    cdef CuddNode *node = <CuddNode *> address
    if node.index == CONSTANT_INDEX:
        return sign
    cdef uint64_t at = ((address * 0x9E3779B97F4A7C15ULL) >> 32) * walk.capacity >> 32
    while walk.table[at].address != 0:
        if walk.table[at].address == address:
            return 2 * walk.table[at].node + sign
        at = at + 1 if at + 1 < walk.capacity else 0
    walk.table[at].address = address
    cdef int low = copy_edge(walk, node.low, into)
    cdef int high = copy_edge(walk, node.high, into)
    cdef int copied = into.append(walk.first_variable + node.index, low, high)
    if copied & 0xFFFF == 0:
        into.budget.check()
    walk.table[at].node = copied
    return 2 * copied + sign
