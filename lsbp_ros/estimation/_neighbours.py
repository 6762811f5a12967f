# mypy: no-warn-return-any
"""A vehicle's table of neighbours: who is let in, whose word is news, and who is forgotten."""

import cython
from cython.cimports.libc.math import INFINITY, NAN
from cython.cimports.libc.stdlib import realloc
from cython.cimports.libc.string import memmove, memset
from cython.cimports.lsbp_ros.estimation._records import (
    DUPLICATE_ID,
    TABLE_FULL,
    Belief,
    Neighbour,
    NeighbourRecord,
    Vehicle,
)

from lsbp_ros.estimation._belief import UNKNOWN_VARIANCE

UNKNOWN = UNKNOWN_VARIANCE
_MISSED_FRAMES = 3.5  # of its own intervals, after which a slow neighbour has gone
_INTERVAL_STEP = 0.2


def forget_silent(vehicle: Vehicle, now: float) -> None:
    """Begin the round at `now`. A clock that has gone back makes us forget everyone."""
    # An entry outlasts its use, or we could never learn that a neighbour is merely slow.
    memory = vehicle.rules.timeout * (1.0 if vehicle.rules.plain_update else _MISSED_FRAMES)
    since = now - memory if now >= vehicle.now else INFINITY
    vehicle.now, kept = now, 0
    for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
        if neighbour.heard_at >= since:
            neighbour.news = cython.NULL
            if not is_current(vehicle, neighbour):
                neighbour.opinion_hz = NAN
            if neighbour != vehicle.neighbours + kept:
                vehicle.neighbours[kept] = neighbour[0]
            kept += 1
    vehicle.neighbour_count, vehicle.next_place = kept, 0


def list_heard(vehicle: Vehicle) -> None:
    count = 0
    for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
        vehicle.heard[count] = neighbour  # the next overwrites one that has no news
        count += neighbour.news != cython.NULL
    vehicle.heard_count = count


def is_current(vehicle: Vehicle, neighbour: Neighbour) -> bool:
    silence = vehicle.now - neighbour.heard_at
    return silence <= vehicle.rules.timeout or silence <= _MISSED_FRAMES * neighbour.interval


def admit(vehicle: Vehicle, belief: Belief) -> Neighbour:
    """The sender's entry if its word is news, or else NULL."""
    neighbour = find(vehicle, belief.key)
    if not neighbour:
        neighbour = _insert(vehicle, belief.key)
        if not neighbour:
            vehicle.refused[TABLE_FULL] += 1
            return cython.NULL
    elif not _is_news(vehicle, neighbour, belief):
        return cython.NULL
    elif neighbour.heard_at < vehicle.now:
        _time_frame(vehicle, neighbour)
    neighbour.rounds = max(belief.sequence - neighbour.sequence, 1)
    neighbour.session, neighbour.sequence = belief.session, belief.sequence
    neighbour.heard_at = vehicle.now
    if not belief.antennas:
        neighbour.difference_hz = neighbour.opinion_hz = NAN
        neighbour.apart = False
    neighbour.equipped = belief.antennas > 0
    return neighbour


def _is_news(vehicle: Vehicle, neighbour: Neighbour, belief: Belief) -> bool:
    if not neighbour.equipped:
        return True
    if not belief.antennas:  # an equipped vehicle sends other frames between its beliefs
        return False
    if belief.session == neighbour.session:
        return belief.sequence > neighbour.sequence
    # A new session is a restart only if the old one has gone quiet.
    duplicate = neighbour.heard_at >= vehicle.now - vehicle.rules.restart_after
    vehicle.refused[DUPLICATE_ID] += duplicate
    return not duplicate


def _time_frame(vehicle: Vehicle, neighbour: Neighbour) -> None:
    gap = vehicle.now - neighbour.heard_at
    neighbour.interval += (_INTERVAL_STEP if neighbour.interval else 1.0) * (
        gap - neighbour.interval
    )
    vehicle.interval += _INTERVAL_STEP * (max(gap, 1 / vehicle.rules.rate) - vehicle.interval)


def find(vehicle: Vehicle, key: int) -> Neighbour:
    # Frames often come in the order of their keys, so look a little way ahead first.
    for place in range(vehicle.next_place, min(vehicle.next_place + 3, vehicle.neighbour_count)):
        if vehicle.neighbours[place].key == key:
            break
    else:
        place = _place_of(vehicle, key)
    if place == vehicle.neighbour_count or vehicle.neighbours[place].key != key:
        return cython.NULL
    vehicle.next_place = place + 1
    return vehicle.neighbours + place


def _place_of(vehicle: Vehicle, key: int) -> int:
    """How many neighbours have a lower key."""
    first, count = 0, vehicle.neighbour_count
    if not count:
        return 0
    while count > 1:
        half = count // 2
        first += half if vehicle.neighbours[first + half].key < key else 0
        count -= half
    return first + (vehicle.neighbours[first].key < key)


def _insert(vehicle: Vehicle, key: int) -> Neighbour:
    count, size = vehicle.neighbour_count, cython.sizeof(NeighbourRecord)
    # Those already in the table keep their places, so a flood of ids displaces nobody.
    if count >= vehicle.rules.max_neighbours:
        return cython.NULL
    if count == vehicle.neighbour_room and not _make_room(vehicle, count + count // 4 + 8):
        return cython.NULL
    place = _place_of(vehicle, key)
    neighbour = vehicle.neighbours + place
    memmove(neighbour + 1, neighbour, (count - place) * size)
    vehicle.neighbour_count += 1
    memset(neighbour, 0, size)
    neighbour.key, neighbour.steady = key, -1
    neighbour.measured_at, neighbour.variance = -INFINITY, UNKNOWN
    neighbour.difference_hz = neighbour.opinion_hz = NAN
    return neighbour


def _make_room(vehicle: Vehicle, room: int) -> bool:
    table = realloc(vehicle.neighbours, room * cython.sizeof(NeighbourRecord))
    if table:
        vehicle.neighbours = cython.cast(Neighbour, table)
    heard = realloc(vehicle.heard, room * cython.sizeof(Neighbour))
    if heard:
        vehicle.heard = cython.cast(cython.pointer(Neighbour), heard)
    if table and heard:
        vehicle.neighbour_room = room
    return vehicle.neighbour_room == room
