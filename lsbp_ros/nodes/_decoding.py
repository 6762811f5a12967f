"""Turn what a frame carried into a checked row, or into the reason why not."""

import functools
from typing import Any, NamedTuple

from lsbp_ros import modem
from lsbp_ros.estimation import pack_belief, pack_sender
from lsbp_ros.nodes.wire import BELIEF, NO_BELIEF

_LARGEST_BELIEF = 8192  # bytes; a valid one is far smaller


class DecodedBelief(NamedTuple):
    frame: tuple[str, int]  # sender and sequence, as a link report names it
    session: int
    packed: bytes  # one BeliefRecord, or empty if the belief was refused
    fault: str


def decode_belief(payload: bytes) -> DecodedBelief:
    """Any bytes at all. A belief is a Belief message as CDR, or in the compact format."""
    if len(payload) > _LARGEST_BELIEF:
        return _refused("wrong length")
    return _decode(payload)


def without_belief(sender: str) -> DecodedBelief:
    """What stands for the belief of a frame that carried none."""
    try:
        return DecodedBelief((sender, NO_BELIEF), 0, pack_sender(sender), "")
    except ValueError as fault:
        return _refused(str(fault))


# Vehicles that share a process hear the same bytes, so each belief is decoded once.
@functools.lru_cache(maxsize=2048)
def _decode(payload: bytes) -> DecodedBelief:
    if (belief := _read(payload)) is None:
        return _refused("corrupt")
    frame = (belief.sender, belief.sequence)
    try:
        return DecodedBelief(frame, belief.session, pack_belief(belief), "")
    except ValueError as fault:
        return DecodedBelief(frame, belief.session, b"", str(fault))


def _read(payload: bytes) -> Any:
    if not modem.is_encoded_belief(payload):
        return BELIEF.read(payload)
    try:
        return modem.decode_belief(payload)
    except ValueError:
        return None


def _refused(fault: str) -> DecodedBelief:
    return DecodedBelief(("", 0), 0, b"", fault)
