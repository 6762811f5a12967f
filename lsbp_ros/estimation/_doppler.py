# mypy: no-warn-return-any
"""Move each antenna's shares of the Doppler shift on by one round, plainly or with guards."""

import cython
from cython.cimports.lsbp_ros.estimation._carriers import own_share
from cython.cimports.lsbp_ros.estimation._neighbours import UNKNOWN
from cython.cimports.lsbp_ros.estimation._records import PerAntenna, Vehicle
from cython.cimports.lsbp_ros.estimation._update import (
    add_link,
    no_evidence,
    posterior_mean,
    posterior_variance,
)
from cython.cimports.lsbp_ros.estimation._watchdog import restrain

_AGEING_SPEED = 0.5  # m/s by which a link's closing speed may change between two frames
_TRUSTED = 5.0  # times the usual squared misfit; a link beyond that loses weight
# Wide sectors misfit honestly: by the Doppler of the first speed, plus the second over antennas².
_HONEST_SPEED, _SECTOR_SPEED = 6.0, 60.0
_MISFIT_AS_NOISE = 0.1  # so that a clean link cannot outweigh the sectors' own coarseness
_CALM_STEP = 0.3  # share of step_size that is taken when the change is within the noise
_SURPRISE = 3.0  # squared standard deviations at which the step is halfway to full
_UNAIDED_SPEED = 30.0  # m/s; the prior's width when there is no speedometer


def plain_step(vehicle: Vehicle) -> None:
    """The paper's update. An antenna that nobody informs keeps its belief."""
    for antenna in vehicle.antennas[: vehicle.antenna_count]:
        antenna.departures = no_evidence()
    for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
        if neighbour.variance < UNKNOWN:
            links = cython.address(vehicle.antennas[neighbour.antenna].departures)
            add_link(links, neighbour.departure_hz, 1 / neighbour.variance)
    for antenna in vehicle.antennas[: vehicle.antenna_count]:
        links = cython.address(antenna.departures)
        if links.precision:
            change = posterior_mean(links, 0.0) - antenna.receiving_hz
            antenna.receiving_hz += vehicle.rules.step_size * change
            antenna.variance = posterior_variance(links, 0.0)
        antenna.sending_hz = antenna.receiving_hz


def guarded_step(vehicle: Vehicle) -> None:
    """The same update, once for each direction, with the forecast as a prior."""
    rules = vehicle.rules
    _judge_links(vehicle)
    _gather(vehicle)
    _learn_misfit(vehicle)
    prior = (rules.prior_hz if vehicle.aided else _UNAIDED_SPEED * rules.hz_per_mps) ** -2
    for antenna in vehicle.antennas[: vehicle.antenna_count]:
        arrivals = cython.address(antenna.arrivals)
        antenna.variance = posterior_variance(arrivals, prior)
        change = antenna.forecast_hz + posterior_mean(arrivals, prior) - antenna.receiving_hz
        antenna.receiving_hz += _step(vehicle, change, antenna.variance)
        change = posterior_mean(cython.address(antenna.departures), prior) - antenna.departure_hz
        antenna.departure_hz += _step(vehicle, change, antenna.variance)
    for antenna in vehicle.antennas[: vehicle.antenna_count]:
        # Every neighbour hears this antenna a little, so every link has a say in it.
        blend = no_evidence()
        for number in range(vehicle.antenna_count):
            facing = vehicle.antennas + number
            weight = own_share(vehicle, antenna, number) * (prior + facing.departures.precision)
            wanted = facing.forecast_hz + posterior_mean(cython.address(facing.departures), prior)
            add_link(cython.address(blend), wanted, weight)
        change = posterior_mean(cython.address(blend), 0.0) - antenna.sending_hz
        antenna.sending_hz += _step(vehicle, change, posterior_variance(cython.address(blend), 0.0))


def _step(vehicle: Vehicle, change: float, variance: float) -> float:
    """A change that is within the noise is followed slowly."""
    surprise = change**2 / variance
    share = vehicle.rules.step_size * (surprise + _CALM_STEP * _SURPRISE) / (surprise + _SURPRISE)
    return restrain(vehicle, share * change)


def _gather(vehicle: Vehicle) -> None:
    ageing_rate = _AGEING_SPEED * vehicle.rules.hz_per_mps / vehicle.interval
    for antenna in vehicle.antennas[: vehicle.antenna_count]:
        antenna.arrivals = antenna.departures = no_evidence()
    for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
        if neighbour.trust:
            antenna = vehicle.antennas + neighbour.antenna
            ageing = ageing_rate * (vehicle.now - neighbour.heard_at)
            # w = trust / (σ² + P_j + what else blurs the link)
            noise = neighbour.variance + ageing**2 + _MISFIT_AS_NOISE * vehicle.misfit
            weight = neighbour.trust / noise
            add_link(cython.address(antenna.arrivals), neighbour.arrival_hz, weight)
            add_link(cython.address(antenna.departures), neighbour.departure_hz, weight)


def _judge_links(vehicle: Vehicle) -> None:
    """Distrust the links that lie far from the rest, unless that would be most of them."""
    honest_speed = _HONEST_SPEED + _SECTOR_SPEED / vehicle.antenna_count**2
    honest = (honest_speed * vehicle.rules.hz_per_mps) ** 2
    trusted = 0.0
    for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
        if neighbour.variance >= UNKNOWN:
            neighbour.trust = 0.0
            continue
        antenna = vehicle.antennas + neighbour.antenna
        misfit = max(
            (neighbour.arrival_hz + antenna.forecast_hz - antenna.receiving_hz) ** 2,
            (neighbour.departure_hz - antenna.departure_hz) ** 2,
        )
        bound = _TRUSTED * (vehicle.misfit + neighbour.variance) + honest
        neighbour.trust = 1.0 if misfit <= bound else (bound / misfit) ** 4
        trusted += neighbour.trust
    if 2 * trusted < vehicle.companions:
        for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
            neighbour.trust = neighbour.variance < UNKNOWN


def _learn_misfit(vehicle: Vehicle) -> None:
    arrival_hz = cython.declare(PerAntenna)
    departure_hz = cython.declare(PerAntenna)
    for number in range(vehicle.antenna_count):
        antenna = vehicle.antennas + number
        arrival_hz[number] = posterior_mean(cython.address(antenna.arrivals), 0.0)
        departure_hz[number] = posterior_mean(cython.address(antenna.departures), 0.0)
    scatter = 0.0
    for neighbour in vehicle.neighbours[: vehicle.neighbour_count]:
        if neighbour.trust:
            scatter += neighbour.trust * max(
                (neighbour.arrival_hz - arrival_hz[neighbour.antenna]) ** 2,
                (neighbour.departure_hz - departure_hz[neighbour.antenna]) ** 2,
            )
    vehicle.misfit = (vehicle.misfit + scatter / max(vehicle.companions, 1)) / 2
