"""Turn a serialised belief into a checked row, or into the reason why not."""

from collections import OrderedDict
from typing import NamedTuple

from lsbp_ros.estimation._belief import pack_belief
from lsbp_ros.nodes._wire import BELIEF

_LARGEST_BELIEF = 8192  # bytes; a valid one is far smaller
_MOST_DECODED = 2048


class DecodedBelief(NamedTuple):
    frame: tuple[str, int]  # sender and sequence, as a link report names it
    session: int
    packed: bytes  # one BELIEF row, or empty if the belief was refused
    fault: str


class _Decoded(OrderedDict[bytes, DecodedBelief]):
    """Vehicles that share a process hear the same bytes, so each belief is decoded once."""

    def __missing__(self, serialised: bytes) -> DecodedBelief:
        if len(serialised) > _LARGEST_BELIEF:
            return DecodedBelief(("", 0), 0, b"", "wrong length")
        if len(self) >= _MOST_DECODED:
            self.popitem(last=False)
        self[serialised] = decoded = _decode(serialised)
        return decoded


def _decode(serialised: bytes) -> DecodedBelief:
    if (belief := BELIEF.read(serialised)) is None:
        return DecodedBelief(("", 0), 0, b"", "corrupt")
    frame = (belief.sender, belief.sequence)
    try:
        return DecodedBelief(frame, belief.session, pack_belief(belief), "")
    except ValueError as fault:
        return DecodedBelief(frame, belief.session, b"", str(fault))


decode_belief = _Decoded().__getitem__
