# mypy: no-warn-return-any
"""Turn each frame into two observations: where to listen for that neighbour, and where to send."""

from cython.cimports.libc.math import NAN, isfinite
from cython.cimports.lsbp_ros.estimation._carriers import carrier_as_heard, is_shifted, skew_hz
from cython.cimports.lsbp_ros.estimation._echoes import read_echo
from cython.cimports.lsbp_ros.estimation._neighbours import UNKNOWN, admit, is_current
from cython.cimports.lsbp_ros.estimation._records import (
    BAD_MEASUREMENT,
    IMPLAUSIBLE,
    OWN_ID,
    Belief,
    Frame,
    Neighbour,
    Vehicle,
)
from cython.cimports.lsbp_ros.estimation._watchdog import note_retuning

from lsbp_ros.estimation._belief import LARGEST_HZ

_LARGEST_HZ = LARGEST_HZ
_LEAST_VARIANCE = 1e-6  # zero would give one link infinite weight
_JITTER_STEP = 0.2
_WILDEST_FADE = 30.0  # m/s; a link that moves by more than its Doppler has not merely faded
_FIRST_BELIEFS = 2
_OLDEST = 1e12  # s; a driver may leave its stamps at zero
_NUDGE = 0.03  # of the largest Doppler shift; a change of group that moves less is no jump
_UNSEEN_SPEED = 15.0  # m/s; how fast unequipped neighbours may be closing in, on average


def take_in(vehicle: Vehicle, frame: Frame) -> None:
    belief = frame.belief
    if not _is_sound(vehicle, frame):
        vehicle.refused[BAD_MEASUREMENT] += 1
    elif belief.key == vehicle.key:
        vehicle.refused[OWN_ID] += belief.antennas > 0 and belief.session != vehicle.session
    else:
        neighbour = admit(vehicle, belief)
        if neighbour:
            frame.variance = max(frame.variance, _LEAST_VARIANCE)
            neighbour.news = frame


def _is_sound(vehicle: Vehicle, frame: Frame) -> bool:
    return (
        0 <= frame.antenna < vehicle.antenna_count
        and (0 <= frame.sender_antenna < frame.belief.antennas or not frame.belief.antennas)
        and abs(frame.offset_hz) <= _LARGEST_HZ
        and abs(frame.tuning_hz) <= _LARGEST_HZ
        and 0 <= frame.variance <= _LARGEST_HZ
        and abs(vehicle.now - frame.time) <= _OLDEST
    )


def read_frame(vehicle: Vehicle, neighbour: Neighbour) -> None:
    """Bring the entry up to date. Until the end it still has the frame before."""
    frame, belief = neighbour.news, neighbour.news.belief
    # r = m + rx_i − c_j, which is d + o_j − o_i
    raw_hz = frame.offset_hz + frame.tuning_hz - carrier_as_heard(vehicle, frame)
    neighbour.skew_hz = skew_hz(frame)
    if isfinite(neighbour.measured_at):
        note_retuning(vehicle, neighbour, raw_hz - neighbour.raw_hz)
    if _has_stepped(vehicle, neighbour, raw_hz):
        neighbour.difference_hz = NAN
    else:
        _learn_jitter(vehicle, neighbour, raw_hz)
        read_echo(vehicle, neighbour, raw_hz)
    neighbour.raw_hz, neighbour.measured_at, neighbour.antenna = raw_hz, frame.time, frame.antenna
    neighbour.offset_hz, neighbour.tuning_hz = frame.offset_hz, frame.tuning_hz
    neighbour.noise = frame.variance
    if neighbour.equipped:
        _read_belief(vehicle, neighbour, belief, frame.sender_antenna)


def _has_stepped(vehicle: Vehicle, neighbour: Neighbour, raw_hz: float) -> bool:
    """An oscillator steps when it locks to GNSS, and what was known of it is then void."""
    if not isfinite(neighbour.measured_at):
        return False
    just_locked = neighbour.oscillator_variance and not neighbour.news.belief.oscillator_variance
    jump = (raw_hz - neighbour.raw_hz) ** 2 - 50 * neighbour.news.variance
    return just_locked or jump > vehicle.rules.largest_doppler_hz**2


def _learn_jitter(vehicle: Vehicle, neighbour: Neighbour, raw_hz: float) -> None:
    if isfinite(neighbour.measured_at):
        change = min(abs(raw_hz - neighbour.raw_hz), _WILDEST_FADE * vehicle.rules.hz_per_mps)
        step = _JITTER_STEP if neighbour.jitter else 1.0
        neighbour.jitter += step * (change**2 / 2 - neighbour.jitter)


