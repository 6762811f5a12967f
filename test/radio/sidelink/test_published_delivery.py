"""Delivery against distance, beside the simulation of Gonzalez-Martin et al."""

import csv
import itertools

import numpy as np
import pytest
from command import SHARED, needs_shared
from sidelink_bench import fates, motorway, rounds
from sumo_programs import needs_sumo, run

from lsbp_ros.simulation import Settings, simulate
from lsbp_ros.traffic import TraceOptions, read_trace

GONZALEZ_MARTIN = {
    "channel": "winner-highway",
    "medium_access": True,
    "antennas": 1,
    "oscillator_ppm": 0,
    "tx_power_dbm": 20,
    "antenna_gain_dbi": 0,
    "antenna_height": 1.5,
    "carrier_hz": 5.91e9,
    "subchannels": 4,
    "subchannel_blocks": 12,
    "packet_bytes": 190,
    "code_rate": 0.81,
    "sensitivity_dbm": -90.5,
    "rsrp_threshold_dbm": -111.3,
    "emission_db": -200,
    "congestion_control": False,
    "range": 1000,  # so that the senders that collide have shadowing of their own
    "error_curve": "0,1,2,.9,4,.7,6,.4,8,.13,10,.045,12,.017,14,.007,16,.001,18,0",
}
THEIR_NAMES = {
    "PDR": ["delivered"],
    r"\delta_{HD}": ["half_duplex"],
    r"\delta_{SEN}": ["too_weak"],
    r"\delta_{PRO}": ["propagation"],
    r"\delta_{COL}": ["collision", "emission", "offset"],
}


def sumo_motorway(folder, per_km, seed):
    """Their road: 5 km of four lanes, with SUMO's drivers. It is cut from the middle of 10 km."""
    ways, per_lane = ("ab", "ba"), per_km * 10 // 4
    nodes = '<node id="a" x="0" y="0"/><node id="b" x="10000" y="0"/>'
    edges = "".join(
        f'<edge id="{way}" from="{way[0]}" to="{way[1]}" numLanes="2" width="4" speed="19.44"/>'
        for way in ways
    )
    vehicles = "".join(
        f'<vehicle id="{way}{lane}_{n}" type="car" depart="0" departSpeed="0" departLane="{lane}"'
        f' departPos="{(n + 0.5) * 10_000 / per_lane:.1f}"><route edges="{way}"/></vehicle>'
        for way, lane, n in itertools.product(ways, range(2), range(per_lane))
    )
    (folder / "nodes.xml").write_text(f"<nodes>{nodes}</nodes>")
    (folder / "edges.xml").write_text(f"<edges>{edges}</edges>")
    (folder / "cars.xml").write_text(
        f'<routes><vType id="car" maxSpeed="19.44"/>{vehicles}</routes>'
    )
    run(
        "netconvert",
        folder,
        "-n",
        "nodes.xml",
        "-e",
        "edges.xml",
        "--no-turnarounds",
        "-o",
        "net.xml",
    )
    steps = ["--step-length=0.1", "--end=105", "--device.fcd.begin=90", "--fcd-output=fcd.xml"]
    run(
        "sumo",
        folder,
        "-n",
        "net.xml",
        "-r",
        "cars.xml",
        "--eager-insert",
        f"--seed={seed}",
        *steps,
    )
    return read_trace(folder / "fcd.xml", TraceOptions(start=90, area="2500,-50,7500,50"))


@needs_shared
@needs_sumo
@pytest.mark.long
@pytest.mark.timeout(1800)
@pytest.mark.parametrize("per_km", [100, 200, 300])
def test_delivery_against_distance_is_gonzalez_martins(per_km, tmp_path):
    counts = {name: np.zeros(21) for name in THEIR_NAMES}
    for seed in range(600 // per_km):
        played = rounds(sumo_motorway(tmp_path, per_km, seed), seed=seed, **GONZALEZ_MARTIN)
        for index, packets in enumerate(played):
            if index >= 40 and index % 5 == 0:
                links = packets.links
                central = np.abs(packets.scene.position[links.sender, 0] - 5000) < 1000
                scored = central & (links.distance <= 500)
                band, fate = (
                    np.rint(links.distance[scored] / 25).astype(int),
                    fates(packets)[scored],
                )
                for name, ours in THEIR_NAMES.items():
                    counts[name] += np.bincount(band, np.isin(fate, ours), 21)
    with (SHARED / "reference/curves/gonzalez_martin_pdr.csv").open() as file:
        scenario = [f"{per_km / 1000}", "10", "20", "4"]
        rows = [row for row in csv.reader(file) if row[:4] == scenario]
    gaps = {}
    for name, count in counts.items():
        theirs = [float(row[7]) for row in rows if row[5] == f"{name} Simulation"]
        gaps[name] = float(np.abs(count / sum(counts.values()) - theirs).max())
    print(per_km, {name: round(gap, 4) for name, gap in gaps.items()})
    assert gaps.pop("PDR") <= 0.05
    assert max(gaps.values()) <= 0.03


def test_a_short_run_with_their_settings_is_near_their_curve():
    summary = simulate(
        motorway(100, 5, 3000), Settings(**GONZALEZ_MARTIN | {"range": 650}, warm_up=3)
    )
    curve = summary["packet_reception_by_distance"]
    ours = np.interp((100, 200, 300, 400, 450), curve["distance_m"], curve["reception"]["off"])
    assert ours == pytest.approx((0.980, 0.968, 0.916, 0.715, 0.508), abs=0.05)
