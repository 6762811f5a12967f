"""What a link loses on average: distance, blockage and shadowing, by 3GPP TR 37.885.

Every draw belongs to a pair of vehicles, so a link is the same in both directions.
"""

import numpy as np

from lsbp_ros.common import Bools, Floats, Ints, mix
from lsbp_ros.radio._settings import ChannelSettings
from lsbp_ros.radio.sidelink._draws import draw, even, from_db, normal

SIGHTS = ("clear", "behind_vehicle", "behind_building")
CLEAR, BEHIND_VEHICLE, BEHIND_BUILDING = range(3)

_NEAREST_M = 3.0  # traces put vehicles on top of each other
_CAR_M, _LORRY_M = 1.6, 3.0
_SHADOW_DB = np.array((3.0, 3.0, 4.0))  # by sight
_SHADOW_M = np.array((10.0, 13.0, 13.0))
_WINNER_SHADOW_M = np.full(3, 25.0)  # TR 36.885's freeway
_KNOT_SPACING = 1.12  # correlation distances; shadowing is then 1/e alike at one of them
# TR 38.901, table 7.6.1-1, from 52 GHz in steps of 1 GHz
_OXYGEN_DB_PER_KM = (0, 1, 2.2, 4, 6.6, 9.7, 12.6, 14.6, 15, 14.6, 14.3, 10.5, 6.8, 3.9, 1.9, 1, 0)


class PathLoss:
    def __init__(self, settings: ChannelSettings) -> None:
        self._settings, self._ghz = settings, settings.carrier_hz / 1e9
        self._oxygen_db_per_m = np.interp(self._ghz, range(52, 69), _OXYGEN_DB_PER_KM) / 1000

    def of_links(self, pair: Ints, distance: Floats, walled: Bools) -> tuple[Ints, Floats]:
        """Each link's sight, and its loss in dB."""
        bits = draw(pair, "blockage", self._settings.seed)
        # A pair keeps its draw, so it comes into sight once as it closes, and does not flicker.
        blocked = even(bits, 0) > self.chance_of_clear(distance)
        sight = np.where(walled, BEHIND_BUILDING, blocked)
        loss_db = self.median_db(distance, walled) + self._shadowing_db(pair, distance, sight)
        behind = (sight == BEHIND_VEHICLE).nonzero()[0]
        loss_db[behind] += self._blockage_db(bits[behind], distance[behind])
        return sight, loss_db

    def mean_gain(self, distance: Floats, walled: bool) -> Floats:
        """The power gain at each distance, averaged over many pairs."""
        pairs = mix(np.arange(512, dtype=np.uint64))
        pair, each = np.tile(pairs, len(distance)), distance.repeat(len(pairs))
        _, loss_db = self.of_links(pair, each, np.full(len(pair), walled))
        return np.asarray(from_db(-loss_db).reshape(len(distance), -1).mean(axis=1))

    def chance_of_clear(self, distance: Floats) -> Floats:
        """That no vehicle is in the way. Values beyond 0 and 1 stand for those."""
        if self._settings.channel == "3gpp-urban":
            return np.asarray(1.05 * np.exp(-0.0114 * distance))
        if self._settings.channel == "winner-highway":
            return np.ones_like(distance)
        near = (2.1013e-6 * distance - 0.002) * distance + 1.0193
        return np.where(distance <= 475, near, 0.54 - 0.001 * (distance - 475))

    def median_db(self, distance: Floats, walled: Bools) -> Floats:
        log_d, log_f = np.log10(np.maximum(distance, _NEAREST_M)), np.log10(self._ghz)
        if self._settings.channel == "3gpp-urban":
            in_street = 38.77 + 18.2 * log_f + 16.7 * log_d
            loss_db = np.where(walled, 36.85 + 18.9 * log_f + 30 * log_d, in_street)
        else:
            loss_db = 32.4 + 20 * log_f + 20 * log_d
        if self._settings.channel == "winner-highway":
            # WINNER+ B1 in line of sight, and never less than free space
            height = self._settings.antenna_height
            near = 27 + 20 * log_f + 22.7 * log_d
            far = 7.56 - 34.6 * np.log10(height) + 2.7 * log_f + 40 * log_d
            breakpoint_m = 4 * height**2 * self._settings.hz_per_mps
            loss_db = np.maximum(loss_db, np.where(distance < breakpoint_m, near, far))
        return np.asarray(loss_db + self._oxygen_db_per_m * distance)

    def _blockage_db(self, bits: Ints, distance: Floats) -> Floats:
        height = self._settings.antenna_height
        blocker = np.where(even(bits, 1) < self._settings.lorry_share, _LORRY_M, _CAR_M)
        scatter = normal(bits, 2)
        loss_db = np.where(blocker > height, 9 + 4.5 * scatter, 5 + 4 * scatter)
        loss_db += np.maximum(15 * np.log10(distance) - 41, 0)
        return np.asarray(np.maximum(loss_db, 0) * (blocker >= height))

    def _shadowing_db(self, pair: Ints, distance: Floats, sight: Ints) -> Floats:
        """A smooth random function of the pair's distance, so it needs no memory."""
        alike_m = _WINNER_SHADOW_M if self._settings.channel == "winner-highway" else _SHADOW_M
        along = distance / (_KNOT_SPACING * alike_m)[sight]
        bits = draw(pair, "shadowing", self._settings.seed)
        along += even(bits, 0)
        knot = along.astype(np.uint64)
        past = along - knot
        before, after = (normal(mix(bits, at), 0) for at in (knot, knot + np.uint64(1)))
        blend = ((1 - past) * before + past * after) / np.sqrt((1 - past) ** 2 + past**2)
        return np.asarray(_SHADOW_DB[sight] * blend)
