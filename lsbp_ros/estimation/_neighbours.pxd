cimport cython
from libc.stdint cimport uint32_t

from lsbp_ros.estimation._records cimport Belief, Neighbour, Vehicle

cdef double UNKNOWN, _MISSED_FRAMES, _INTERVAL_STEP

@cython.locals(neighbour=Neighbour)
cdef void forget_silent(Vehicle vehicle, double now) noexcept nogil
@cython.locals(neighbour=Neighbour, count=cython.int)
cdef void list_heard(Vehicle vehicle) noexcept nogil
cdef bint is_current(Vehicle vehicle, Neighbour neighbour) noexcept nogil
cdef Neighbour admit(Vehicle vehicle, Belief belief) noexcept nogil
@cython.locals(duplicate=cython.bint)
cdef bint _is_news(Vehicle vehicle, Neighbour neighbour, Belief belief) noexcept nogil
cdef void _time_frame(Vehicle vehicle, Neighbour neighbour) noexcept nogil
@cython.locals(place=cython.int)
cdef Neighbour find(Vehicle vehicle, uint32_t key) noexcept nogil
cdef int _place_of(Vehicle vehicle, uint32_t key) noexcept nogil
cdef Neighbour _insert(Vehicle vehicle, uint32_t key) noexcept nogil
cdef bint _make_room(Vehicle vehicle, int room) noexcept nogil
