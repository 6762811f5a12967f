"""The 3GPP channels against the formulas and tables of TR 37.885."""

import numpy as np
import pytest
from sidelink_bench import pairs, rounds
from synthetic_traffic import snapshot

from lsbp_ros.common import mix
from lsbp_ros.radio import Air, ChannelSettings
from lsbp_ros.radio.sidelink._path_loss import PathLoss
from lsbp_ros.simulation import Roster, Settings

PAIRS = mix(np.arange(40_000, dtype=np.uint64))
WALL = '<poly shape="70,-1e5 80,-1e5 80,1e6 70,1e6"/>'


def losses(distance, walled=False, channel="3gpp-highway", **changes):
    model = PathLoss(ChannelSettings(channel=channel, **changes))
    return model.of_links(PAIRS, np.full(len(PAIRS), float(distance)), np.full(len(PAIRS), walled))


@pytest.mark.parametrize(
    ("changes", "mean_db", "sigma_db"),
    [
        ({}, 87.82, 3),
        ({"channel": "3gpp-urban"}, 86.20, 3),
        ({"channel": "3gpp-urban", "walled": True}, 111.42, 4),
        ({"carrier_hz": 63e9}, 108.39 + 1.05, 3),  # with oxygen
    ],
)
def test_loss_at_100_m(changes, mean_db, sigma_db):
    sight, loss_db = losses(100, **changes)
    assert loss_db[sight != 1].mean() == pytest.approx(mean_db, abs=0.1)
    assert loss_db[sight != 1].std() == pytest.approx(sigma_db, abs=0.1)


@pytest.mark.parametrize(
    ("channel", "distance", "clear"),
    [
        ("3gpp-highway", 5, 1),
        ("3gpp-highway", 200, 0.703),
        ("3gpp-highway", 775, 0.24),
        ("3gpp-urban", 100, 0.336),
    ],
)
def test_share_of_links_that_no_vehicle_blocks(channel, distance, clear):
    assert np.mean(losses(distance, channel=channel)[0] == 0) == pytest.approx(clear, abs=0.01)


@pytest.mark.parametrize(
    ("changes", "distance", "extra_db"),
    [
        ({}, 300, 5.2),  # a little over 5, since no blocker amplifies
        ({"antenna_height": 0.75}, 300, 9),
        ({"lorry_share": 1}, 300, 9),
        ({"antenna_height": 3}, 300, 0),
        ({"antenna_height": 0.75}, 900, 12.3),
    ],
)
def test_blockage_follows_the_heights(changes, distance, extra_db):
    sight, loss_db = losses(distance, **changes)
    assert loss_db[sight == 1].mean() - loss_db[sight == 0].mean() == pytest.approx(
        extra_db, abs=0.2
    )


@pytest.mark.parametrize(
    ("channel", "walled", "moved"),
    [("3gpp-urban", False, 10), ("3gpp-urban", True, 13), ("winner-highway", False, 25)],
)
def test_shadowing_is_correlated_over_the_stated_distance(channel, walled, moved):
    def alike(step):
        (_, here), (sight, there) = (losses(d, walled, channel) for d in (20, 20 + step))
        return np.corrcoef(here[sight != 1], there[sight != 1])[0, 1]

    assert alike(1) > 0.9
    assert alike(moved) == pytest.approx(1 / np.e, abs=0.03)
    assert abs(alike(5 * moved)) < 0.03


# In Hz, summed ray by ray from the same tables by another program: the mean, the spread, the
# spread with moving scatterers, and the mean and spread between two facing panels.
DOPPLER = [
    ("3gpp-highway", 0, 140, -1, (1269, 500, 558, 1497, 213)),
    ("3gpp-highway", 0, 140, 1, (116, 239, 346, 13, 136)),
    ("3gpp-highway", 1, 140, -1, (1036, 575, 678, 1415, 374)),
    ("3gpp-highway", 1, 140, 1, (106, 221, 424, 22, 246)),
    ("3gpp-urban", 0, 60, -1, (502, 279, 305, 639, 104)),
    ("3gpp-urban", 0, 60, 1, (44, 84, 147, 6, 73)),
    ("3gpp-urban", 1, 60, -1, (492, 205, 257, 605, 156)),
    ("3gpp-urban", 1, 60, 1, (62, 108, 190, 14, 122)),
    ("3gpp-urban", 2, 60, -1, (332, 222, 311, 542, 254)),
    ("3gpp-urban", 2, 60, 1, (185, 135, 256, 80, 237)),
]


@pytest.mark.parametrize(("channel", "sight", "km_h", "way", "expected"), DOPPLER)
def test_doppler_mean_and_spread(tmp_path, channel, sight, km_h, way, expected):
    scene = {"channel": channel}
    if sight == 2:
        (tmp_path / "wall.xml").write_text(WALL)
        scene["buildings"] = str(tmp_path / "wall.xml")

    def spectrum(**changes):
        step = pairs(40, 150, km_h / 3.6, way * km_h / 3.6)
        packets = next(rounds([step], **scene, **changes))
        paths, links = packets.paths, packets.links
        link = np.flatnonzero((paths.sight == sight) & (paths.antenna == links.antenna))[0]
        facing = links.sender_antenna[link]
        return abs(paths.doppler_hz[link, facing]), paths.variance[link] ** 0.5

    found = (*spectrum(scatterer_speed=0), spectrum()[1], *spectrum(antennas=2))
    assert found == pytest.approx(expected, rel=0.1, abs=20)


def crowd(turn=0.0):
    rng = np.random.default_rng(1)
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    return snapshot(
        0, rng.uniform(0, 400, (30, 2)) @ rotation, rng.normal(0, 15, (30, 2)) @ rotation
    )


def test_a_link_is_the_same_both_ways():
    packets = next(rounds([crowd()]))
    links, paths = packets.links, packets.paths
    back = packets.find(links._replace(receiver=links.sender, sender=links.receiver))
    assert paths.power[back] == pytest.approx(paths.power, rel=1e-5)
    assert paths.doppler_hz[back] == pytest.approx(paths.doppler_hz, abs=0.01)


def test_turning_the_map_changes_nothing():
    before, after = (next(rounds([crowd(turn)], antennas=3)).paths for turn in (0, 2))
    assert after.power == pytest.approx(before.power, rel=1e-6)
    assert after.doppler_hz == pytest.approx(before.doppler_hz, abs=0.01)


def test_the_antenna_that_faces_away_is_heard_too():
    def rear_share(**changes):
        paths = next(rounds([pairs(20, 8, 30, -30)], antennas=2, **changes)).paths
        return paths.share[:, 1].mean()

    assert 0.01 < rear_share() < 0.05  # the floor of 20 dB, and more by way of the clusters
    assert rear_share(front_to_back_db=0) == pytest.approx(0.5)


def test_a_measured_offset_fades_about_the_mean_of_the_spectrum():
    settings = Settings(channel="3gpp-highway", antennas=1, oscillator_ppm=0, schedule="lockstep")
    air, everyone = Air(settings, np.uint8), np.arange(1000)
    air.begin_round(Roster(settings).advance(pairs(500, 8, 140 / 3.6, -140 / 3.6)), 0.1)
    air.transmit(everyone, 0.1, everyone, np.zeros((1000, 1)), np.zeros(1000, np.uint8))
    frames, _ = air.receive(0, 0.1)
    assert len(frames.offset_hz) == 1000
    assert frames.offset_hz.mean() == pytest.approx(1269, abs=30)
    assert 558 / 3 < frames.offset_hz.std() < 558 / 1.5
    assert frames.variance.max() < 100**2  # the receiver is not told the channel's spread
