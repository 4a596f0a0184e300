"""Draw the student's own function over the reference."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from queuecraft.checking.answers import LocalAnswer
from queuecraft.explorers.kit.style import INK


def plot_yours(
    axes: Axes,
    yours: Callable[..., Any] | None,
    x: Any,
    calls: Sequence[tuple],
    pick: Callable[[Any], Any] = lambda result: result,
) -> None:
    """Mark `pick(yours(*call))` above each x. An unfinished or broken answer draws nothing.

    With a single call, `pick` may return all the heights at once.
    """
    if yours is None:
        return
    replies = LocalAnswer(yours).ask(calls, allowed=(), watched=0)
    try:
        heights = np.array([pick(reply.value) for reply in replies], float).reshape(len(x))
    except (LookupError, TypeError, ValueError):
        return
    if np.isfinite(heights).any():
        axes.plot(x, heights, "x", color=INK, markersize=7, label="your function", zorder=5)
