"""The ways in which a well-formed model can have no answer."""

__all__ = ["NoUniqueStationaryLawError", "ProblemTooLargeError", "UnstableQueueError"]


class UnstableQueueError(ValueError):
    """Work arrives at least as fast as it can be served, so there is no steady state."""


class NoUniqueStationaryLawError(ValueError):
    """The long run depends on where the chain starts."""


class ProblemTooLargeError(ValueError):
    """The exact method would need more time or memory than its stated limit."""
