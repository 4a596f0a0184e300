"""Service laws, and stations whose times need not be exponential."""

from queuecraft.solvers.general.fits import fit_coxian, fit_hyperexponential, fit_two_moments
from queuecraft.solvers.general.law import Law
from queuecraft.solvers.general.mixtures import Erlang, ErlangMixture, Hyperexponential
from queuecraft.solvers.general.phase_type import Coxian, PhaseType
from queuecraft.solvers.general.poisson_arrivals import md1, mg1, mginf
from queuecraft.solvers.general.priorities import PriorityResult, best_priority_order, mg1_priority
from queuecraft.solvers.general.renewal_arrivals import RenewalResult, gm1, kingman, kingman_bound
from queuecraft.solvers.general.scheduling import (
    InsensitiveResult,
    SchedulingResult,
    mg1_lcfs_pr,
    mg1_ps,
    mg1_spt,
    mg1_srpt,
)
from queuecraft.solvers.general.simple_laws import Deterministic, Exponential

__all__ = [
    "Coxian",
    "Deterministic",
    "Erlang",
    "ErlangMixture",
    "Exponential",
    "Hyperexponential",
    "InsensitiveResult",
    "Law",
    "PhaseType",
    "PriorityResult",
    "RenewalResult",
    "SchedulingResult",
    "best_priority_order",
    "fit_coxian",
    "fit_hyperexponential",
    "fit_two_moments",
    "gm1",
    "kingman",
    "kingman_bound",
    "md1",
    "mg1",
    "mg1_lcfs_pr",
    "mg1_priority",
    "mg1_ps",
    "mg1_spt",
    "mg1_srpt",
    "mginf",
]
