"""Ending the process on Ctrl-C even while C code holds the interpreter. POSIX only."""

from libc.signal cimport SIGINT, signal
from libc.string cimport strncpy
from posix.unistd cimport _exit, unlink, write

cdef char unfinished[4096]
cdef int exit_status


def end_on_interrupt(int status):
    global exit_status
    exit_status = status
    signal(SIGINT, end)


def remove_on_interrupt(bytes path):
    strncpy(unfinished, path, sizeof(unfinished) - 1)


cdef void end(int number) noexcept nogil:
    if unfinished[0]:
        unlink(unfinished)
    write(2, b"\nbddfta: error: interrupted\n", 28)
    _exit(exit_status)
