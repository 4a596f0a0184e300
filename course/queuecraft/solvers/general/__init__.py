"""Service laws, and stations whose times need not be exponential."""

from queuecraft.solvers.general.law import Law
from queuecraft.solvers.general.simple_laws import Deterministic, Exponential

__all__ = ["Deterministic", "Exponential", "Law"]
