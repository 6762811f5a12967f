"""A whole fleet's estimators, fed by the simulated air with no middleware between."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from lsbp_ros.common import Floats, Frames, Ints, top_half
from lsbp_ros.estimation import FleetEstimator
from lsbp_ros.radio import Air, Scene
from lsbp_ros.simulation._settings import Settings
from lsbp_ros.simulation._threads import Threads


class _Turn(NamedTuple):
    rows: Ints
    beliefs: Floats
    frames_heard: int


class LsbpFleet:
    def __init__(self, settings: Settings, trace: Path | None = None) -> None:
        self._settings = settings
        self._estimator, self._threads = FleetEstimator(settings), Threads(settings.threads)
        self.air = Air(settings, self._estimator.belief_type, trace)
        self.delivered = self.messages = 0

    def play_round(self, index: int, scene: Scene) -> None:
        settings, air, estimator = self._settings, self.air, self._estimator
        air.begin_round(scene, settings.clock(index))
        if scene.changed:
            keys = top_half(scene.hashes)
            estimator.set_vehicles(
                scene.previous, keys, scene.sessions, scene.antennas, scene.reference
            )
        self._speed = scene.speed() * (1.0 if settings.speedometer else np.nan)
        for phase in np.bincount(scene.phase).nonzero()[0].tolist():
            self._play_phase(phase, settings.clock(index, phase))
        self.messages += int(np.count_nonzero(air.sending))

    def variances(self) -> Floats:
        """Each vehicle's P for its first antenna, in the scene's order."""
        return self.air.payloads["antenna"]["variance"][:, 0].copy()

    def _play_phase(self, phase: int, now: float) -> None:
        """Nobody sends until all have listened, so it does not matter which thread comes first."""
        air, rows = self.air, self.air.geometry.listeners(phase)
        if air.receives_in_parts:
            links = len(air.geometry) * len(rows) // len(air.scene.ids)
            parts = self._threads.divide(rows, links)
            turns = self._threads.map(
                lambda part: self._take_turn(part, now, *air.receive_part(part, now)), parts
            )
        else:
            turns = [self._take_turn(np.sort(rows), now, *air.receive(phase, now))]
        for senders, beliefs, frames_heard in turns:
            tx_hz = air.tx_hz.take(senders, axis=0)
            air.transmit(senders, now, beliefs["sequence"], tx_hz, beliefs)
            self.delivered += frames_heard

    def _take_turn(self, rows: Ints, now: float, frames: Frames, payloads: Floats) -> _Turn:
        air, scene = self.air, self.air.scene
        inputs = self._speed, air.tx_hz, air.rx_hz, scene.gnss_locked
        beliefs, tx_hz, rx_hz = self._estimator.step(
            now, rows, frames, payloads, *[each.take(rows, axis=0) for each in inputs]
        )
        air.command(rows, tx_hz, rx_hz)
        beliefs["antennas"] *= scene.equipped[rows]  # none stands for a frame with no belief
        return _Turn(rows, beliefs, len(frames.receiver))
