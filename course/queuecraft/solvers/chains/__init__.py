"""Poisson counts, Markov chains and birth-death chains."""

__all__: list[str] = []
