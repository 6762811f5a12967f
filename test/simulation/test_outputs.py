"""What a run returns and writes."""

import csv
import json

import numpy as np
import pytest
from command import SHARED, judge, needs_shared
from synthetic_traffic import record, rms, snapshot, town, two_way_road

from lsbp_ros.simulation import Settings, simulate


def rows_of(folder):
    with (folder / "offsets.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_seed_fixes_every_byte(tmp_path):
    def written(name, seed):
        simulate(two_way_road(3), Settings(seed=seed, delay=0.1), out=tmp_path / name)
        return (tmp_path / name / "offsets.csv").read_bytes()

    assert written("first", 7) == written("again", 7) != written("other", 8)


def test_offsets_are_those_in_force_before_each_rounds_measurements(tmp_path):
    summary = simulate(town(0.3, vehicles=5), Settings(antennas=3), out=tmp_path)
    rows = rows_of(tmp_path)
    assert list(rows[0]) == ["time", "vehicle", "antenna", "tx_hz", "rx_hz", "oscillator_hz"]
    assert len({(row["time"], row["vehicle"], row["antenna"]) for row in rows}) == len(rows) == 45
    assert {row["time"] for row in rows if float(row["tx_hz"])} == {"0.1", "0.2"}
    assert json.loads((tmp_path / "summary.json").read_text()) == summary


def test_ids_that_a_spreadsheet_would_run_get_an_apostrophe(tmp_path):
    written = {"=1+1": "'=1+1", "@a": "'@a", "'x": "''x", "-5": "-5", 'a,"b"\n': 'a,"b"\n'}
    simulate([snapshot(0, np.arange(10), (1, 0), ids=written)], out=tmp_path)
    assert {row["vehicle"] for row in rows_of(tmp_path)} == set(written.values())


def test_the_summary_pools_the_links_after_the_warm_up():
    summary, rounds = simulate(town(3), Settings(warm_up=2)), record(town(3))[20:]
    for name in ("off", "passive", "speedometer", "compensated", "optimum"):
        left = np.concatenate([view.residuals()[name] for view in rounds])
        leakage = 1 - np.sinc(left / 15e3) ** 2
        sinr_db = 10 * np.log10(100 * (1 - leakage) / (1 + 100 * leakage))
        assert summary["residual_rms_hz"][name] == pytest.approx(rms(left), abs=0.001)
        p95 = np.percentile(np.abs(left), 95)
        assert summary["residual_p95_hz"][name] == pytest.approx(p95, rel=0.01)
        assert summary["sinr_db"][name] == pytest.approx(sinr_db.mean(), abs=0.001)


def test_a_large_fleet_is_scored_on_a_sample_and_says_so():
    summary = simulate(town(0.6, vehicles=2000), Settings(warm_up=0))
    assert (summary["sampled"], summary["rounds"], summary["scored_rounds"]) == (True, 6, 2)


def test_measurements_from_the_baseband_do_as_well_as_gaussian_ones():
    radio = {"channel": "fading", "waveform": "802.11p", "warm_up": 3, "oscillator_ppm": 0}
    gaussian, baseband = (
        simulate(town(5), Settings(measurement=kind, **radio))["residual_rms_hz"]["compensated"]
        for kind in ("gaussian", "baseband")
    )
    assert baseband != gaussian
    assert baseband == pytest.approx(gaussian, rel=0.05)


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(("antennas", "ppm"), [(1, 0), (2, 0.1), (2, 20)])
@pytest.mark.parametrize("road", ["grid", "motorway"])
def test_the_independent_judge_agrees_and_finds_it_near_the_optimum(tmp_path, road, antennas, ppm):
    trace = SHARED / "traces" / f"{road}.xml.gz"
    settings = Settings(antennas=antennas, oscillator_ppm=ppm, duration=8)
    verdict = judge(trace, tmp_path, simulate(trace, settings, out=tmp_path))
    assert verdict["compensated"] <= {0: 1.05, 0.1: 1.1, 20: 1.25}[ppm] * verdict["optimum"]
