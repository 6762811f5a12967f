"""How `lsbp simulate` scales, at about 30 neighbours per vehicle and the default settings."""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from measuring import run_lsbp
from town import DEFAULTS, town, write_town

from lsbp_ros.estimation._central import LinkModel
from lsbp_ros.radio._scene import pairs_in_range


def measure(quick: bool = False) -> dict[str, float]:
    """Times are of whole runs, with reading the trace and scoring, but with no files to write.

    `central_solve_ms` is one sparse factorisation and solve of the same links, with one
    unknown per vehicle. The ratios compare runs on one core. `quick` divides the fleets by five.
    """
    vehicles, seconds = (2000, 5) if quick else (10_000, 30)
    best = _simulate(vehicles, seconds, one_core=False)
    # The short run is soon over, so a change in the machine's pace would pass for one in scaling.
    short = [_simulate(vehicles // 10, seconds) for _ in range(2)]
    large = _simulate(vehicles, seconds)
    short += [_simulate(vehicles // 10, seconds) for _ in range(2)]
    long = _simulate(vehicles // 10, seconds * 10)
    short += [_simulate(vehicles // 10, seconds) for _ in range(2)]
    small = {key: np.median([run[key] for run in short]) for key in ("real_time_factor", "peak_mb")}
    first, second = pairs_in_range(next(town(vehicles, 1)).position, DEFAULTS.range)
    began = time.perf_counter()
    LinkModel(vehicles, first, second, np.ones(len(first))).solve(np.ones(len(first)), 0)
    return {
        "central_solve_ms": 1e3 * (time.perf_counter() - began),
        "vehicles": vehicles,
        "neighbours": 2 * len(first) / vehicles,
        "round_ms": 1e3 / DEFAULTS.rate / best["real_time_factor"],
        "real_time_factor": best["real_time_factor"],
        "real_time_factor_one_core": large["real_time_factor"],
        "peak_mb": best["peak_mb"],
        "scored_rounds": best["scored_rounds"],
        "time_ratio_10x_vehicles": small["real_time_factor"] / large["real_time_factor"],
        "time_ratio_10x_duration": 10 * small["real_time_factor"] / long["real_time_factor"],
        "memory_ratio_10x_duration": long["peak_mb"] / small["peak_mb"],
    }


def _simulate(vehicles: int, seconds: int, one_core: bool = True) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        return run_lsbp("simulate", write_town(Path(folder), vehicles, seconds), one_core=one_core)
