cimport cython
from libc.stdint cimport int64_t

from lsbp_ros.estimation._records cimport Frame
from lsbp_ros.estimation._vehicles cimport Vehicles

cdef void _fetch(const void* start, size_t size) noexcept nogil

@cython.final
cdef class _Heard:
    cdef const int64_t[::1] receiver, payload, sender_antenna, antenna
    cdef const double[::1] offset_hz, variance, tuning_hz, time
    cdef const unsigned char[:, ::1] beliefs
    cdef Py_ssize_t next
    cdef Frame frames

    @cython.locals(first=Py_ssize_t, at=Py_ssize_t)
    cdef int take(self, int64_t row) noexcept nogil

@cython.final
cdef class FleetEstimator:
    cdef Vehicles _vehicles
    cdef int _width
    cdef readonly object belief_type

    cdef _play(self, double now, const int64_t[:] rows, _Heard heard, const double[:] speed,
               const double[:, ::1] tx_hz, const double[:, ::1] rx_hz, const unsigned char[:] locked,
               unsigned char[:, ::1] own, double[:, ::1] new_tx, double[:, ::1] new_rx)
    cdef void _fetch_ahead(self, const int64_t[:] rows, Py_ssize_t index) noexcept nogil
