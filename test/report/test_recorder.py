import dataclasses
import subprocess
import sys
import tracemalloc
from collections import defaultdict

import numpy as np
import pytest
from report.pages import embedded, repeated, run, write_report
from synthetic_traffic import convoy, passing_pair, rms, town, two_way_road

from lsbp_ros.report._recorder import Recorder
from lsbp_ros.report._samples import MOST_PAIRS
from lsbp_ros.report._thinning import ThinnedSeries


@pytest.mark.parametrize("length", [1, 8, 9, 16, 17, 1000])
@pytest.mark.parametrize("limits", [(8, 10**6), (10**6, 32)], ids=["by count", "by size"])
def test_a_series_stays_evenly_spaced_and_at_least_half_full(length, limits):
    series = ThinnedSeries(*limits)
    for number in range(length):
        kept = series.offer(lambda number=number: f"{number:04}")
        assert kept == (int(series.entries[-1]) == number)
    assert list(map(int, series.entries)) == list(range(0, length, series.stride))
    assert min(length, 4) <= len(series.entries) <= 8


def worse_directions(round_, approach):
    worse, ids = defaultdict(float), round_.scene.ids
    for i, j, hz in zip(*round_.links[:2], round_.residuals[approach], strict=True):
        pair = frozenset((ids[i], ids[j]))
        worse[pair] = max(worse[pair], abs(hz))
    return worse


def drawn_links(frame, approach):
    links = zip(*frame["ends"], frame["offsets"][approach], strict=True)
    return {frozenset((frame["ids"][i], frame["ids"][j])): hz for i, j, hz in links}


def test_a_small_run_is_kept_whole(tmp_path):
    rounds, summary = run(two_way_road(3))
    path = write_report(tmp_path, rounds, summary)
    page = embedded(path)
    assert "Thinned in time" not in path.read_text(encoding="utf-8")
    for round_, frame, point in zip(rounds, page["frames"], page["points"], strict=True):
        assert frame["time"] == point["time"] == round_.scene.time
        assert tuple(frame["ids"]) == round_.scene.ids
        assert np.c_[frame["x"], frame["y"]] == pytest.approx(round_.scene.position, abs=0.051)
        expected = {name: rms(left) for name, left in round_.residuals.items()}
        assert point["rms"] == pytest.approx(expected, abs=0.006)
        for approach in ("off", "compensated"):
            expected = worse_directions(round_, approach)
            assert drawn_links(frame, approach) == pytest.approx(expected, abs=0.5)


def test_a_large_fleet_is_drawn_from_a_fair_sample(tmp_path):
    rounds, summary = run(town(0.1, vehicles=4000, neighbours=4))
    (frame,) = embedded(write_report(tmp_path, rounds, summary))["frames"]
    drawn, every = drawn_links(frame, "off"), worse_directions(rounds[0], "off")
    assert len(drawn) == MOST_PAIRS < len(every) == frame["allPairs"]
    assert len(frame["ids"]) < frame["allVehicles"] == 4000
    assert drawn == pytest.approx({pair: every[pair] for pair in drawn}, abs=0.5)
    assert rms(list(drawn.values())) == pytest.approx(rms(list(every.values())), rel=0.06)


def test_the_page_stays_under_10_mb_with_the_longest_ids(tmp_path):
    (step,) = town(0.1, vehicles=4000, neighbours=4)
    step = dataclasses.replace(step, ids=tuple("🚗" * 200 + name for name in step.ids))
    rounds, summary = run([step])
    path = write_report(tmp_path, repeated(rounds[0], 300), summary)
    frames = embedded(path)["frames"]
    assert path.stat().st_size < 10_000_000
    assert (frames[0]["time"], frames[-1]["time"]) == (0.0, 29.9)
    assert f"Thinned in time: of 300 rounds, the map has {len(frames)} " in path.read_text("utf-8")


def test_memory_stops_growing():
    rounds, _ = run(passing_pair(0.1))
    recorder, held = Recorder(), []
    tracemalloc.start()
    try:
        for round_ in repeated(rounds[0], 8000):
            recorder.observe(round_)
            if round_.index in (1999, 7999):
                held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert held[1] < 1.2 * held[0]


def test_a_large_run_solves_only_its_first_round_for_the_page(tmp_path):
    rounds, summary = run(convoy(1.2, vehicles=210, gap=3.0), warm_up=0.1)

    def solved():
        return [round_.index for round_ in rounds if "residuals" in vars(round_)]

    for_the_summary = solved()
    assert for_the_summary == [1, 5, 9]
    write_report(tmp_path, rounds, summary)
    assert solved() == [0, *for_the_summary]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"status": "interrupted"}, "The run was interrupted"),
        ({"status": "failed", "failure": "<b> broke"}, "The run failed: &lt;b&gt; broke"),
        ({"trace": "caf\udce9.xml"}, "caf?.xml"),
    ],
)
def test_the_page_says_how_the_run_went(tmp_path, change, words):
    rounds, summary = run(passing_pair(0.2))
    assert words in write_report(tmp_path, rounds, summary | change).read_text(encoding="utf-8")


def test_recording_does_not_load_matplotlib():
    script = "import sys, lsbp_ros.report._recorder; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
