"""Check a stranger's belief, and turn beliefs into records and back.

A belief that cannot be used raises ValueError, whose text is the kind of fault.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.libc.math import isfinite
from cython.cimports.libc.string import memset
from cython.cimports.lsbp_ros.estimation._records import (
    MAX_ANTENNAS,
    MAX_ECHOES,
    Belief,
    BeliefRecord,
)

from lsbp_ros.estimation._belief import (
    LARGEST_HZ,
    LONGEST_ID,
    UNKNOWN_VARIANCE,
    belief_type,
    vehicle_key,
)

_LARGEST_HZ, _UNKNOWN = LARGEST_HZ, UNKNOWN_VARIANCE
_FAULTS = ("", "implausible", "negative", "not finite")  # from the mildest

if belief_type(MAX_ANTENNAS).itemsize != cython.sizeof(BeliefRecord):
    raise ImportError("belief_type and BeliefRecord differ")


def pack_belief(belief: Any) -> bytes:
    """A Belief, or a ROS message of that name, as the bytes of one BeliefRecord."""
    record = cython.declare(BeliefRecord)
    read_belief(belief, cython.address(record))
    packed: bytes = cython.cast(cython.p_char, cython.address(record))[: cython.sizeof(record)]
    return packed


def pack_sender(sender: str) -> bytes:
    """The BeliefRecord of a frame that carried no belief. It has no antennas."""
    record = cython.declare(BeliefRecord)
    read_sender(sender, cython.address(record))
    packed: bytes = cython.cast(cython.p_char, cython.address(record))[: cython.sizeof(record)]
    return packed


def read_sender(sender: str, record: Belief) -> int:
    if not 0 < len(sender) <= LONGEST_ID:
        raise ValueError("bad id")
    memset(record, 0, cython.sizeof(BeliefRecord))
    record.key = vehicle_key(sender)
    return 0


def read_belief(belief: Any, record: Belief) -> int:
    read_sender(belief.sender, record)
    mean, variance, tx_hz, keys = belief.mean, belief.variance, belief.tx_hz, belief.echo_key
    antennas, echoes = len(mean), len(keys)
    if not 0 < antennas == len(variance) == len(tx_hz) <= MAX_ANTENNAS or echoes > MAX_ECHOES:
        raise ValueError("wrong length")
    record.antennas, record.echoes, record.alone = antennas, echoes, bool(belief.alone)
    for number in range(antennas):
        antenna = record.antenna + number
        antenna.mean, antenna.variance = mean[number], variance[number]
        antenna.tx_hz = tx_hz[number]
    _copy(belief.echo_hz, record.echo_hz, echoes)
    _copy(belief.echo_variance, record.echo_variance, echoes)
    _copy(belief.echo_age, record.echo_age, echoes)
    record.oscillator_hz = belief.oscillator_hz
    record.oscillator_variance = belief.oscillator_variance
    check_numbers(record)
    record.session, record.sequence = _word(belief.session), _word(belief.sequence)
    record.group = _word(belief.group)
    for echo in range(echoes):
        record.echo_key[echo] = _word(keys[echo])
    return 0


def check_numbers(record: Belief) -> int:
    fault = max(_hz_fault(record.oscillator_hz), _size_fault(record.oscillator_variance))
    for number in range(record.antennas):
        antenna = record.antenna + number
        fault = max(fault, _hz_fault(antenna.mean), _hz_fault(antenna.tx_hz))
        fault = max(fault, _size_fault(antenna.variance))
    for echo in range(record.echoes):
        fault = max(fault, _hz_fault(record.echo_hz[echo]), _size_fault(record.echo_age[echo]))
        fault = max(fault, _size_fault(record.echo_variance[echo]))
    if fault:
        raise ValueError(_FAULTS[fault])
    return 0


def belief_fields(record: Belief) -> dict[str, Any]:
    """The fields of a Belief, but for the sender."""
    return {
        "session": record.session,
        "sequence": record.sequence,
        "mean": tuple([record.antenna[n].mean for n in range(record.antennas)]),
        "variance": tuple([record.antenna[n].variance for n in range(record.antennas)]),
        "tx_hz": tuple([record.antenna[n].tx_hz for n in range(record.antennas)]),
        "oscillator_hz": record.oscillator_hz,
        "oscillator_variance": record.oscillator_variance,
        "group": record.group,
        "alone": bool(record.alone),
        "echo_key": tuple([record.echo_key[echo] for echo in range(record.echoes)]),
        "echo_hz": _as_tuple(record.echo_hz, record.echoes),
        "echo_variance": _as_tuple(record.echo_variance, record.echoes),
        "echo_age": _as_tuple(record.echo_age, record.echoes),
    }


def _copy(values: Sequence[float], into: cython.p_double, count: int) -> int:
    if len(values) != count:
        raise ValueError("wrong length")
    for index in range(count):
        into[index] = values[index]
    return 0


def _word(number: int) -> int:
    if not 0 <= number <= 0xFFFFFFFF:
        raise ValueError("implausible")
    return number


def _as_tuple(values: cython.p_double, count: int) -> tuple[float, ...]:
    return tuple([values[index] for index in range(count)])


def _hz_fault(value: float) -> int:
    """What is wrong with a frequency, as its place in _FAULTS."""
    return 0 if abs(value) <= _LARGEST_HZ else 1 if isfinite(value) else 3


def _size_fault(value: float) -> int:
    """The same for a variance or an age."""
    return 0 if 0 <= value <= _UNKNOWN else 3 if not isfinite(value) else 2 if value < 0 else 1
