"""A figure that is redrawn when its controls move."""

import html
import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets
import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from queuecraft.explorers.kit.controls import Control
from queuecraft.explorers.kit.pictures import WIDE, Picture, Size, render


@dataclass(frozen=True, eq=False)
class Explorer:
    """`draw(figure, **settings)` paints one frame and returns the sentence that goes under it.

    If `draw` takes `rng`, each frame gets the same random numbers until the reader asks for new.
    """

    draw: Callable[..., str]
    description: str
    size: Size
    controls: Mapping[str, Control]

    @property
    def is_random(self) -> bool:
        return "rng" in inspect.signature(self.draw).parameters

    def __call__(self, **fixed: Any) -> "View":
        """Show the explorer. `fixed` goes to `draw` as it is, as in `yours=my_function`."""
        return View(self, fixed)


class View:
    """One explorer on a page."""

    def __init__(self, explorer: Explorer, fixed: Mapping[str, Any]) -> None:
        self.explorer = explorer
        self.settings = {name: control.start for name, control in explorer.controls.items()}
        self.settings |= fixed
        self.seed = 1
        # The panels are laid out once: they then hold still, and a redraw takes half the time.
        self._places: Sequence[Bbox] | None = None
        self.picture = self.redraw()
        self._places = [a.get_position(original=True) for a in self.picture.figure.axes]

    def redraw(self, **changes: Any) -> Picture:
        explorer = self.explorer
        self.settings |= changes
        chance = {"rng": np.random.default_rng(self.seed)} if explorer.is_random else {}

        def draw(figure: Figure) -> str:
            return explorer.draw(figure, **self.settings, **chance)

        self.picture = render(draw, explorer.description, explorer.size, self._places)
        return self.picture

    def widget(self) -> ipywidgets.Widget:
        frame = ipywidgets.HTML(_as_html(self.picture))

        def update(**changes: Any) -> None:
            frame.value = _as_html(self.redraw(**changes))

        def draw_anew(_: object) -> None:
            self.seed += 1
            update()

        rows = []
        longest = max(len(control.label) for control in self.explorer.controls.values())
        for name, control in self.explorer.controls.items():
            parts = control.widgets()
            parts[0].value = self.settings[name]
            parts[0].style.description_width = f"{longest + 1}ch"
            parts[0].layout = {"width": f"calc({longest + 1}ch + 22em)", "max_width": "98%"}
            parts[0].observe(lambda change, name=name: update(**{name: change.new}), "value")
            rows.append(parts)
        if self.explorer.is_random:
            button = ipywidgets.Button(description="New random draw")
            button.on_click(draw_anew)
            rows[-1].append(button)
        wrapping = {"flex_flow": "row wrap"}
        return ipywidgets.VBox([*(ipywidgets.HBox(row, layout=wrapping) for row in rows), frame])

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, over a still frame for pages that have no kernel behind them."""
        data, metadata = self.picture._repr_mimebundle_()
        if "NBGRADER_EXECUTION" not in os.environ:
            data = self.widget()._repr_mimebundle_() | data
        return data, metadata


def _as_html(picture: Picture) -> str:
    return (
        f'<img src="data:image/png;base64,{picture.png}" alt="{html.escape(picture.description)}" '
        f'style="width:{picture.width}px;max-width:100%;display:block">'
        f'<div role="status" style="line-height:1.4;min-height:2.8em;max-width:{picture.width}px">'
        f"{html.escape(picture.caption)}</div>"
    )


def explorer(
    description: str, size: Size = WIDE, **controls: Control
) -> Callable[[Callable[..., str]], Explorer]:
    """Declare an explorer. Each control is named after the argument of `draw` that it sets."""
    return lambda draw: Explorer(draw, description, size, controls)
