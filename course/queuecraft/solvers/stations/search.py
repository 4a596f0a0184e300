"""The search that every sizing question shares."""

from collections.abc import Callable

from queuecraft.solvers.inputs import probability

# A design that meets its target exactly on paper must not miss it by a rounding error.
ROUNDING = 1e-14
SMALLEST_TARGET = 1e-300


def target_share(name: str, value: float) -> float:
    """A probability above 0: no finite design gets a loss or a delay down to 0."""
    if (share := probability(name, value)) < SMALLEST_TARGET:
        raise ValueError(f"{name} is {share:g}; it must be above 0, at least {SMALLEST_TARGET:g}.")
    return share


def least_meeting(measure: Callable[[int], float], target: float, start: int) -> int:
    """The least whole number from `start` on at which a falling measure is at most the target.

    Double the stride until the target is met, then bisect.
    """

    def meets(size: int) -> bool:
        return measure(size) <= target * (1 + ROUNDING)

    low, stride = start, 1
    while not meets(high := low + stride - 1):
        low, stride = high + 1, 2 * stride
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if meets(middle) else (middle + 1, high)
    return high
