cimport cython
from libc.stdint cimport uint32_t

from lsbp_ros.estimation._records cimport Belief, BeliefRecord

cdef double _LARGEST_HZ, _UNKNOWN

cdef int read_belief(object belief, Belief record) except -1
cdef int read_sender(object sender, Belief record) except -1
@cython.locals(fault=cython.int)
cdef int check_numbers(Belief record) except -1
cdef dict belief_fields(Belief record)
cdef int _copy(object values, double* into, Py_ssize_t count) except -1
cdef uint32_t _word(object number) except? 0xFFFFFFFF
cdef tuple _as_tuple(double* values, int count)
cdef int _hz_fault(double value) noexcept
cdef int _size_fault(double value) noexcept
