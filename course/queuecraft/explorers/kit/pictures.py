"""Draw on a figure of our own, apart from pyplot, and show it in a notebook."""

import base64
import functools
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from queuecraft.explorers.kit.style import STYLE

Size = tuple[float, float]
WIDE: Size = (8.6, 3.2)
DOTS_PER_INCH, PIXELS_PER_INCH = 120, 92  # drawn finer than shown, for dense screens


@dataclass(frozen=True)
class Picture:
    """A finished figure, with words for those who cannot see it."""

    figure: Figure
    png: str  # in base 64
    description: str
    caption: str = ""

    @property
    def width(self) -> int:
        return round(self.figure.get_figwidth() * PIXELS_PER_INCH)

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data = {"image/png": self.png, "text/plain": f"Figure: {self.description}"}
        return data, {"image/png": {"width": self.width, "alt": self.description}}


def render(
    draw: Callable[[Figure], str | None],
    description: str,
    size: Size,
    places: Sequence[Bbox] | None = None,
) -> Picture:
    """Run `draw` on a new figure. `places` pins its panels where an earlier figure had them."""
    with matplotlib.rc_context(STYLE):
        figure = Figure(size, DOTS_PER_INCH, layout=None if places else "constrained")
        canvas = FigureCanvasAgg(figure)
        caption = draw(figure)
        if places:
            for axes, place in zip(figure.axes, places, strict=True):
                axes.set_position(place)
        canvas.draw()
    encoded = io.BytesIO()
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    pixels.convert("RGB").save(encoded, "png", compress_level=3)
    return Picture(
        figure, base64.b64encode(encoded.getvalue()).decode(), description, caption or ""
    )


def picture(
    description: str, size: Size = WIDE
) -> Callable[[Callable[..., None]], Callable[..., Picture]]:
    """Turn `draw(figure, ...)` into a function of the other arguments that a cell can show."""

    def decorate(draw: Callable[..., None]) -> Callable[..., Picture]:
        @functools.wraps(draw)
        def show(*arguments: Any, **options: Any) -> Picture:
            return render(lambda figure: draw(figure, *arguments, **options), description, size)

        return show

    return decorate
