cimport cython

# The four arrays are a Batch of listing.py. By product, `ends` says where its `literals`
# end, and `probabilities` and `frequencies` give its figures. A literal is twice an index in
# `names`, plus 1 for working.
@cython.locals(
    spaced=list, words=list, pieces=list, first=int, length=int, probability=double,
    frequency=double, row=Py_ssize_t, at=int, sign=int,
)
cpdef str rows_text(
    str start, list names, int figures, int[::1] ends, int[::1] literals,
    double[::1] probabilities, double[::1] frequencies,
)
