"""What runs in a lesson's kernel: pictures become files, and an explorer a grid of them."""

import base64
import html
import io
import itertools
import json
from pathlib import Path
from typing import Any

from IPython import get_ipython
from IPython.display import display
from PIL import Image

from queuecraft.explorers.kit.controls import Choice, Clock, Control
from queuecraft.explorers.kit.explorer import View
from queuecraft.explorers.kit.pictures import Picture
from queuecraft_grader.website.thinning import start_among, stops_of

MOST_DRAWS = 3
THINNED = '<p class="qc-aside">The notebook\'s sliders have finer steps.</p>'


class Recorder:
    """Saves under `folder`, which a lesson's page knows as `address`.

    `texts` has, for the code of each cell, the prose that suggests settings for its explorer.
    """

    def __init__(self, folder: str, address: str, most: int, texts: dict[str, str]) -> None:
        self.folder, self.address, self.most = Path(folder), address, most
        self.numbers, self.texts, self.text = itertools.count(1), texts, ""

    def take_over(self) -> None:
        shell: Any = get_ipython()
        shell.events.register("pre_run_cell", self.begin_cell)
        formatter = shell.display_formatter.ipython_display_formatter
        formatter.for_type(View, self.explorer)
        formatter.for_type(Picture, self.picture)

    def begin_cell(self, cell: Any) -> None:
        self.text = self.texts.get(cell.raw_cell, "")

    def picture(self, picture: Picture) -> None:
        name = f"figure-{next(self.numbers)}.png"
        _show(f"<figure>{self._image(picture, name, self._save(picture, name))}</figure>")

    def explorer(self, view: View) -> None:
        controls, prefix = view.explorer.controls, f"explorer-{next(self.numbers)}-"
        stops, captions = stops_of(controls, self.most, self.text), []
        starts = tuple(start_among(controls[name], stops[name]) for name in controls)
        grid = list(itertools.product(*(range(len(values)) for values in stops.values())))
        draws = min(MOST_DRAWS, max(1, self.most // len(grid))) if view.explorer.is_random else 1
        for number, (draw, places) in enumerate(itertools.product(range(draws), grid)):
            setting = {name: stops[name][place] for name, place in zip(stops, places, strict=True)}
            view.seed = 1 + draw
            frame, name = view.redraw(**setting), f"{prefix}{number}.png"
            size = self._save(frame, name)
            captions.append(frame.caption)
            if (draw, places) == (0, starts):
                opening = self._image(frame, name, size), html.escape(frame.caption)
        handles = list(map(_handle, controls.values(), stops.values(), starts))
        handles += ['<button type="button" class="qc-anew">New random draw</button>'] * (draws > 1)
        handles += [THINNED] * any(len(stops[n]) < len(controls[n].values) for n in controls)
        frames = {"prefix": f"{self.address}/{prefix}", "captions": captions, "draws": draws}
        _show(
            f'<figure class="qc-explorer" data-frames="{html.escape(json.dumps(frames))}">'
            f'<div class="qc-controls">{"".join(handles)}</div>{opening[0]}'
            f'<figcaption aria-live="polite">{opening[1]}</figcaption></figure>'
        )

    def _save(self, picture: Picture, name: str) -> tuple[int, int]:
        """A chart has few colours, and a palette halves its size."""
        image = Image.open(io.BytesIO(base64.b64decode(picture.png))).convert("RGB")
        paletted = image.quantize(method=Image.Quantize.FASTOCTREE)
        shades = paletted.getpalette() or []
        paletted.putpalette([255 if shade > 250 else shade for shade in shades])  # white stays so
        paletted.save(self.folder / name, compress_level=4)
        return picture.width, round(picture.width * image.height / image.width)

    def _image(self, picture: Picture, name: str, size: tuple[int, int]) -> str:
        return (
            f'<img class="qc-picture" src="{self.address}/{name}" loading="lazy" '
            f'width="{size[0]}" height="{size[1]}" alt="{html.escape(picture.description)}">'
        )


def _handle(control: Control, stops: list[Any], start: int) -> str:
    label = f"<span>{html.escape(control.label)}</span>"
    if isinstance(control, Choice):
        options = "".join(f"<option>{html.escape(str(stop))}</option>" for stop in stops)
        return f"<label>{label}<select>{options}</select></label>"
    shown = [f"{stop:,g}" for stop in stops]
    slider = (
        f'<label>{label}<input type="range" max="{len(stops) - 1}" value="{start}" '
        f'data-stops="{html.escape(json.dumps(shown))}"><span class="qc-value" aria-hidden="true">'
        f"{shown[start]}</span></label>"
    )
    if isinstance(control, Clock):
        pause = round(control.interval * len(control.values) / len(stops))
        slider += f'<button type="button" data-interval="{pause}">Play</button>'
    return slider


def _show(markup: str) -> None:
    display({"text/html": markup}, raw=True)
