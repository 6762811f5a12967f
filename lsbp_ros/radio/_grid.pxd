cimport cython
from libc.stdint cimport int64_t

cdef int64_t _STRIP, _COLUMNS_IN_RANGE

@cython.final
cdef class Grid:
    cdef readonly object rows
    cdef double _range_squared
    cdef const double[::1] _x, _y  # by place
    cdef const int64_t[::1] _rows
    cdef int64_t[:, ::1] _starts, _ends  # of each place's three stretches
    cdef int64_t[::1] _places, _counts  # by row

    @cython.locals(links=int64_t, count=int64_t, strip=int, other=int64_t)
    cpdef int64_t count_links(self, int64_t enough)
    @cython.locals(senders=int64_t[::1], found=object, start=int64_t, end=int64_t, strip=int,
                   other=int64_t)
    cpdef links_into(self, const int64_t[:] receivers)
    @cython.locals(strip=int, start=int64_t, end=int64_t, middle=int64_t)
    cdef void _find_stretches(self, const int64_t[::1] cells) noexcept
    cdef inline bint _in_range(self, int64_t place, int64_t other) noexcept nogil

@cython.locals(index=int, row=int, padded=int, lower=int)
cdef void _sort_few(int64_t* rows, int count) noexcept nogil
@cython.locals(gap=int64_t, unsorted=int64_t, at=int64_t)
cdef void _sort_many(int64_t* rows, int64_t count) noexcept nogil
