"""Poisson counts, Markov chains and birth-death chains."""

from queuecraft.solvers.chains.absorption import (
    Absorption,
    ctmc_absorption,
    ctmc_potential,
    dtmc_absorption,
    dtmc_potential,
)
from queuecraft.solvers.chains.birth_death import (
    birth_death_generator,
    birth_death_infinite,
    birth_death_stationary,
)
from queuecraft.solvers.chains.classes import CommunicatingClass, ctmc_classes, dtmc_classes
from queuecraft.solvers.chains.derived import (
    ctmc_embedded,
    ctmc_generator,
    ctmc_reversed,
    ctmc_uniformized,
    dtmc_reversed,
)
from queuecraft.solvers.chains.passage import (
    ctmc_mean_first_passage,
    dtmc_first_passage_pmf,
    dtmc_first_passage_probability,
    dtmc_mean_first_passage,
)
from queuecraft.solvers.chains.poisson import (
    MergedStream,
    poisson_merge,
    poisson_pmf,
    poisson_split,
    poisson_tail,
)
from queuecraft.solvers.chains.stationary import ctmc_stationary, dtmc_stationary
from queuecraft.solvers.chains.transient import (
    ctmc_transient,
    ctmc_transition_matrix,
    dtmc_n_step,
    dtmc_transient,
)

__all__ = [
    "Absorption",
    "CommunicatingClass",
    "MergedStream",
    "birth_death_generator",
    "birth_death_infinite",
    "birth_death_stationary",
    "ctmc_absorption",
    "ctmc_classes",
    "ctmc_embedded",
    "ctmc_generator",
    "ctmc_mean_first_passage",
    "ctmc_potential",
    "ctmc_reversed",
    "ctmc_stationary",
    "ctmc_transient",
    "ctmc_transition_matrix",
    "ctmc_uniformized",
    "dtmc_absorption",
    "dtmc_classes",
    "dtmc_first_passage_pmf",
    "dtmc_first_passage_probability",
    "dtmc_mean_first_passage",
    "dtmc_n_step",
    "dtmc_potential",
    "dtmc_reversed",
    "dtmc_stationary",
    "dtmc_transient",
    "poisson_merge",
    "poisson_pmf",
    "poisson_split",
    "poisson_tail",
]
