"""Read a lesson from a course: the layout from release/, the graded cells from the gradebook."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook, MissingEntry, Notebook
from nbgrader.coursedir import CourseDirectory
from nbgrader.utils import find_all_files

from queuecraft_grader.check_cells import grading_of
from queuecraft_grader.configuration import private_seed
from queuecraft_grader.errors import UserError
from queuecraft_grader.judge.lesson import Lesson, Master, Slot, code_version
from queuecraft_grader.judge.limits import Limits

STEPS = ("source", "release", "submitted", "autograded", "feedback")


def step_folder(directory: CourseDirectory, step: str, lesson: str, student: str = ".") -> Path:
    """A lesson's folder in one of the STEPS, wherever the course's config puts it."""
    return Path(directory.format_path(getattr(directory, f"{step}_directory"), student, lesson))


def load_lesson(directory: CourseDirectory, gradebook: Gradebook, name: str, config: Any) -> Lesson:
    try:
        notebooks = gradebook.find_assignment(name).notebooks
    except MissingEntry:
        notebooks = []
    if not notebooks:
        raise UserError(f"The gradebook does not know {name}. Run `queuecraft release {name}`.")
    release, source = (step_folder(directory, step, name) for step in ("release", "source"))
    theirs = config.Autograde.get("exclude_overwriting", {}).get(name, [])
    beside = map(Path, find_all_files(str(source), [*directory.ignore, "*.ipynb"]))
    files = {path.relative_to(source).as_posix(): path for path in beside}
    return Lesson(
        name,
        tuple(_master(release / f"{notebook.name}.ipynb", notebook) for notebook in notebooks),
        {file: path.read_bytes() for file, path in files.items() if file not in theirs},
        private_seed(Path(directory.root)),
        Limits.from_settings(config.Judge),
        _private_paths(directory, gradebook),
        code_version(),
    )


def _master(path: Path, recorded: Notebook) -> Master:
    advice = f"Run `queuecraft release {recorded.assignment.name}`."
    try:
        notebook = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise UserError(f"{path} cannot be read. {advice}") from error
    cells = {cell.name: cell for cell in recorded.source_cells}
    points = {c.name: c.max_score for c in [*recorded.grade_cells, *recorded.task_cells]}
    slots = []
    for position, cell in enumerate(notebook["cells"]):
        source, metadata = "".join(cell["source"]), cell["metadata"]
        grading: Mapping[str, Any] = grading_of(cell)
        if (name := grading.get("grade_id")) in cells:
            source = cells[name].source
            metadata["nbgrader"]["checksum"] = cells[name].checksum
            if name in points and grading.get("points") != points[name]:
                metadata["nbgrader"]["points"] = points[name]
        elif grading.get("grade") or grading.get("solution"):
            raise UserError(f"The gradebook lacks the cell {name} of {path}. {advice}")
        id = cell.get("id", f"cell-{position}")
        slots.append(Slot(id, cell["cell_type"], source, metadata, cell.get("attachments")))
    if missing := points.keys() - {slot.name for slot in slots}:
        raise UserError(f"{path} lacks the graded cell {min(missing)}. {advice}")
    return Master(recorded.name, tuple(slots), notebook["metadata"])


def _private_paths(directory: CourseDirectory, gradebook: Gradebook) -> tuple[str, ...]:
    root = Path(directory.root)
    paths = [root, *(root / getattr(directory, f"{step}_directory") for step in STEPS)]
    if gradebook.engine.name == "sqlite" and gradebook.engine.url.database:
        paths.append(root / gradebook.engine.url.database)
    return tuple(str(path.resolve()) for path in paths)
