"""Beliefs, and the bounds within which a stranger's numbers are taken seriously."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lsbp_ros.common import hash_text

MAX_ECHOES = 4
UNKNOWN_VARIANCE = 1e30  # "I know nothing", as a number that may go on the wire
LARGEST_HZ = 1e9  # anything larger is corrupt, and its square could overflow
FASTEST_SPEED = 150.0  # m/s; a speedometer that says more is broken
LONGEST_ID = 1024


def belief_type(antennas: int) -> "np.dtype[np.void]":
    """BeliefRecord of _records.pxd, for arrays of beliefs that have at most so many antennas."""
    return np.dtype(
        [(name, "u4") for name in ("key", "session", "sequence", "group")]
        + [(name, "u1") for name in ("antennas", "echoes", "alone")]
        + [("echo_key", "u4", MAX_ECHOES), ("oscillator_hz", "f8"), ("oscillator_variance", "f8")]
        + [(name, "f8", MAX_ECHOES) for name in ("echo_hz", "echo_variance", "echo_age")]
        + [("antenna", [(name, "f8") for name in ("mean", "variance", "tx_hz")], (antennas,))],
        align=True,
    )


@dataclass(frozen=True, kw_only=True)
class Belief:
    """One broadcast, with the fields of the Belief message and no need for ROS."""

    sender: str
    sequence: int
    mean: Sequence[float]
    variance: Sequence[float]
    tx_hz: Sequence[float]
    session: int = 0
    oscillator_hz: float = 0.0
    oscillator_variance: float = 0.0
    group: int = 0
    alone: bool = False
    echo_key: Sequence[int] = ()
    echo_hz: Sequence[float] = ()
    echo_variance: Sequence[float] = ()
    echo_age: Sequence[float] = ()


@functools.lru_cache(maxsize=1 << 12)
def vehicle_key(vehicle_id: str) -> int:
    """The 32 bits that stand for an id in tables and echoes.

    A compact belief carries only those, and names its sender "#" and their eight hex digits.
    """
    if re.fullmatch("#[0-9a-f]{8}", vehicle_id):
        return int(vehicle_id[1:], 16)
    return hash_text(vehicle_id) >> 32
