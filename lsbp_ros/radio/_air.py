"""The closed loop: radios hold offsets, frames go on the air, and receivers measure the rest."""

import threading
from collections import defaultdict
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from lsbp_ros.common import Bools, Floats, Frames, Ints, mix, put_rows
from lsbp_ros.radio._beacons import beacons_due
from lsbp_ros.radio._channel import Channel
from lsbp_ros.radio._delay import DelayLine
from lsbp_ros.radio._media import new_medium
from lsbp_ros.radio._medium import Radios
from lsbp_ros.radio._oscillator import oscillator_errors
from lsbp_ros.radio._plain_frames import STATION, PlainFrames
from lsbp_ros.radio._plain_medium import PlainMedium
from lsbp_ros.radio._scene import Geometry, Links, Scene
from lsbp_ros.radio._settings import ChannelSettings


class Air:
    """Every radio of a fleet. A payload is whatever the vehicles put in their frames.

    Each vehicle has one turn per round, at which it hears every neighbour's latest frame.
    Commands take force at the start of the next round.
    """

    def __init__(
        self, settings: ChannelSettings, payload: DTypeLike, trace: Path | None = None
    ) -> None:
        self._settings, self._channel = settings, Channel(settings)
        self.medium = new_medium(settings, trace)
        # A row for each vehicle: its last command, and how its latest frame was sent.
        self._next_tx_hz, self._next_rx_hz, self._sent_tx_hz = np.zeros((3, 0, settings.antennas))
        self._stations: Floats = np.zeros(0, STATION)
        self.payloads: NDArray[Any] = np.zeros(0, payload)  # of each vehicle's latest frame
        self._delayed: defaultdict[int, DelayLine] = defaultdict(DelayLine)  # by phase
        self.offered, self._counting = 0, threading.Lock()

    def begin_round(self, scene: Scene, now: float, served: Bools | None = None) -> None:
        """Everyone can send, but only the `served` radios, by default all, receive."""
        if scene.changed:
            self._reseat(scene, now)
        self.scene, self.geometry = scene, Geometry(scene, self._settings, served)
        self.tx_hz: Floats = self._next_tx_hz.copy()
        self.rx_hz: Floats = self._next_rx_hz.copy()
        self.oscillator_hz = oscillator_errors(scene, now, self._settings)
        error = self.oscillator_hz[:, None]
        stations, frequencies = self._stations, (self._sent_tx_hz + error, self.rx_hz + error)
        self._radios = Radios(stations["token"], stations["sent_at"], *frequencies)
        self._plain = PlainFrames(
            self._channel.fixed, self.geometry.bodies, stations, *frequencies, self.rx_hz
        )
        due = beacons_due(scene, self._settings)
        self.sending = self.medium.begin_round(scene, self.geometry, now, due)

    def command(self, rows: Ints, tx_hz: Floats, rx_hz: Floats) -> None:
        """A radio with one carrier takes the first antenna's, and an unequipped one nothing."""
        if not self._settings.separate_carriers:
            tx_hz = tx_hz[:, :1]
        obeys = self.scene.equipped[rows]
        if not obeys.all():
            tx_hz, rx_hz = (np.where(obeys[:, None], hz, 0.0) for hz in (tx_hz, rx_hz))
        put_rows(self._next_tx_hz, rows, tx_hz)
        put_rows(self._next_rx_hz, rows, rx_hz)

    def commanded_rx_hz(self) -> Floats:
        """The receive offsets that will take force in the next round."""
        return self._next_rx_hz.copy()

    def transmit(
        self, rows: Ints, now: float, sequence: Ints, tx_hz: Floats, payloads: NDArray[Any]
    ) -> None:
        """Only the rows that are `sending` in this round go on the air."""
        sends = self.sending[rows]
        if not sends.all():
            rows, sequence, tx_hz, payloads = (x[sends] for x in (rows, sequence, tx_hz, payloads))
        self._radios.sent_at[rows] = now
        put_rows(self._sent_tx_hz, rows, tx_hz)
        put_rows(self._radios.carrier_hz, rows, tx_hz + self.oscillator_hz[rows][:, None])
        self._radios.token[rows] = mix(self.scene.hashes[rows], sequence.astype(np.uint64))
        put_rows(self.payloads, rows, payloads)

    @property
    def receives_in_parts(self) -> bool:
        """Whether what one radio hears can be worked out with no regard to the others."""
        return isinstance(self.medium, PlainMedium) and not self._settings.delay

    def receive_part(self, rows: Ints, now: float) -> tuple[Frames, NDArray[Any]]:
        """What these radios heard since their last turn. Threads may ask for others at once."""
        return self._hear(rows, now), self.payloads

    def receive(self, phase: int, now: float) -> tuple[Frames, NDArray[Any]]:
        """What one phase's radios heard since their last turn, sorted by receiver."""
        frames, hashes = self._hear(np.sort(self.geometry.listeners(phase)), now), self.scene.hashes
        if not self._settings.delay:
            return frames, self.payloads
        line, token = (
            self._delayed[phase],
            self._radios.token[frames.payload] ^ hashes[frames.receiver],
        )
        line.add(frames, frames.time + self._channel.delay(token), self.payloads, hashes)
        frames, payloads, gone = line.release(now, hashes, self._stations["joined"])
        self.offered -= gone  # leaving is not loss
        return frames, payloads

    def in_flight(self) -> int:
        return sum(map(len, self._delayed.values()))

    @cached_property
    def _is_usual_case(self) -> bool:
        settings = self._settings
        facing = settings.front_to_back_db is None or settings.antennas == 1
        models = settings.channel, settings.measurement, settings.doppler
        plain = isinstance(self.medium, PlainMedium)
        return plain and facing and models == ("fixed", "gaussian", "physical")

    def _hear(self, rows: Ints, now: float) -> Frames:
        since = now - 1.01 / self._settings.rate
        if self._is_usual_case:
            frames, offered = self._plain.hear(*self.geometry.ends_of_links_to(rows), since)
        else:
            frames, offered = self._ask_medium(self.geometry.links_to(rows), since, now)
        with self._counting:
            self.offered += offered
        return frames

    def _ask_medium(self, links: Links, since: float, now: float) -> tuple[Frames, int]:
        sent_at = self._radios.sent_at[links.sender]
        on_air = sent_at >= np.maximum(self._stations["joined"][links.receiver], since)
        if not on_air.all():
            links, sent_at = links.take(on_air.nonzero()[0]), sent_at[on_air]
        heard, sender_antenna, antenna, *measured = self.medium.hear(links, self._radios, now)
        i, j = links.receiver[heard], links.sender[heard]
        tuning_hz = self.rx_hz.take(i * self._settings.antennas + antenna)
        columns = i, j, sender_antenna, antenna, *measured, tuning_hz, sent_at[heard]
        return Frames._make(columns), len(sent_at)

    def _reseat(self, scene: Scene, now: float) -> None:
        new = scene.previous < 0

        def moved(rows: NDArray[Any]) -> NDArray[Any]:
            blank = np.zeros((1, *rows.shape[1:]), rows.dtype)
            seated: NDArray[Any] = (rows if len(rows) else blank).take(scene.previous, axis=0)
            seated[new] = blank
            return seated

        self._next_tx_hz, self._next_rx_hz = moved(self._next_tx_hz), moved(self._next_rx_hz)
        self._sent_tx_hz, self.payloads = moved(self._sent_tx_hz), moved(self.payloads)
        self._stations = stations = moved(self._stations)
        stations["hash"], stations["joined"][new] = scene.hashes, now
        stations["sent_at"][new] = -np.inf
