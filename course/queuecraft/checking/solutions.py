"""Worked solutions, for a learner alone.

`queuecraft study` writes them into the study folder. An instructor's assignment lies in no such
folder, so it has none to show.
"""

import json
import os
from pathlib import Path

from queuecraft.exercises import find_exercise

STUDY_DATA = ".queuecraft"
WRITTEN_STUB = "YOUR ANSWER HERE"


def solutions_file(study_folder: Path, lesson: str) -> Path:
    """A JSON object from the id of each answer cell to its `cell_type` and model `source`."""
    return study_folder / STUDY_DATA / "solutions" / f"{lesson}.json"


def in_study_folder(lesson: str) -> bool:
    """Whether the running notebook is this lesson, as `queuecraft study` laid it out."""
    here = Path.cwd()
    laid_out = here.name == lesson and solutions_file(here.parent, lesson).is_file()
    return laid_out and "NBGRADER_EXECUTION" not in os.environ


def worked_solution(id: str, attempted: bool) -> str:
    """The solution in Markdown, or why it is not on offer."""
    lesson, _, name = id.partition("/")
    if not in_study_folder(lesson):
        return "Worked solutions are offered only in a lesson laid out by `queuecraft study`."
    models = json.loads(solutions_file(Path.cwd().parent, lesson).read_text(encoding="utf-8"))
    if models.get(name, {}).get("cell_type") == "markdown":
        if _is_written(name):
            return str(models[name]["source"])
        return "Write your own answer above and save the notebook, then run this cell again."
    exercise = find_exercise(id)
    if not attempted:
        return "Have a go first: write something, and run the exercise's check. Then ask again."
    reasoning = exercise.reasoning
    return f"**Worked solution.** {reasoning}\n\n```python\n{models[name]['source']}\n```"


def _is_written(name: str) -> bool:
    """Whether the saved notebook holds more than the stub in that cell."""
    for path in Path.cwd().glob("*.ipynb"):
        try:
            cells = json.loads(path.read_text(encoding="utf-8-sig"))["cells"]
        except (ValueError, KeyError):
            continue
        texts = ("".join(cell["source"]) for cell in cells if cell.get("id") == name)
        if any(text.replace(WRITTEN_STUB, "").strip() for text in texts):
            return True
    return False
