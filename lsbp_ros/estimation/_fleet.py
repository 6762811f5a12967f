"""Play the rounds of a simulated fleet's vehicles, each just as it would play its own."""

import cython
import numpy as np
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.lsbp_ros.common._cache import prefetch
from cython.cimports.lsbp_ros.estimation._records import Belief, Frame, FrameRecord, InputsRecord
from cython.cimports.lsbp_ros.estimation._round import play_round
from cython.cimports.lsbp_ros.estimation._vehicles import Vehicles

from lsbp_ros.common import Bools, Floats, Frames, Ints
from lsbp_ros.estimation._antennas import evenly_spaced
from lsbp_ros.estimation._belief import belief_type
from lsbp_ros.estimation._settings import EstimatorSettings
from lsbp_ros.estimation._status import EstimatorStatus


class FleetEstimator:
    """Its beliefs are arrays of `belief_type`, with room for the settings' antennas."""

    def __init__(self, settings: EstimatorSettings) -> None:
        self._vehicles, self._width = Vehicles(settings), settings.antennas
        self.belief_type = belief_type(settings.antennas)

    def set_vehicles(
        self, previous: Ints, keys: Ints, sessions: Ints, antennas: Ints, reference: Bools
    ) -> None:
        """Change the rows. `previous` is each one's old row, or -1 for a newcomer.

        A reference holds its share of the Doppler shift at zero, with certainty.
        """
        self._vehicles.reseat(previous.tolist())
        for row in np.flatnonzero(previous < 0).tolist():
            angles = evenly_spaced(min(int(antennas[row]), self._width))
            self._vehicles.start(row, keys[row], sessions[row], angles)
        for row, is_reference in enumerate(reference.tolist()):
            self._vehicles.at(row).reference = is_reference

    def status(self, row: int) -> EstimatorStatus:
        status: EstimatorStatus = self._vehicles.status(row)
        return status

    def step(
        self,
        now: float,
        rows: Ints,
        frames: Frames,
        beliefs: Floats,
        speed: Floats,
        tx_hz: Floats,
        rx_hz: Floats,
        gnss_locked: Bools,
    ) -> tuple[Floats, Floats, Floats]:
        """Play the round of these `rows`, and return their beliefs and their tx and rx commands.

        `frames` come in the order of `rows`, and their payloads are rows of `beliefs`. The rest
        have an entry for each of `rows`: its speed or NaN, and the offsets in force. Threads may
        step different rows at once.
        """
        new_tx, new_rx = np.zeros((2, len(rows), self._width))
        if not (
            len(speed) == len(gnss_locked) == len(rows)
            and tx_hz.shape == rx_hz.shape == new_tx.shape
            and beliefs.dtype == self.belief_type
            and _are_rows(rows, self._vehicles.count)
        ):
            raise ValueError("the arrays do not fit the fleet")
        heard, own = _Heard(frames, beliefs), np.zeros(len(rows), self.belief_type)
        locked = gnss_locked.view(np.uint8)
        self._play(now, rows, heard, speed, tx_hz, rx_hz, locked, _as_bytes(own), new_tx, new_rx)
        if heard.next < len(heard.receiver):
            raise ValueError("the frames are not in the order of the rows")
        return own, new_tx, new_rx

    def _play(
        self,
        now: float,
        rows: Ints,
        heard: "_Heard",
        speed: Floats,
        tx_hz: Floats,
        rx_hz: Floats,
        locked: Bools,
        own: Ints,
        new_tx: Floats,
        new_rx: Floats,
    ) -> None:
        inputs = cython.declare(InputsRecord)
        inputs.now, inputs.frames = now, heard.frames
        with cython.nogil:
            for index in range(len(rows)):
                vehicle = self._vehicles.rows[rows[index]]
                self._fetch_ahead(rows, index)
                inputs.frame_count = heard.take(rows[index])
                inputs.speed, inputs.gnss_locked = speed[index], locked[index]
                inputs.tx_hz = cython.address(tx_hz[index, 0])
                inputs.rx_hz = cython.address(rx_hz[index, 0])
                belief = cython.cast(Belief, cython.address(own[index, 0]))
                play_round(vehicle, cython.address(inputs), belief)
                for number in range(vehicle.antenna_count):
                    new_tx[index, number] = vehicle.antennas[number].tx_hz
                    new_rx[index, number] = vehicle.antennas[number].rx_hz

    def _fetch_ahead(self, rows: Ints, index: int) -> None:
        """A large fleet outgrows the cache, so ask early for the vehicles that are yet to play.

        Each of the three steps finds the address that the next one needs, a turn later.
        """
        vehicles = self._vehicles.rows
        if index + 3 < len(rows):
            prefetch(vehicles + rows[index + 3])
            _fetch(vehicles[rows[index + 2]], cython.sizeof(vehicles[0][0]))
            soon = vehicles[rows[index + 1]]
            _fetch(soon.antennas, soon.antenna_count * cython.sizeof(soon.antennas[0]))
            _fetch(soon.heard, soon.neighbour_count * cython.sizeof(soon.heard[0]))
            _fetch(soon.neighbours, soon.neighbour_count * cython.sizeof(soon.neighbours[0]))


class _Heard:
    """Deals out a fleet's frames, one receiver at a time."""

    def __init__(self, frames: Frames, beliefs: Floats) -> None:
        if not _are_rows(frames.payload, len(beliefs)):
            raise ValueError("the frames do not fit their beliefs")
        if len(set(map(len, frames))) > 1:
            raise ValueError("the frames' columns differ in length")
        columns = Frames._make(map(np.ascontiguousarray, frames))
        self.receiver, self.payload = columns.receiver, columns.payload
        self.sender_antenna, self.antenna = columns.sender_antenna, columns.antenna
        self.offset_hz, self.variance = columns.offset_hz, columns.variance
        self.tuning_hz, self.time = columns.tuning_hz, columns.time
        self.beliefs, self.next = _as_bytes(beliefs), 0
        # Room for one receiver that heard them all. Memory that is never touched costs nothing.
        self.frames = cython.cast(
            Frame, malloc((len(frames.time) + 1) * cython.sizeof(FrameRecord))
        )
        if not self.frames:
            raise MemoryError

    def __dealloc__(self) -> None:
        free(self.frames)

    def take(self, row: int) -> int:
        """Put that receiver's frames in `frames`, and return how many they are."""
        first = at = self.next
        while at < len(self.receiver) and self.receiver[at] == row:
            frame = self.frames + (at - first)
            frame.belief = cython.cast(Belief, cython.address(self.beliefs[self.payload[at], 0]))
            frame.sender_antenna, frame.antenna = self.sender_antenna[at], self.antenna[at]
            frame.offset_hz, frame.variance = self.offset_hz[at], self.variance[at]
            frame.tuning_hz, frame.time = self.tuning_hz[at], self.time[at]
            _fetch(frame.belief, self.beliefs.shape[1])
            at += 1
        self.next = at
        return at - first


def _fetch(start: cython.p_void, size: int) -> None:
    for line in range(size // 64 + 1):
        prefetch(cython.cast(cython.p_char, start) + 64 * line)


def _as_bytes(beliefs: Floats) -> Ints:
    return beliefs.view(np.uint8).reshape(len(beliefs), beliefs.itemsize)


def _are_rows(rows: Ints, count: int) -> bool:
    return bool(rows.min(initial=0) >= 0 and rows.max(initial=-1) < count)
