"""Made-up traffic of any size, with about 30 neighbours for each vehicle."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from lsbp_ros.simulation import Settings
from lsbp_ros.traffic import Snapshot

NEIGHBOURS = 30
DEFAULTS = Settings()


def town(vehicles: int, seconds: int) -> Iterator[Snapshot]:
    """Vehicles in a square, each driving round a block of its own, in SUMO's usual steps of 1 s."""
    rng = np.random.default_rng(0)
    centre = rng.uniform(0, _side(vehicles), (vehicles, 2))
    start, radius = rng.uniform(-np.pi, np.pi, vehicles), rng.uniform(50, 150, vehicles)
    speed = rng.uniform(5, 25, vehicles)
    ids = tuple(f"car{number}" for number in range(vehicles))
    for now in range(seconds + 1):
        yaw = start + speed / radius * now
        forward = np.c_[np.cos(yaw), np.sin(yaw)]
        position = centre + radius[:, None] * forward[:, ::-1] * (1, -1)
        yield Snapshot(now, ids, position, speed[:, None] * forward, yaw)


def write_town(folder: Path, vehicles: int, seconds: int) -> Path:
    """Write it as an FCD export."""
    path = folder / "town.xml"
    with path.open("w") as file:
        file.write("<fcd-export>\n")
        for step in town(vehicles, seconds):
            angle, speed = (90 - np.degrees(step.yaw)) % 360, np.hypot(*step.velocity.T)
            file.write(f'<timestep time="{step.time:.2f}">\n')
            file.writelines(
                f'<vehicle id="{name}" x="{x:.2f}" y="{y:.2f}" angle="{a:.2f}" speed="{v:.2f}"/>\n'
                for name, (x, y), a, v in zip(step.ids, step.position, angle, speed, strict=True)
            )
            file.write("</timestep>\n")
        file.write("</fcd-export>\n")
    return path


def _side(vehicles: int) -> float:
    """Vehicles near an edge have fewer neighbours, so a small town must be denser."""
    reach = np.linspace(0.001, 1, 10_000)  # the range, over the side
    in_range = math.pi * reach**2 - 8 / 3 * reach**3 + reach**4 / 2
    return DEFAULTS.range / float(np.interp(NEIGHBOURS / max(vehicles - 1, 1), in_range, reach))
