"""One scenario through the real SUMO: exported in every form, and live."""

import re
import signal
import subprocess
import sys

import numpy as np
import pytest
from sumo_programs import HOME, needs_sumo, run
from traffic.exports import link_dopplers, read

from lsbp_ros.errors import InputError, RunError
from lsbp_ros.traffic import TraceOptions, read_trace, sample_trace

pytest.importorskip("traci", reason="needs the sumo extra")
pytestmark = needs_sumo

# Near the edge of a UTM zone, where the grid is over two degrees off true north.
CORNERS = {"a": (12.2, 52.5), "b": (12.204, 52.501), "c": (12.202, 52.503)}
ROADS = ("ab", "bc", "ca", "ba", "cb", "ac")
DEMAND = """<routes>
  <vType id="walker" vClass="pedestrian"/>
  <person id="left.0" type="walker" depart="0"><walk edges="ab bc"/></person>
  <trip id="parks" depart="1" from="ca" to="ab">
    <stop lane="ca_0" endPos="30" duration="5" parking="true"/>
  </trip>
  <flow id="left" begin="1" end="30" period="5" from="ab" to="bc" departSpeed="max"/>
  <flow id="right" begin="2" end="30" period="5" from="ac" to="ac" departSpeed="max"/>
</routes>"""
EXPORTS = {
    "fcd.xml.gz": [],
    "fcd.csv": [],
    "fcd.csv.gz": ["--output.column-header=plain", "--output.column-separator=,"],
    "auto.csv": ["--output.column-header=auto"],
    "full.csv": ["--output.column-header=full", "--fcd-output.skip-empty"],
    "fcd.parquet": [],
    "clock.xml": ["-H"],
    "clock.parquet": ["-H"],
    "geo.xml": ["--fcd-output.geo"],
    "geo.csv": ["--fcd-output.geo", "-H"],
}


def configure(folder, name, routes="demand.rou.xml", end='<end value="40"/>'):
    (folder / name).write_text(
        f'<configuration><net-file value="net.xml"/><route-files value="{routes}"/>{end}'
        '<step-length value="0.5"/><verbose value="true"/><route-steps value="1"/>'
        '<gui_only><start value="true"/><delay value="500"/></gui_only></configuration>'
    )
    return folder / name


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenario")
    nodes = "".join(f'<node id="{name}" x="{x}" y="{y}"/>' for name, (x, y) in CORNERS.items())
    edges = "".join(f'<edge id="{road}" from="{road[0]}" to="{road[1]}"/>' for road in ROADS)
    (folder / "nodes.xml").write_text(f"<nodes>{nodes}</nodes>")
    (folder / "edges.xml").write_text(f"<edges>{edges}</edges>")
    (folder / "demand.rou.xml").write_text(DEMAND)
    run("netconvert", folder, "-n", "nodes.xml", "-e", "edges.xml", "--proj.utm", "-o", "net.xml")
    return configure(folder, "run.sumocfg")


def export(scenario, name, *arguments):
    run("sumo", scenario.parent, "-c", scenario, f"--fcd-output={name}", *arguments)
    return scenario.with_name(name)


@pytest.fixture(scope="module")
def reference(scenario):
    return read(export(scenario, "fcd.xml"))[0]


@pytest.fixture
def started(monkeypatch):
    """Every process that the test starts."""
    processes, popen = [], subprocess.Popen

    def record(*arguments, **options):
        processes.append(popen(*arguments, **options))
        return processes[-1]

    monkeypatch.setattr(subprocess, "Popen", record)
    return processes


def assert_same_links(snapshots, reference, metres):
    """The Dopplers differ by no more than rounding the positions to `metres` explains."""
    assert [(s.time, set(s.ids)) for s in snapshots] == [(s.time, set(s.ids)) for s in reference]
    assert max(len(snapshot.ids) for snapshot in reference) > 8
    for ours, theirs in zip(snapshots, reference, strict=True):
        doppler, distance = link_dopplers(theirs)
        rounding = 0.3 + 700 * metres / distance  # closing speeds reach 700 Hz
        assert (np.abs(link_dopplers(ours)[0] - doppler) <= rounding).all()


@pytest.mark.parametrize("name", EXPORTS)
def test_every_export_gives_the_same_dopplers(scenario, reference, name):
    if name.endswith("parquet"):
        pytest.importorskip("pyarrow", reason="needs the parquet extra")
    snapshots, notices = read(export(scenario, name, *EXPORTS[name]))
    assert_same_links(snapshots, reference, 0.15 if "geo" in name else 0.015)
    assert notices[-1].endswith("left out 1 person")
    assert len(notices) == 1 + (name == "geo.csv")


@pytest.mark.parametrize("tool", ["xml2csv", "ns-2"])
def test_conversions_by_sumos_tools(scenario, reference, tool):
    source, target = scenario.with_name("fcd.xml"), scenario.with_name(f"{tool}.csv")
    command = {
        "xml2csv": [HOME / "tools/xml/xml2csv.py", source, "-o", target],
        "ns-2": [
            *(HOME / "tools/traceExporter.py", "--fcd-input", source, "--orig-ids"),
            *("--ns2mobility-output", target),
        ],
    }[tool]
    subprocess.run([sys.executable, *command], check=True, capture_output=True)
    snapshots = read(target, start=1)[0]
    errors = [
        link_dopplers(ours)[0] - link_dopplers(theirs)[0]
        for ours, theirs in zip(snapshots, reference[2:], strict=True)
    ]
    # An ns-2 trace has no angles, and derived ones differ from SUMO's in a turn.
    assert np.percentile(np.abs(np.concatenate(errors)), 80 if tool == "ns-2" else 100) < 1


