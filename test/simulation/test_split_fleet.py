"""A large fleet is played by two processes. These tests lower what counts as large."""

import psutil
import pytest
from synthetic_traffic import town, two_way_road

from lsbp_ros.errors import RunError
from lsbp_ros.simulation import Settings, _split_fleet, simulate


@pytest.fixture
def split_from(monkeypatch):
    monkeypatch.setattr(_split_fleet, "cores", lambda: 2)
    return lambda vehicles: monkeypatch.setattr(_split_fleet, "_SPLIT_FROM", vehicles)


def helpers():
    children = psutil.Process().children()
    return [child for child in children if "_split_fleet" in " ".join(child.cmdline())]


def growing_traffic():
    """Three vehicles at first, and later a road on which they come and go."""
    for index, step in enumerate(two_way_road(6, headway=1.5)):
        rows = slice(3 + 2 * index)
        yield type(step)(
            step.time, step.ids[rows], step.position[rows], step.velocity[rows], step.yaw[rows]
        )


def run(folder, steps, settings):
    processes = []
    summary = simulate(
        steps, settings, out=folder, on_round=lambda _: processes.append(1 + len(helpers()))
    )
    del summary["real_time_factor"]
    return processes, (summary, (folder / "offsets.csv").read_text())


@pytest.mark.parametrize(
    ("vehicles", "changes"),
    [(20, {}), (1, {"delay": 0.15, "antennas": 4}), (20, {"schedule": "lockstep"})],
    ids=["midway", "with delay", "lockstep"],
)
def test_two_processes_give_exactly_what_one_does(tmp_path, split_from, vehicles, changes):
    settings = Settings(oscillator_ppm=20, warm_up=1, **changes)
    one, alone = run(tmp_path, growing_traffic(), settings)
    split_from(vehicles)
    two, together = run(tmp_path, growing_traffic(), settings)
    assert (set(one), two[0], two[-1]) == ({1}, 1 + (vehicles == 1), 2)
    assert together == alone
    assert not helpers()


def test_a_fleet_with_frames_on_their_way_is_not_split(tmp_path, split_from):
    split_from(20)
    assert set(run(tmp_path, growing_traffic(), Settings(delay=0.3))[0]) == {1}


def test_a_second_process_that_dies_is_named_and_the_results_so_far_are_kept(tmp_path, split_from):
    def kill_after_three_rounds(round_):
        if round_.index == 2:
            helpers()[0].kill()

    split_from(1)
    with pytest.raises(RunError, match="played half of the fleet has died"):
        simulate(town(2), out=tmp_path, on_round=kill_after_three_rounds)
    assert '"rounds": 3,' in (tmp_path / "summary.json").read_text()
