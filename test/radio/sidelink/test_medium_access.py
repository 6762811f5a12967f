"""Scheduling, half duplex, collisions and congestion control."""

import numpy as np
import pytest
from sidelink_bench import fates, motorway, rounds
from synthetic_traffic import along_road, drive


def parked(vehicles, seconds, rate=10, **changes):
    traffic = drive(along_road(np.arange(vehicles) * 2.0), np.zeros((vehicles, 2)), seconds, rate)
    return list(rounds(traffic, medium_access=True, rate=rate, **changes))


def lifetimes(played):
    """The rounds for which each vehicle kept each resource, but for its first and its last."""
    resource = np.array(
        [100 * packets.schedule.slot + packets.schedule.start for packets in played]
    )
    return np.concatenate([np.diff(np.diff(own).nonzero()[0]) for own in resource.T])


def test_a_reservation_lasts_5_to_15_packets_unless_it_is_kept():
    held = lifetimes(parked(40, 8))
    assert (held.min(), held.max()) == (5, 15)
    assert lifetimes(parked(40, 12, keep_probability=0.5)).mean() > 1.5 * held.mean()


@pytest.mark.parametrize("waveform", ["lte-v2x", "nr-v2x-15"])
def test_sensing_avoids_most_collisions(waveform):
    played = parked(60, 6, waveform=waveform, subchannels=3)

    def sharing(packets):
        return np.mean(np.bincount(packets.schedule.slot)[packets.schedule.slot] > 1)

    assert sharing(played[0]) > 0.3  # nobody has heard anyone yet
    assert np.mean([sharing(packets) for packets in played[30:]]) < 0.25


def test_a_sender_hears_nothing_in_its_own_slot():
    packets = parked(100, 0.1)[0]
    slot, links = packets.schedule.slot, packets.links
    together = slot[links.receiver] == slot[links.sender]
    assert together.any()
    assert np.array_equal(fates(packets) == "half_duplex", together)


def test_interference_is_the_sum_over_the_other_senders_of_the_slot():
    packets = parked(150, 0.1, antennas=2)[0]
    links, paths, (slot, start, *_) = packets.links, packets.paths, packets.schedule
    power = np.zeros((150, 150, 2))
    power[links.receiver, links.sender] = paths.power_by_antenna * paths.fade[:, None]
    others = (slot == slot[links.sender, None]) & (np.arange(150) != links.sender[:, None])
    arriving = power[links.receiver, :, paths.antenna] * others
    apart = np.abs(start - start[links.sender, None])
    found, shares = packets._interference, packets.equipment.coupling
    leaks = np.bincount(found.victim, found.leak, len(links.sender))
    for total, share in zip((found.collision, found.emission, leaks), shares, strict=True):
        assert total.any()
        np.testing.assert_allclose(total, (arriving * share[apart]).sum(axis=1), rtol=1e-9)


def test_senders_out_of_range_still_interfere():
    def lost(reach):
        packets = next(rounds(motorway(200, 0.1), medium_access=True, range=reach))
        return np.mean(fates(packets)[packets.links.distance < 400] != "delivered")

    assert lost(400) == pytest.approx(lost(2000), abs=0.02)


def test_a_cleaner_sender_costs_its_neighbours_less():
    def lost(level_db):
        packets = next(rounds(motorway(200, 0.1, 800), medium_access=True, emission_db=level_db))
        return np.mean(fates(packets) == "emission")

    assert lost(-20) > 2 * lost(-35) > 0 == lost(-200)


def test_congestion_control_keeps_to_the_occupancy_limit():
    def sent(vehicles, **changes):
        played = parked(vehicles, 4, subchannels=3, **changes)[20:]
        dropped = np.mean([np.mean(fates(packets) == "congestion") for packets in played])
        share = np.mean([packets.schedule.sending for packets in played])
        assert dropped == pytest.approx(1 - share)
        return share

    # Each packet takes 0.01 of the band, and a busy band allows 0.006 or 0.003.
    assert sent(40) == sent(160, congestion_control=False) == 1
    assert 0.3 < sent(160) < 0.75
