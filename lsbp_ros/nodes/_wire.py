"""Quality of service, and conversions between messages and arrays."""

import inspect
import io
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from builtin_interfaces.msg import Time
from nav_msgs.msg import Odometry
from rclpy.publisher import Publisher
from rclpy.qos import QoSProfile, ReliabilityPolicy

from lsbp_ros.estimation._belief import pack_belief
from lsbp_ros.msg import Belief, FrequencyOffset, LinkReport
from lsbp_ros.nodes._codec import Codec

# A best-effort subscription takes either kind of publisher, and a reliable publisher either
# kind of subscription, so these work with whatever a driver chooses.
INPUT_QOS = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
COMMAND_QOS = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE)
# The queue is shared by all senders, and must hold a round of a large fleet.
BELIEF_QOS = QoSProfile(depth=1000, reliability=ReliabilityPolicy.BEST_EFFORT)
BROADCAST_QOS = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
_LARGEST_BELIEF = 8192  # bytes; a valid one is far smaller
_MOST_DECODED = 4096

Outgoing = tuple["Publisher[Any]", bytes]
BELIEF, COMMAND, REPORT, ODOMETRY = map(Codec, (Belief, FrequencyOffset, LinkReport, Odometry))


class DecodedBelief(NamedTuple):
    frame: tuple[str, int]  # sender and sequence, as a link report names it
    session: int
    packed: bytes  # one BELIEF row, or empty if the belief was refused
    fault: str


class _Decoded(dict[bytes, DecodedBelief]):
    """Vehicles that share a process hear the same bytes, so each belief is decoded once."""

    def __missing__(self, serialised: bytes) -> DecodedBelief:
        if len(serialised) > _LARGEST_BELIEF:
            return DecodedBelief(("", 0), 0, b"", "wrong length")
        if len(self) >= _MOST_DECODED:
            self.clear()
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


def join_payloads(payloads: list[bytes]) -> dict[str, object]:
    return {"payload": b"".join(payloads), "payload_size": list(map(len, payloads))}


def split_payloads(payload: bytes, sizes: Iterable[int]) -> Iterator[bytes]:
    return map(io.BytesIO(payload).read, sizes)


def publish_all(outgoing: Iterable[Outgoing]) -> None:
    """Writing every message first and then sending them all is faster than taking turns."""
    for publisher, serialised in outgoing:
        publisher.publish(serialised)


def timer_callback(method: Callable[[], None]) -> Callable[[], None]:
    """rclpy inspects a timer's callback at every call, which is slow unless it has the answer."""

    def callback() -> None:
        method()

    vars(callback)["__signature__"] = inspect.Signature()
    return callback


def to_stamp(nanoseconds: int) -> Time:
    return Time(sec=nanoseconds // 10**9, nanosec=nanoseconds % 10**9)


def stamp_fields(nanoseconds: int, name: str = "stamp") -> dict[str, int]:
    """The same stamp, as a Codec takes it."""
    return {f"{name}_sec": nanoseconds // 10**9, f"{name}_nanosec": nanoseconds % 10**9}
