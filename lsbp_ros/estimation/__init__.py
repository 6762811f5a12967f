"""The estimator, which knows nothing of ROS, radios or traffic.

_update.py is the paper's update, _round.py a whole round, and _records.pxd what a vehicle keeps.
"""

from typing import TYPE_CHECKING

from lsbp_ros.common import late_imports
from lsbp_ros.estimation._antennas import (
    antenna_gain as antenna_gain,
    speedometer_gain as speedometer_gain,
)
from lsbp_ros.estimation._belief import (
    FASTEST_SPEED as FASTEST_SPEED,
    LARGEST_HZ as LARGEST_HZ,
    LONGEST_ID as LONGEST_ID,
    MAX_ECHOES as MAX_ECHOES,
    UNKNOWN_VARIANCE as UNKNOWN_VARIANCE,
    Belief,
    vehicle_key as vehicle_key,
)
from lsbp_ros.estimation._onboard import OnboardEstimator as OnboardEstimator
from lsbp_ros.estimation._packing import pack_belief as pack_belief, pack_sender as pack_sender
from lsbp_ros.estimation._settings import EstimatorSettings
from lsbp_ros.estimation._status import EstimatorStatus
from lsbp_ros.estimation._vehicle import Measurement, VehicleEstimator

if TYPE_CHECKING:
    from lsbp_ros.estimation._central import (
        LinkModel as LinkModel,
        solve_differences as solve_differences,
    )
    from lsbp_ros.estimation._fleet import FleetEstimator as FleetEstimator
    from lsbp_ros.estimation._gaussian_bp import GaussianBp as GaussianBp, Messages as Messages
else:
    __getattr__ = late_imports(__file__)

__all__ = ["Belief", "EstimatorSettings", "EstimatorStatus", "Measurement", "VehicleEstimator"]
