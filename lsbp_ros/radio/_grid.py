# mypy: no-warn-return-any
"""Find who is in range of whom.

The map is cut into strips, each as high as the range, and the vehicles are lined up strip by strip
from west to east. A vehicle's neighbours then lie in three short stretches of that line: one in
its own strip, and one in each strip beside it.
"""

import cython
import numpy as np
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.lsbp_ros.radio._records import FEW, FewRows

from lsbp_ros.common import Floats, Ints

_STRIP = 2**32  # a cell's number is its strip times this, plus its column
_COLUMNS_IN_RANGE = 8
_FURTHEST = 2**29  # strips or columns; whoever is further out shares the last


class Grid:
    """A place is a position in the line. `rows` gives the vehicle in each."""

    def __init__(self, position: Floats, range_m: float) -> None:
        # A hair wider than the range, so that rounding cannot put a neighbour out of reach.
        cell_m = range_m * 1.000001 / np.array((_COLUMNS_IN_RANGE, 1))
        column, strip = np.floor(position / cell_m).clip(-_FURTHEST, _FURTHEST).astype(np.int64).T
        cell = strip * _STRIP + column
        self.rows = self._rows = cell.argsort()
        self._x, self._y = np.ascontiguousarray(position.take(self.rows, axis=0).T, float)
        self._range_squared = range_m**2
        self._places, self._counts = np.zeros((2, len(cell)), np.int64)
        self._starts, self._ends = np.zeros((2, len(cell), 3), np.int64)
        self._find_stretches(cell[self.rows])

    def count_links(self, enough: int) -> int:
        """Count everyone's neighbours, but give up once there are more than `enough`."""
        links = 0
        for place in range(len(self._rows)):
            count = -1  # a vehicle finds itself
            for strip in range(3):
                for other in range(self._starts[place, strip], self._ends[place, strip]):
                    count += self._in_range(place, other)
            self._places[self._rows[place]], self._counts[self._rows[place]] = place, count
            links += count
            if links > enough:
                break
        return links

    def links_into(self, receivers: Ints) -> tuple[Ints, Ints]:
        """The receiver and the sender of each link. Each receiver's senders ascend.

        `count_links` must have come to its end. Threads may call this at once.
        """
        counts = np.asarray(self._counts)[receivers]
        found = senders = np.empty(counts.sum() + 1, np.int64)  # with room for a last miss
        end = 0
        with cython.nogil:
            for index in range(len(receivers)):
                start, place = end, self._places[receivers[index]]
                for strip in range(3):
                    for other in range(self._starts[place, strip], self._ends[place, strip]):
                        senders[end] = self._rows[other]  # the next overwrites a miss
                        end += self._in_range(place, other) & (other != place)
                if end - start <= FEW:
                    _sort_few(cython.address(senders[start]), end - start)
                else:
                    _sort_many(cython.address(senders[start]), end - start)
        return np.repeat(receivers, counts), found[:end]

    def _find_stretches(self, cells: Ints) -> None:
        for strip in range(3):
            start = end = 0
            for place in range(len(cells)):
                middle = cells[place] + (strip - 1) * _STRIP
                while start < len(cells) and cells[start] < middle - _COLUMNS_IN_RANGE:
                    start += 1
                while end < len(cells) and cells[end] <= middle + _COLUMNS_IN_RANGE:
                    end += 1
                self._starts[place, strip], self._ends[place, strip] = start, end

    def _in_range(self, place: int, other: int) -> bool:
        dx, dy = self._x[other] - self._x[place], self._y[other] - self._y[place]
        return dx * dx + dy * dy <= self._range_squared


def _sort_few(rows: Ints, count: int) -> None:
    """Each row's place is the number of lower ones. With no branch to guess, that is fastest."""
    given = cython.declare(FewRows)
    padded = (count + 7) // 8 * 8  # the compiler compares eight at a time
    for index in range(padded):
        given[index] = rows[index] if index < count else INT_MAX
    for row in given[:count]:
        lower = 0
        for index in range(padded):
            lower += given[index] < row
        rows[lower] = row


def _sort_many(rows: Ints, count: int) -> None:
    """Shell's sort."""
    gap = 1
    while gap < count // 32:
        gap = 3 * gap + 1
    while gap:
        for unsorted in range(gap, count):
            row, at = rows[unsorted], unsorted
            while at >= gap and rows[at - gap] > row:
                rows[at] = rows[at - gap]
                at -= gap
            rows[at] = row
        gap //= 3
