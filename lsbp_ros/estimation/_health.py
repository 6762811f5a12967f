# mypy: no-warn-return-any
"""Keep the offset that is left on the links beside what it would be with compensation off."""

import cython
from cython.cimports.lsbp_ros.estimation._records import Vehicle

_MEMORY = 2.0  # intervals between one neighbour's frames
# A frame is harmed if its offset is this many times what it would be, plus this speed's Doppler.
_HARM_RATIO, _HARM_SPEED = 1.2, 5.0


def keep_score(vehicle: Vehicle) -> None:
    health, rules = cython.address(vehicle.health), vehicle.rules
    kept = 1 - 1 / (1 + _MEMORY * vehicle.interval * rules.rate) if vehicle.neighbour_count else 0.0
    health.frames *= kept
    health.offset_power *= kept
    health.uncompensated_power *= kept
    health.noise_power *= kept
    health.harmed *= kept
    for neighbour in vehicle.heard[: vehicle.heard_count]:
        health.frames += 1
        health.offset_power += neighbour.offset_hz**2
        health.uncompensated_power += neighbour.raw_hz**2
        health.noise_power += neighbour.news.variance
        bearable = _HARM_RATIO * abs(neighbour.raw_hz) + _HARM_SPEED * rules.hz_per_mps
        health.harmed += abs(neighbour.offset_hz) > bearable
    health.company_for = health.company_for + 1 / rules.rate if vehicle.companions else 0.0
