# mypy: no-warn-return-any
"""What real antennas and radios make of a command.

Every antenna sends every frame on its own carrier, and a neighbour hears a blend of them.
Neighbours' antennas are taken to be like ours.
"""

import cython
from cython.cimports.lsbp_ros.estimation._records import (
    Antenna,
    Belief,
    Frame,
    Inputs,
    Neighbour,
    Vehicle,
)

_DISTINCT_HZ = 30.0  # offsets closer than this may be one, to a radio that rounds them
_CONVINCING_ROUNDS = 3
_RECHECK = 30.0  # s after which a radio is given another chance to show separate carriers
_BLUR_STEP, _BLUR_LEAK, _BLUR_DOUBT = 0.1, 0.03, 0.15
_SKEW_FLOOR = 5.0  # m/s; skews smaller than its Doppler teach little
_FOLLOWER_SHARE = 0.5  # of the limit; the rest is left for a follower's error


def is_shifted(belief: Belief) -> bool:
    for number in range(belief.antennas):  # noqa: SIM110, as any() does not compile
        if belief.antenna[number].tx_hz:
            return True
    return False


def carrier_as_heard(vehicle: Vehicle, frame: Frame) -> float:
    """c_j = Σ p_s · tx_j[s], where p_s is antenna s's share of what arrives."""
    belief, facing = frame.belief, frame.sender_antenna
    if not belief.antennas:
        return 0.0
    carrier = 0.0
    for number in range(belief.antennas):
        share = vehicle.rules.shares[belief.antennas - 1][max(number - facing, facing - number)]
        carrier += share * belief.antenna[number].tx_hz
    return carrier - vehicle.radio.blur * skew_hz(frame) if vehicle.radio.blur else carrier


def skew_hz(frame: Frame) -> float:
    belief, total = frame.belief, 0.0
    if not belief.antennas:
        return 0.0
    for number in range(belief.antennas):
        total += belief.antenna[number].tx_hz
    return belief.antenna[frame.sender_antenna].tx_hz - total / belief.antennas


def has_one_carrier(vehicle: Vehicle) -> bool:
    return not vehicle.rules.separate_carriers or vehicle.now < vehicle.radio.one_carrier_until


def own_share(vehicle: Vehicle, antenna: Antenna, facing: int) -> float:
    """The antenna's part of what is heard of us in the direction of antenna `facing`."""
    blur = 1.0 if has_one_carrier(vehicle) else vehicle.radio.blur
    return (1 - blur) * antenna.shares[facing] + blur / vehicle.antenna_count


def learn_blur(vehicle: Vehicle, neighbour: Neighbour, surprise: float) -> None:
    """Find out how directional the antennas are, if nobody has said.

    Taking them for sharper than they are misjudges both ends' carriers. So an echo's surprise
    is the missing blur times half the difference of the two ends' skews.
    """
    if vehicle.rules.pattern_known:
        return
    own_skew = vehicle.antennas[neighbour.antenna].reported_tx_hz
    for antenna in vehicle.antennas[: vehicle.antenna_count]:
        own_skew -= antenna.reported_tx_hz / vehicle.antenna_count
    lever, radio = (neighbour.skew_hz - own_skew) / 2, cython.address(vehicle.radio)
    scale = lever**2 + (_SKEW_FLOOR * vehicle.rules.hz_per_mps) ** 2 + neighbour.echo_variance
    missing = min(max(lever * surprise / scale, -0.5), 0.5)
    # Noise must not pass for blur, so only what stands above the doubt counts.
    leak = _BLUR_LEAK * min(radio.blur_evidence, _BLUR_DOUBT)
    radio.blur_evidence = min(radio.blur_evidence + _BLUR_STEP * missing - leak, 1 + _BLUR_DOUBT)
    radio.blur = max(radio.blur_evidence - _BLUR_DOUBT, 0.0)


def limit_carrier(vehicle: Vehicle, tx_hz: float) -> float:
    """The nearest offset that keeps the carrier within its limit, whatever our oscillator does."""
    rules, oscillator = vehicle.rules, cython.address(vehicle.oscillator)
    room = rules.carrier_limit_hz - (rules.locked_hz if oscillator.locked else rules.tolerance_hz)
    centre = 0.0
    if not (oscillator.group or oscillator.locked):
        # Group 0 is on the true frequency, so our estimate says where that is.
        followers_room = _FOLLOWER_SHARE * rules.carrier_limit_hz
        if followers_room > room:
            centre, room = -oscillator.error_hz, followers_room
    room = max(room, 0.0)
    return min(max(tx_hz, centre - room), centre + room)


def watch_radio(vehicle: Vehicle, inputs: Inputs) -> None:
    """Compare the offsets in force with the last round's commands."""
    if inputs.tx_hz:
        _recognise_one_carrier(vehicle, inputs.tx_hz)
    disobeyed = 0
    for number in range(vehicle.antenna_count):
        antenna = vehicle.antennas + number
        if inputs.tx_hz:
            disobeyed += _is_far_from(inputs.tx_hz[number], antenna.tx_hz)
        if inputs.rx_hz:
            disobeyed += _is_far_from(inputs.rx_hz[number], antenna.rx_hz)
    radio = cython.address(vehicle.radio)
    radio.lag = 1 / vehicle.rules.rate if inputs.tx_hz else 0.0
    radio.disobeyed_for += 1 / vehicle.rules.rate
    if vehicle.shadow or not disobeyed:
        radio.disobeyed_for = 0.0


def _recognise_one_carrier(vehicle: Vehicle, in_force: cython.p_double) -> None:
    first, radio = vehicle.antennas, cython.address(vehicle.radio)
    alike = in_force[0] != 0
    spread = total = 0.0
    for number in range(vehicle.antenna_count):
        alike &= in_force[number] == in_force[0]
        spread = max(spread, abs(vehicle.antennas[number].tx_hz - first.tx_hz))
        total += vehicle.antennas[number].sending_hz
    radio.one_carrier_rounds = (
        radio.one_carrier_rounds + 1 if alike and spread > _DISTINCT_HZ else 0
    )
    if radio.one_carrier_rounds >= _CONVINCING_ROUNDS:
        radio.one_carrier_until = vehicle.now + _RECHECK
        for antenna in vehicle.antennas[: vehicle.antenna_count]:
            antenna.sending_hz = total / vehicle.antenna_count


def _is_far_from(in_force: float, commanded: float) -> bool:
    return abs(in_force - commanded) > _DISTINCT_HZ + abs(commanded) / 2