def test_live_gives_the_same_dopplers_and_prints_nothing(scenario, reference, started, capfd):
    snapshots, [notice] = read(scenario)
    assert_same_links(snapshots, reference, 0.015)
    assert notice.endswith("left out 1 person")
    assert [process.returncode for process in started] == [0]
    assert capfd.readouterr() == ("", "")


def test_live_can_start_late_and_between_steps(scenario, reference):
    options = TraceOptions(start=25.2, duration=3)
    live, saved = (
        list(sample_trace(path, 10, options, lambda _: None))
        for path in (scenario, scenario.with_name("fcd.xml"))
    )
    assert_same_links(live, saved, 0.015)


def test_live_without_an_end_runs_until_the_road_is_empty(scenario):
    scenario.with_name("one.xml").write_text(
        '<routes><trip id="a" depart="0" from="ab" to="ab"/></routes>'
    )
    endless = configure(scenario.parent, "endless.sumocfg", "one.xml", end="")
    saved = read(export(endless, "endless.xml"))[0]
    assert [(s.time, s.ids) for s in read(endless)[0]] == [(s.time, s.ids) for s in saved]


def test_live_steps_only_when_asked_and_ends_when_closed(scenario, started):
    output = '<summary-output value="summary.xml"/>'
    snapshots = read_trace(
        configure(scenario.parent, "lazy.sumocfg", end=output), None, lambda _: 0
    )
    assert [next(snapshots).time for _ in range(4)] == [0, 0.5, 1, 1.5]
    assert started[0].poll() is None
    snapshots.close()
    assert started[0].returncode == 0
    assert scenario.with_name("summary.xml").read_text().count("<step ") == 4


@pytest.mark.parametrize("interrupted", ["connect", "connection.Connection.simulationStep"])
def test_ctrl_c_leaves_no_sumo(scenario, started, monkeypatch, interrupted):
    monkeypatch.setattr(f"traci.{interrupted}", lambda *_: signal.default_int_handler(2, None))
    with pytest.raises(KeyboardInterrupt):
        read(scenario)
    assert started[0].returncode is not None


def test_sumos_error_is_shown(scenario, started):
    with pytest.raises(InputError, match=r"SUMO stopped with an error: .*absent\.xml"):
        read(configure(scenario.parent, "absent.sumocfg", "absent.xml"))
    trips = [("a", 0, "ab"), ("b", 5, "ab"), ("c", 10, "nowhere")]
    demand = "".join(f'<trip id="{n}" depart="{t}" from="ab" to="{to}"/>' for n, t, to in trips)
    scenario.with_name("late.xml").write_text(f"<routes>{demand}</routes>")
    snapshots = read_trace(configure(scenario.parent, "late.sumocfg", "late.xml"))
    assert next(snapshots).ids == ("a",)
    with pytest.raises(InputError, match=r"SUMO stopped with an error: .*nowhere"):
        list(snapshots)
    assert [process.returncode for process in started] == [1, 1]


def test_a_sumo_that_dies_fails_the_run(scenario, started):
    snapshots = read_trace(scenario)
    next(snapshots)
    started[0].kill()
    with pytest.raises(RunError, match="SUMO stopped with exit code -9"):
        list(snapshots)


@pytest.mark.parametrize("name", ["meso.xml", "meso.csv", None])
def test_a_mesoscopic_run_is_called_that(scenario, name):
    scenario.with_name("cars.xml").write_text(re.sub("<person.*</person>", "", DEMAND))
    path = configure(scenario.parent, "meso.sumocfg", "cars.xml", '<mesosim value="1"/>')
    notices = read(export(path, name) if name else path)[1]
    assert "a mesoscopic run" in notices[0]
    assert not any("disagree" in notice for notice in notices)


@pytest.mark.parametrize(
    ("option", "value"),
    [("save-configuration", "again.sumocfg"), ("save-template", "all.xml"), ("version", "true")],
)
def test_a_configuration_that_exits_at_once_has_its_cause_named(scenario, option, value):
    path = configure(scenario.parent, "exits.sumocfg", end=f'<{option} value="{value}"/>')
    with pytest.raises(InputError, match=f"sets {option}, with which SUMO exits at once"):
        read(path)


def test_sumo_listens_no_longer_once_it_is_connected(scenario, started):
    psutil = pytest.importorskip("psutil")
    snapshots = read_trace(scenario, None, lambda _: 0)
    next(snapshots)
    process = psutil.Process(started[0].pid)
    sockets = getattr(process, "net_connections", None) or process.connections
    assert [(one.status, one.raddr[:1]) for one in sockets()] == [("ESTABLISHED", ("127.0.0.1",))]
    snapshots.close()
