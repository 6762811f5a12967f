# mypy: no-warn-return-any
"""Agree on one frequency across the fleet, from measurements made in both directions.

A link's Doppler is the same both ways and its oscillator difference is opposite. So when a
neighbour echoes what it measured of us, half the gap to what we measured of it is the
oscillator difference alone, whatever the geometry. Add that neighbour's own error, and the
sum is its opinion of ours.
"""

import cython
from cython.cimports.libc.math import NAN, isnan
from cython.cimports.lsbp_ros.estimation._camps import GATE, slack_hz
from cython.cimports.lsbp_ros.estimation._carriers import learn_blur
from cython.cimports.lsbp_ros.estimation._groups import choose_frequency, reach_hz
from cython.cimports.lsbp_ros.estimation._records import Neighbour, Vehicle
from cython.cimports.lsbp_ros.estimation._watchdog import note_surprise, restrain

_WANDER = 60.0  # Hz²/s that the estimate may move by; this sets how fast a group averages
_DRIFT = 2e-4  # further wander per √s, as a share of the tolerance
_NOVELTY = 0.1  # share of an opinion that is news; the rest is our own error, passed round
_LARGEST_STEP = 0.7  # two vehicles that each went all the way would only swap places
_PULL_RATE, _LARGEST_PULL_HZ = 0.002, 3.0  # per round, towards our own oscillator
_LEASH = 3.0  # reaches; nobody can drag the estimate further than this
_FORGIVENESS = 0.998  # share of `patience` that is left after a round


def track_oscillator(vehicle: Vehicle) -> None:
    """Move the estimate on by one round, and mark the neighbours that are not on our frequency."""
    oscillator, rules = cython.address(vehicle.oscillator), vehicle.rules
    oscillator.variance += (_WANDER + (_DRIFT * rules.tolerance_hz) ** 2) / rules.rate
    oscillator.patience *= _FORGIVENESS
    group, before, dissent = oscillator.group, oscillator.error_hz, False
    for neighbour in vehicle.heard[: vehicle.heard_count]:
        if neighbour.equipped:
            _take_opinion(vehicle, neighbour)
            neighbour.apart = _is_apart(vehicle, neighbour)
            echoes = neighbour.echoes_apart + (neighbour.echoed_at == vehicle.now)
            neighbour.echoes_apart = min(echoes, 255) if neighbour.apart else 0
            dissent |= neighbour.apart != 0 or neighbour.group != group
    if dissent and not oscillator.locked:
        choose_frequency(vehicle)
        for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
            neighbour.apart = _is_apart(vehicle, neighbour)
    _average(vehicle)
    if oscillator.group == group and abs(oscillator.error_hz - before) < rules.largest_doppler_hz:
        oscillator.error_hz = before + restrain(vehicle, oscillator.error_hz - before)


def _take_opinion(vehicle: Vehicle, neighbour: Neighbour) -> None:
    frame, belief = neighbour.news, neighbour.news.belief
    # o_i = o_j + (o_i − o_j)
    opinion = belief.oscillator_hz + neighbour.difference_hz
    # If the opinion were true, r − μ_j + o_i would be a Doppler shift.
    doppler = abs(neighbour.raw_hz - belief.antenna[frame.sender_antenna].mean + opinion)
    # So would m + rx_i + o_i, where its frames really arrive, which no forged field can change.
    if neighbour.compensating or vehicle.antennas.reported_tx_hz:
        doppler = max(doppler, abs(frame.offset_hz + frame.tuning_hz + opinion))
    largest = vehicle.rules.largest_doppler_hz
    absurd = doppler > largest and doppler > largest + slack_hz(vehicle, neighbour)
    # Only a perfect oscillator is sure of itself, and those are in group 0.
    boasts = belief.group != 0 and not belief.oscillator_variance
    neighbour.opinion_hz = NAN if absurd or boasts else opinion


def _is_apart(vehicle: Vehicle, neighbour: Neighbour) -> bool:
    if isnan(neighbour.opinion_hz):
        return neighbour.equipped and neighbour.group != vehicle.oscillator.group
    return abs(neighbour.opinion_hz - vehicle.oscillator.error_hz) > slack_hz(vehicle, neighbour)


def _average(vehicle: Vehicle) -> None:
    """A Kalman step towards the opinions that our group has echoed in this round."""
    oscillator, tolerance = cython.address(vehicle.oscillator), vehicle.rules.tolerance_hz
    information = pull = 0.0
    for neighbour in vehicle.heard[: vehicle.heard_count]:
        fresh = neighbour.echoed_at == vehicle.now
        if fresh and neighbour.group == oscillator.group and not isnan(neighbour.opinion_hz):
            surprise = neighbour.opinion_hz - oscillator.error_hz
            note_surprise(vehicle, neighbour, surprise)
            learn_blur(vehicle, neighbour, surprise)
            # Beyond the gate, the further out an opinion lies the less it pulls.
            weight = 1 / max(neighbour.echo_variance, (surprise / GATE) ** 2)
            information += weight
            pull += weight * surprise
    oscillator.variance = 1 / (1 / oscillator.variance + _NOVELTY * information)
    # o += P⁺ Σ w (y − o), held below the largest step
    error = oscillator.error_hz + pull / max(1 / oscillator.variance, information / _LARGEST_STEP)
    if information:
        # Echoes fix only differences. This keeps the common frequency among the real ones.
        error *= 1 - min(_PULL_RATE, _LARGEST_PULL_HZ / tolerance)
    leash = _LEASH * reach_hz(oscillator.group, tolerance)
    if oscillator.locked:
        leash = vehicle.rules.locked_hz
    oscillator.error_hz = min(max(error, -leash), leash)
