# mypy: no-warn-return-any
"""One round of one vehicle's work. Start reading here."""

from cython.cimports.lsbp_ros.estimation._anchor import claimed_variance, heed_gnss
from cython.cimports.lsbp_ros.estimation._carriers import limit_carrier, watch_radio
from cython.cimports.lsbp_ros.estimation._doppler import guarded_step, plain_step
from cython.cimports.lsbp_ros.estimation._echoes import write_echoes
from cython.cimports.lsbp_ros.estimation._health import keep_score
from cython.cimports.lsbp_ros.estimation._links import observe_links, read_frame, take_in
from cython.cimports.lsbp_ros.estimation._neighbours import forget_silent, list_heard
from cython.cimports.lsbp_ros.estimation._oscillator import track_oscillator
from cython.cimports.lsbp_ros.estimation._records import Belief, Inputs, Vehicle
from cython.cimports.lsbp_ros.estimation._speedometer import follow_speedometer
from cython.cimports.lsbp_ros.estimation._watchdog import dither_hz, keep_watch


def play_round(vehicle: Vehicle, inputs: Inputs, own: Belief) -> None:
    """Take in what the radio heard, set each antenna's command, and write our `own` belief."""
    rules = vehicle.rules
    forget_silent(vehicle, inputs.now)
    for frame in inputs.frames[: inputs.frame_count]:
        take_in(vehicle, frame)
    list_heard(vehicle)
    for neighbour in vehicle.heard[: vehicle.heard_count]:
        read_frame(vehicle, neighbour)
    if rules.tolerance_hz:
        heed_gnss(vehicle, inputs.gnss_locked)
        track_oscillator(vehicle)
    watch_radio(vehicle, inputs)
    keep_score(vehicle)
    if rules.plain_update:
        observe_links(vehicle)
        plain_step(vehicle)
    else:
        follow_speedometer(vehicle, inputs.speed)
        observe_links(vehicle)
        guarded_step(vehicle)
        keep_watch(vehicle)
    _command(vehicle)
    _write_belief(vehicle, inputs, own)


def _command(vehicle: Vehicle) -> None:
    error, largest = vehicle.oscillator.error_hz, vehicle.rules.max_offset_hz
    dither = dither_hz(vehicle, vehicle.now)
    for antenna in vehicle.antennas[: vehicle.antenna_count]:
        if vehicle.reference:
            antenna.receiving_hz = antenna.sending_hz = antenna.variance = 0.0
        if vehicle.watchdog.fault:
            antenna.receiving_hz, antenna.sending_hz = error, -error
        # tx = −g − o
        antenna.sending_hz = -limit_carrier(vehicle, -antenna.sending_hz - error) - error
        tx_hz = limit_carrier(vehicle, dither - antenna.sending_hz - error)
        # rx = f − o
        rx_hz = dither + antenna.receiving_hz - error
        antenna.tx_hz = min(max(tx_hz, -largest), largest)
        antenna.rx_hz = min(max(rx_hz, -largest), largest)


def _write_belief(vehicle: Vehicle, inputs: Inputs, own: Belief) -> None:
    vehicle.sequence += 1
    own.key, own.session, own.sequence = vehicle.key, vehicle.session, vehicle.sequence
    own.antennas, own.group = vehicle.antenna_count, vehicle.oscillator.group
    own.oscillator_hz = vehicle.oscillator.error_hz
    own.oscillator_variance = claimed_variance(vehicle)
    own.alone = vehicle.rules.tolerance_hz > 0 and not (vehicle.peers or vehicle.oscillator.locked)
    for number in range(vehicle.antenna_count):
        antenna = vehicle.antennas + number
        # μ = f + o
        own.antenna[number].mean = antenna.receiving_hz + own.oscillator_hz
        own.antenna[number].variance = antenna.variance
        antenna.reported_tx_hz = inputs.tx_hz[number] if inputs.tx_hz else antenna.tx_hz
        own.antenna[number].tx_hz = antenna.reported_tx_hz
    write_echoes(vehicle, own)
