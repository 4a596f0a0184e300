"""Poisson counts, Markov chains and birth-death chains."""

from queuecraft.solvers.chains.stationary import ctmc_stationary, dtmc_stationary

__all__ = ["ctmc_stationary", "dtmc_stationary"]
