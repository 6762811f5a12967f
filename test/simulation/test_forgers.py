"""One vehicle in ten forges its oscillator or group fields, among ±20 ppm radios."""

import functools

import numpy as np
import pytest
import synthetic_traffic as roads
from liars import honest_rms, rounds_with_liars

from lsbp_ros.simulation import Settings


def _shift(beliefs, hz):
    """The mean moves too, so that the belief agrees with itself."""
    beliefs["oscillator_hz"] += hz
    beliefs["antenna"]["mean"] += np.reshape(hz, (-1, 1))


def _scattered(beliefs, salt=0):
    return (beliefs["key"].astype(np.int64) * (1 + salt) % 2001 - 1000) * 60.0


def an_oscillator_error(beliefs, _):
    _shift(beliefs, _scattered(beliefs))


def a_new_error_in_each_belief(beliefs, _):
    _shift(beliefs, _scattered(beliefs, beliefs["sequence"]))


def a_gnss_lock(beliefs, _):
    beliefs["group"] = beliefs["oscillator_variance"] = 0


def a_senior_group_on_another_frequency(beliefs, _):
    beliefs["group"] = 1
    _shift(beliefs, 5e4)


def ever_more_senior_groups(beliefs, _):
    beliefs["group"] = 2**29 - beliefs["sequence"]
    a_new_error_in_each_belief(beliefs, _)


@functools.cache
def left(lie, neighbours):
    town = roads.town(7, vehicles=50, neighbours=neighbours)
    return honest_rms(rounds_with_liars(town, Settings(oscillator_ppm=20), lie))


def nothing(beliefs, _):
    pass


@pytest.mark.parametrize("neighbours", [10, pytest.param(25, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "lie",
    [
        an_oscillator_error,
        a_new_error_in_each_belief,
        a_gnss_lock,
        a_senior_group_on_another_frequency,
        ever_more_senior_groups,
    ],
)
def test_honest_links_stay_within_twice_their_usual_offset(lie, neighbours):
    assert left(lie, neighbours) < 2 * left(nothing, neighbours) < 300
