"""Save a lesson's figures to look at: `python -m tests.lessons.gallery 06-mm1 FOLDER`.

One sheet has the figures as the lesson shows them, and one for each explorer has its extremes.
"""

import base64
import io
import sys
from pathlib import Path

from PIL import Image, ImageDraw

from queuecraft.explorers.kit.explorer import View
from tests.lessons.figures import extreme_settings, shown_by_cells


def save_sheet(pictures, path):
    images = {
        title: Image.open(io.BytesIO(base64.b64decode(picture.png)))
        for title, picture in pictures.items()
    }
    width = max(image.width for image in images.values())
    height = max(image.height for image in images.values()) + 22
    sheet = Image.new("RGB", (2 * width, -(-len(images) // 2) * height), "white")
    for number, (title, image) in enumerate(images.items()):
        left, top = number % 2 * width, number // 2 * height
        ImageDraw.Draw(sheet).text((left + 4, top + 2), title, fill="purple", font_size=15)
        sheet.paste(image, (left, top + 22))
    sheet.save(path)
    print(path)
    for title, picture in pictures.items():
        if picture.caption:
            print(f"  {title}: {picture.caption}")


def main(lesson, folder):
    Path(folder).mkdir(parents=True, exist_ok=True)
    shown = dict(shown_by_cells(lesson))
    at_rest = {cell: getattr(figure, "picture", figure) for cell, figure in shown.items()}
    save_sheet(at_rest, Path(folder, f"{lesson}.png"))
    for cell, view in shown.items():
        if isinstance(view, View):
            frames = {str(s): view.redraw(**s) for s in extreme_settings(view.explorer)}
            save_sheet(frames, Path(folder, f"{lesson}-{cell}.png"))


if __name__ == "__main__":
    main(*sys.argv[1:])
