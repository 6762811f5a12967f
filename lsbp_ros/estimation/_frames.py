"""The frames that radios heard, and what the beliefs in them say."""

from typing import NamedTuple

from lsbp_ros._arrays import Floats, Ints
from lsbp_ros.estimation._belief import PER_ANTENNA


class Frames(NamedTuple):
    """Frames that radios heard, one entry each. See msg/LinkReport.msg for the terms."""

    receiver: Ints  # the estimator's row
    belief: Ints  # the row, in the accompanying beliefs, that the frame carried
    sender_antenna: Ints
    antenna: Ints
    offset_hz: Floats
    variance: Floats
    tuning_hz: Floats
    time: Floats

    def take(self, index: Ints | slice) -> "Frames":
        return Frames(*[column[index] for column in self])


class News(NamedTuple):
    """The frames that were admitted, sorted by receiver, with what each one's belief says."""

    frames: Frames
    beliefs: Floats
    entry: Ints  # in the neighbour table
    key: Ints
    group: Ints
    oscillator_variance: Floats
    raw_hz: Floats  # r: what the radio measured, with both ends' offsets taken back out
    unexplained_hz: Floats  # r − μ_j
    variance: Floats  # σ² + P_j

    @classmethod
    def read(cls, frames: Frames, beliefs: Floats, entry: Ints, key: Ints) -> "News":
        # `take` first copies a field out of the wide rows, which makes it cheap to pick from.
        at = frames.belief * beliefs["mean"].shape[1] + frames.sender_antenna
        mean, variance, tx_hz = (beliefs[name].take(at) for name in PER_ANTENNA)
        group, unsure = (beliefs[n].take(frames.belief) for n in ("group", "oscillator_variance"))
        raw_hz, variance = frames.offset_hz + frames.tuning_hz - tx_hz, frames.variance + variance
        return cls(frames, beliefs, entry, key, group, unsure, raw_hz, raw_hz - mean, variance)

    def field(self, name: str) -> Floats:
        """One field of each frame's belief."""
        values: Floats = self.beliefs[name].take(self.frames.belief)
        return values
