# What the air's compiled loops pass round. Each record is passed by reference, under its name
# without "Record".

from libc.stdint cimport int64_t, uint64_t

cdef struct BodyRecord:  # one vehicle; BODY is the same for numpy
    double x, y
    double vx_hz, vy_hz  # its velocity, times f0/c
    double yaw, cos_yaw, sin_yaw
    int64_t antennas

ctypedef BodyRecord* Body


cdef struct PathRecord:
    double distance, doppler_hz
    int64_t antenna, sender_antenna  # those that face each other

ctypedef PathRecord* Path


cdef struct StationRecord:  # one radio; STATION is the same for numpy
    uint64_t hash
    uint64_t token  # of its latest frame
    double sent_at, joined

ctypedef StationRecord* Station


cdef enum:
    FEW = 128  # neighbours, which the grid sorts by counting

ctypedef int FewRows[FEW]
