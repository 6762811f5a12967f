"""Hosts tell each other what their vehicles sent, so that each has its own copy of the air."""

from collections import defaultdict
from typing import Any

from rclpy.node import Node

from lsbp_ros.msg import SimFrames
from lsbp_ros.nodes._codec import Codec
from lsbp_ros.nodes._runtime import CONTROL_QOS

_FRAMES = Codec(SimFrames)


class FrameExchange:
    """Every host plays the same turns, and one that is ahead may already have sent its next."""

    def __init__(self, node: Node) -> None:
        self._turn = 0
        self._arrived: defaultdict[int, list[Any]] = defaultdict(list)
        self._out = node.create_publisher(SimFrames, "_frames", CONTROL_QOS)
        node.create_subscription(SimFrames, "_frames", self._on_frames, CONTROL_QOS, raw=True)

    def reaches(self, hosts: int) -> bool:
        return self._out.get_subscription_count() >= hosts

    def send(self, fields: dict[str, Any]) -> None:
        self._out.publish(_FRAMES.write(fields | {"turn": self._turn}))

    def count(self) -> int:
        """How many frames of this turn have arrived, ours among them."""
        return sum(len(frames.row) for frames in self._arrived[self._turn])

    def end_turn(self) -> list[Any]:
        """Return this turn's SimFrames, as Codec reads them."""
        self._turn += 1
        return self._arrived.pop(self._turn - 1, [])

    def _on_frames(self, serialised: bytes) -> None:
        frames = _FRAMES.read(serialised)
        self._arrived[frames.turn].append(frames)