def _read_belief(vehicle: Vehicle, neighbour: Neighbour, belief: Belief, facing: int) -> None:
    # A vehicle's first beliefs go out before its radio has had a command.
    neighbour.compensating = is_shifted(belief) or belief.sequence <= _FIRST_BELIEFS
    # Its carrier trails its mean by a round. To wait for it would make the two of us ring.
    moved = (neighbour.mean_hz - belief.antenna[facing].mean) / neighbour.rounds
    behind = -belief.antenna[facing].mean - belief.antenna[facing].tx_hz
    known = neighbour.compensating and neighbour.steady >= 0 and facing == neighbour.sender_antenna
    neighbour.lead_hz = min(max(moved, min(behind, 0.0)), max(behind, 0.0)) if known else 0.0
    drift = vehicle.rules.largest_doppler_hz * (1.0 if belief.group == neighbour.group else _NUDGE)
    jumped = abs(belief.oscillator_hz - neighbour.oscillator_hz) > drift
    neighbour.steady = 0 if jumped else neighbour.steady + 1
    neighbour.oscillator_hz = belief.oscillator_hz
    neighbour.mean_hz, neighbour.sender_antenna = belief.antenna[facing].mean, facing
    neighbour.group, neighbour.alone = belief.group, belief.alone
    neighbour.oscillator_variance = belief.oscillator_variance
    neighbour.apart = belief.group != vehicle.oscillator.group


def observe_links(vehicle: Vehicle) -> None:
    _find_nominal(vehicle)
    vehicle.companions = vehicle.peers = 0
    for neighbour in vehicle.heard[: vehicle.heard_count]:
        _observe(vehicle, neighbour)
    for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
        if not is_current(vehicle, neighbour):
            neighbour.variance = UNKNOWN
        if neighbour.variance < UNKNOWN:
            vehicle.companions += 1
            vehicle.peers += neighbour.equipped


def _observe(vehicle: Vehicle, neighbour: Neighbour) -> None:
    frame, belief = neighbour.news, neighbour.news.belief
    antenna, plain = vehicle.antennas + frame.antenna, vehicle.rules.plain_update
    # μ_j = rx_j + 2 o_j, where a neighbour that does not compensate has rx_j = 0
    if neighbour.equipped:
        facing = belief.antenna + frame.sender_antenna
        mean = facing.mean if neighbour.compensating or plain else 2 * belief.oscillator_hz
        variance = facing.variance
    else:
        mean, variance = 2 * vehicle.nominal_hz, 0.0
    expected = antenna.forecast_hz - vehicle.oscillator.error_hz
    # Listen where it arrives: z = r + c_j + o_i. Send where it listens: z = r − μ_j + o_i.
    # In the paper c_j = −μ_j, and the two are one.
    neighbour.arrival_hz = frame.offset_hz + frame.tuning_hz + neighbour.lead_hz - expected
    neighbour.departure_hz = neighbour.raw_hz - mean - expected
    neighbour.variance = frame.variance + variance
    # d = r + o_i − o_j
    theirs = belief.oscillator_hz if neighbour.equipped else vehicle.nominal_hz
    neighbour.doppler_hz = neighbour.raw_hz + vehicle.oscillator.error_hz - theirs
    if not plain:
        furthest = max(neighbour.arrival_hz**2, neighbour.departure_hz**2)
        wild = furthest > vehicle.rules.largest_doppler_hz**2 + 25 * frame.variance
        if wild and neighbour.equipped and belief.group == vehicle.oscillator.group:
            vehicle.refused[IMPLAUSIBLE] += 1
        if wild or neighbour.apart:
            neighbour.variance = UNKNOWN


def _find_nominal(vehicle: Vehicle) -> None:
    """An offset that all unequipped neighbours share is Doppler, or else our group's own error.

    To send against the one is to double the other, so each gets the part that it is likely to have.
    """
    total = count = 0.0
    for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
        if not neighbour.equipped and is_current(vehicle, neighbour):
            total += neighbour.raw_hz - vehicle.antennas[neighbour.antenna].forecast_hz
            count += 1
    error_variance = vehicle.rules.tolerance_hz**2 / 3 if vehicle.oscillator.group else 0.0
    share = error_variance / (error_variance + (_UNSEEN_SPEED * vehicle.rules.hz_per_mps) ** 2)
    vehicle.nominal_hz = share * (total / count + vehicle.oscillator.error_hz) if count else 0.0
