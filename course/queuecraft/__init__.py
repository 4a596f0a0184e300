"""Solvers, simulators and checked exercises for a course on queueing theory."""

from queuecraft.checking.cells import *  # noqa: F403
from queuecraft.practice import *  # noqa: F403
from queuecraft.simulation import *  # noqa: F403
from queuecraft.solvers.chains import *  # noqa: F403
from queuecraft.solvers.errors import *  # noqa: F403
from queuecraft.solvers.general import *  # noqa: F403
from queuecraft.solvers.networks import *  # noqa: F403
from queuecraft.solvers.stations import *  # noqa: F403
