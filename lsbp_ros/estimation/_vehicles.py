"""Own the records of any number of vehicles."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.lsbp_ros.estimation._carriers import has_one_carrier
from cython.cimports.lsbp_ros.estimation._groups import found_group
from cython.cimports.lsbp_ros.estimation._neighbours import UNKNOWN
from cython.cimports.lsbp_ros.estimation._records import (
    Antenna,
    AntennaRecord,
    RulesRecord,
    Vehicle,
    VehicleRecord,
)

from lsbp_ros.estimation._antennas import Angles, power_shares, speedometer_gains
from lsbp_ros.estimation._settings import EstimatorSettings
from lsbp_ros.estimation._status import EstimatorStatus, describe


class Vehicles:
    """Vehicles in rows. They share their rules, but never each other's numbers."""

    def __init__(self, settings: EstimatorSettings) -> None:
        self.rules: RulesRecord = settings._rules()
        self.rows, self.count = cython.NULL, 0
        self._front_to_back_db = settings.front_to_back_db

    def __dealloc__(self) -> None:
        for row in range(self.count):
            _release(self.rows[row])
        free(self.rows)

    def at(self, row: int) -> Vehicle:
        if not (0 <= row < self.count and self.rows[row]):
            raise IndexError(f"there is no vehicle in row {row}")
        return self.rows[row]

    def reseat(self, previous: list[int]) -> None:
        """Change the rows. `previous` is each one's old row, or -1 for one that is yet to start."""
        if max(previous, default=-1) >= self.count:
            raise IndexError("there was no such row")
        rows = cython.cast(
            cython.pointer(Vehicle), _allocate(len(previous), cython.sizeof(Vehicle))
        )
        for row, old in enumerate(previous):
            if old >= 0:
                rows[row], self.rows[old] = self.rows[old], cython.NULL
        for row in range(self.count):
            _release(self.rows[row])
        free(self.rows)
        self.rows, self.count = rows, len(previous)

    def start(self, row: int, key: int, session: int, angles: Angles) -> Vehicle:
        antennas, shares = len(angles), power_shares(angles, self._front_to_back_db)
        vehicle = self.rows[row] = cython.cast(Vehicle, _allocate(1, cython.sizeof(VehicleRecord)))
        vehicle.antennas = cython.cast(Antenna, _allocate(antennas, cython.sizeof(AntennaRecord)))
        vehicle.rules, vehicle.antenna_count = cython.address(self.rules), antennas
        vehicle.key, vehicle.session, vehicle.now = key, session, -INFINITY
        vehicle.interval, vehicle.radio.one_carrier_until = 1 / self.rules.rate, -INFINITY
        vehicle.oscillator.group = vehicle.own_group = found_group(
            key ^ session, self.rules.tolerance_hz
        )
        for number, gain in enumerate(speedometer_gains(angles)):
            vehicle.antennas[number].gain = gain
            vehicle.antennas[number].variance = self.rules.initial_variance
            vehicle.antennas[number].shares = shares[number]
        return vehicle

    def rename(self, row: int, key: int, session: int) -> None:
        """All that the vehicle has learnt stays. Nothing that it sends will name its past."""
        vehicle = self.at(row)
        vehicle.key, vehicle.session, vehicle.sequence = key, session, 0
        founder = vehicle.oscillator.group == vehicle.own_group
        vehicle.own_group = found_group(key ^ session, self.rules.tolerance_hz)
        if founder and not vehicle.peers:
            vehicle.oscillator.group = vehicle.own_group

    def status(self, row: int) -> EstimatorStatus:
        vehicle, compensating = self.at(row), 0
        for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
            compensating += neighbour.compensating and neighbour.variance < UNKNOWN
        return describe(
            vehicle.companions,
            compensating,
            vehicle.oscillator.error_hz,
            has_one_carrier(vehicle),
            vehicle.traffic_speed if vehicle.aided else 0.0,
            vehicle.radio.disobeyed_for,
            vehicle.health,
            vehicle.watchdog.fault,
            vehicle.watchdog.probing,
        )


def _allocate(count: int, size: int) -> cython.p_void:
    memory = calloc(max(count, 1), size)
    if not memory:
        raise MemoryError
    return memory


def _release(vehicle: Vehicle) -> None:
    if vehicle:
        free(vehicle.antennas)
        free(vehicle.neighbours)
        free(vehicle.heard)
        free(vehicle)
