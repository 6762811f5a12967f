"""Keep track of who is on the road, and give each vehicle what stays fixed for its visit."""

import numpy as np

from lsbp_ros.common import Floats, Ints, hash_text, mix, top_half
from lsbp_ros.errors import InputError
from lsbp_ros.estimation import LinkModel
from lsbp_ros.radio import Scene, pairs_in_range
from lsbp_ros.simulation._settings import Settings
from lsbp_ros.traffic import Snapshot


class Roster:
    """Turns snapshots into scenes. Every process that is fed the same gets the same."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._reference = None if settings.reference == "auto" else settings.reference
        self._given_ids: tuple[str, ...] | None = None
        self._hashes: Ints = np.zeros(0, np.uint64)
        self._joined: Ints = np.zeros(0, np.int64)
        self._last_locked: Floats = np.zeros(0)  # the round
        self._round = -1

    def advance(self, snapshot: Snapshot) -> Scene:
        self._round += 1
        changed = snapshot.ids != self._given_ids
        previous = self._enrol(snapshot) if changed else np.arange(len(self._hashes))
        self._given_ids = snapshot.ids  # the very same strings compare faster than equal ones
        position = snapshot.position.take(self._order, axis=0)
        return Scene(
            time=snapshot.time,
            ids=self._ids,
            hashes=self._hashes,
            previous=previous,
            changed=changed,
            sessions=self._sessions,
            phase=self._phase,
            antennas=self._antennas,
            reference=self._is_reference,
            equipped=self._equipped,
            age=self._round - self._joined,
            unlocked_for=self._unlocked_for(position),
            position=position,
            velocity=snapshot.velocity.take(self._order, axis=0),
            yaw=snapshot.yaw[self._order],
        )

    def _enrol(self, snapshot: Snapshot) -> Ints:
        settings = self._settings
        if len(set(snapshot.ids)) < len(snapshot.ids):
            raise InputError(f"two vehicles share an id at {snapshot.time:g} s")
        if self._reference is None and snapshot.ids:
            self._reference = _pick_reference(snapshot, settings)
        if self._given_ids is None and self._reference and self._reference not in snapshot.ids:
            raise InputError(f"reference {self._reference!r} is not on the road at the start")
        hashes = np.array([hash_text(name) for name in snapshot.ids], np.uint64)
        self._order = hashes.argsort()
        hashes = hashes[self._order]
        previous = np.where(np.isin(hashes, self._hashes), self._hashes.searchsorted(hashes), -1)
        self._joined = np.append(self._joined, self._round)[previous]
        self._hashes = hashes
        self._ids = tuple(snapshot.ids[row] for row in self._order.tolist())
        self._is_reference = np.array([name == self._reference for name in self._ids], bool)
        visit = mix(hashes, hash_text(f"session {settings.seed}"))
        self._sessions = top_half(mix(visit, self._joined.astype(np.uint64)))
        self._phase = self._lots("phase") % settings.phases
        fewer = self._lots("antennas") % settings.antennas * settings.mixed_antennas
        self._antennas = settings.antennas - fewer
        self._equipped = self._lots("equipped") < settings.equipped * 2**32
        self._has_gnss = self._lots("gnss") < settings.gnss_share * 2**32
        # One that first appears with no sky above it has only just lost the lock.
        last_locked = np.append(self._last_locked, self._round - 1)[previous]
        self._last_locked = np.where(self._has_gnss, last_locked, -np.inf)
        return previous

    def _unlocked_for(self, position: Floats) -> Floats:
        locked = self._has_gnss
        if corners := self._settings.no_gnss_corners():
            locked = locked & ((position < corners[0]) | (position > corners[1])).any(axis=1)
        self._last_locked[locked] = self._round
        seconds: Floats = (self._round - self._last_locked) / self._settings.rate
        return seconds

    def _lots(self, purpose: str) -> Ints:
        return top_half(mix(self._hashes, hash_text(f"{purpose} {self._settings.seed}")))


def _pick_reference(snapshot: Snapshot, settings: Settings) -> str:
    """The first vehicle, in the trace's order, of the largest connected part."""
    first, second = pairs_in_range(snapshot.position, settings.range, settings.max_links)
    parts = LinkModel(len(snapshot.ids), first, second, np.ones(len(first))).components()
    return snapshot.ids[int(np.argmax(parts == np.bincount(parts).argmax()))]
