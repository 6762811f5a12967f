"""The default estimator on hard roads and bad channels."""

import numpy as np
import pytest
import synthetic_traffic as roads
from liars import honest_rms, rounds_with_liars
from synthetic_traffic import record, residual_rms, rms

from lsbp_ros.simulation import Settings
from lsbp_ros.simulation._simulator import new_fleet, play

CASES = {
    "convoy": (roads.convoy, {}),
    "jam": (roads.jam, {}),
    "two vehicles": (roads.passing_pair, {}),
    "line": (roads.line, {}),
    "split and merge": (lambda seconds: roads.split_and_merge(2, (seconds - 2) / 2), {}),
    "pdr 0.3": (roads.town, {"pdr": 0.3}),
    "300 ms of delay": (roads.town, {"delay": 0.3}),
    "300 Hz of noise": (roads.town, {"noise_hz": 300}),
    "noisy convoy": (roads.convoy, {"noise_hz": 300}),
    "no speedometer": (roads.town, {"speedometer": False}),
}


@pytest.mark.parametrize(
    ("antennas", "ppm"),
    [(2, 0.1), *(pytest.param(*x, marks=pytest.mark.slow) for x in ((1, 0), (8, 0), (2, 20)))],
)
@pytest.mark.parametrize("case", CASES)
def test_it_is_never_worse_than_off_or_than_the_noise(case, antennas, ppm):
    road, channel = CASES[case]
    left = residual_rms(road(10), antennas=antennas, oscillator_ppm=ppm, **channel)
    noise_hz = channel.get("noise_hz", 30)
    assert left["compensated"] <= max(left["off"], noise_hz)


def test_a_lone_vehicle_stays_bounded():
    rounds = record(roads.convoy(120, vehicles=1), oscillator_ppm=20)
    assert max(np.abs([view.tx_hz, view.rx_hz]).max() for view in rounds) < 30 * 19.7


def test_the_default_step_does_not_ring_in_lockstep_where_a_full_step_does():
    def reversals(**changes):
        clean = {"pdr": 1, "noise_hz": 0, "oscillator_ppm": 0, "antennas": 1}
        rounds = record([next(roads.passing_pair(9))] * 40, schedule="lockstep", **clean, **changes)
        steps = np.diff([view.rx_hz.sum() for view in rounds])
        return np.count_nonzero(np.diff(np.sign(steps[np.abs(steps) > 0.1])))

    assert reversals() == 0
    assert reversals(step_size=1) > 0


def test_vehicles_with_different_antenna_counts_work_together():
    mixed = residual_rms(roads.town(7), antennas=16, mixed_antennas=True)
    assert mixed["compensated"] < residual_rms(roads.town(7), antennas=2)["optimum"]


def test_noisy_echoes_on_the_fading_channel_still_bring_oscillators_together():
    left = residual_rms(roads.town(8), channel="fading", waveform="802.11p", trials=3)
    assert left["compensated"] < 0.4 * left["off"]


def test_two_fleets_that_meet_settle_on_one_frequency_within_two_seconds():
    rounds = record(roads.split_and_merge(5, together=0), oscillator_ppm=20)
    apart = rounds[-1].oscillator_hz + rounds[-1].tx_hz.mean(axis=1)
    assert np.ptp(apart) > 5000, "each has a frequency of its own"
    steps = [*roads.split_and_merge(5, together=0), *roads.split_and_merge(0, together=1.5)]
    rounds = record(steps, oscillator_ppm=20)
    assert max(rms(view.residuals()["compensated"]) for view in rounds[70:]) < 100


def by_50_khz_at_zero_variance(beliefs, _):
    beliefs["antenna"]["mean"] += 5e4
    beliefs["antenna"]["variance"] = 0


def about_its_oscillator_too(beliefs, tx_hz):
    by_50_khz_at_zero_variance(beliefs, tx_hz)
    beliefs["oscillator_hz"] += 5e4
    beliefs["oscillator_variance"] = 0


def by_a_possible_doppler_shift(beliefs, _):
    beliefs["antenna"]["mean"] += 1500
    beliefs["antenna"]["variance"] = 0


def in_its_echoes(beliefs, _):
    beliefs["echo_hz"] += 600
    beliefs["echo_variance"] = 0


def through_a_runaway_oscillator(beliefs, tx_hz):
    tx_hz += 300 * beliefs["sequence"][:, None]


@pytest.mark.parametrize("ppm", [0.1, pytest.param(20, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "lie",
    [
        by_50_khz_at_zero_variance,
        about_its_oscillator_too,
        by_a_possible_doppler_shift,
        in_its_echoes,
        through_a_runaway_oscillator,
    ],
)
def test_one_liar_in_ten_costs_the_honest_little(lie, ppm):
    settings = Settings(oscillator_ppm=ppm)
    truthful = honest_rms(play(new_fleet(settings), roads.town(6), settings))
    assert honest_rms(rounds_with_liars(roads.town(6), settings, lie)) < 1.25 * truthful


def test_the_same_lie_does_steer_the_papers_update():
    settings = Settings.preset("paper", freeze=False)
    rounds = rounds_with_liars(roads.town(5), settings, by_50_khz_at_zero_variance)
    assert honest_rms(rounds) > 1000


@pytest.mark.slow
@pytest.mark.timeout(400)
@pytest.mark.parametrize(("road", "ppm"), [(roads.two_way_road, 0.1), (roads.roundabout, 20)])
def test_the_common_frequency_stays_within_the_tolerance_for_an_hour(road, ppm):
    # Lockstep plays a round in one step, and so an hour in a fraction of the time.
    settings = Settings(oscillator_ppm=ppm, schedule="lockstep")
    common, left = [], []
    for round_ in play(new_fleet(settings), road(3600), settings):
        if round_.index % 100 == 99:
            # Doppler cancels in the sum of an antenna's two offsets.
            carrier = round_.oscillator_hz + (round_.tx_hz + round_.rx_hz)[:, 0] / 2
            common.append(np.median(carrier))
            left.append(rms(round_.residuals["compensated"]))
    assert np.abs(common).max() <= 5900 * ppm
    assert rms(left[-60:]) < 1.2 * rms(left[:60])
