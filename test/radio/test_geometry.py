"""Who is in range of whom, and how many links are too many."""

import numpy as np
import pytest
from scipy.spatial import cKDTree
from synthetic_traffic import snapshot

from lsbp_ros.cli import main
from lsbp_ros.errors import InputError
from lsbp_ros.radio import Geometry, pairs_in_range
from lsbp_ros.simulation import Roster, Settings, simulate

RNG = np.random.default_rng(0)
LATTICE = np.mgrid[-6:7, -6:7].reshape(2, -1).T
MAPS = {
    "nobody": np.zeros((0, 2)),
    "a town round the origin": RNG.uniform(-4000, 4000, (600, 2)),
    "a town in UTM": RNG.uniform(0, 5000, (300, 2)) + np.array((4e5, 5.8e6)),
    "a jam": RNG.uniform(0, 900, (500, 2)),
    "a road north": np.c_[np.zeros(200), RNG.uniform(0, 9000, 200)],
    "exactly a range apart": 800.0 * LATTICE,
    "whole metres": 160 * LATTICE,
    "one spot": np.ones((5, 2)),
    "strays": np.r_[RNG.uniform(0, 2000, (50, 2)), [(1e15, 0), (1e15, 9), (2e15, 0), (0, -1e99)]],
    "the most neighbours that are sorted by counting": RNG.uniform(0, 500, (129, 2)),
    "one more": RNG.uniform(0, 500, (130, 2)),
}


@pytest.mark.parametrize("name", MAPS)
def test_it_finds_the_pairs_that_a_tree_finds_and_in_order(name):
    found = list(zip(*pairs_in_range(MAPS[name], 800.0), strict=True))
    assert found == sorted(cKDTree(MAPS[name]).query_pairs(800.0))


def test_each_phase_has_the_links_into_its_served_receivers():
    settings = Settings()
    scene = Roster(settings).advance(snapshot(0, MAPS["a town round the origin"], (1, 0)))
    served = np.arange(len(scene.ids)) % 3 == 0
    geometry = Geometry(scene, settings, served)
    every = geometry.links()
    assert len(every.sender) == len(geometry)
    by_phase = map(np.concatenate, zip(*map(geometry.links_into, range(8)), strict=True))
    np.testing.assert_array_equal(list(by_phase), every.take(served[every.receiver]))


@pytest.mark.parametrize("position", [np.nan, np.inf])
def test_a_position_that_is_no_number_is_refused(position):
    with pytest.raises(InputError, match="position is not a finite number"):
        simulate([snapshot(0, [(0, 0), (position, 0)], (0, 0))])


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_a_city_in_degrees_is_refused_with_the_likely_cause(preset):
    city = snapshot(0, RNG.uniform(0, 0.2, (20_000, 2)) + np.array((13.3, 52.4)), (0, 0))
    with pytest.raises(InputError, match=r"20,000 vehicles are in 0\.2 m by 0\.2 m.*degrees"):
        simulate([city], Settings.preset(preset))


def test_the_limit_counts_each_direction_and_can_be_reached():
    three = [snapshot(0, [(0, 0), (9, 0), (0, 9)], (0, 0))]
    assert simulate(three, Settings(max_links=6))["scored_links"] == 6
    with pytest.raises(InputError, match="more than 5 links"):
        simulate(three, Settings(max_links=5))


@pytest.mark.parametrize("flags", [[], ["--freeze"]])
def test_the_command_refuses_in_one_line(flags, capsys):
    assert main(["simulate", "--max-links=10", *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("lsbp: more than 10 links at once")
