"""Where the judge's notes on a submission are kept.

The notes lie beside the graded folder, as `autograded/<student>/<lesson>.notes.json`, because
nbgrader deletes the folder itself when a submission cannot be graded.
"""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from queuecraft_grader.course.folder import step_folder
from queuecraft_grader.files import write_whole
from queuecraft_grader.judge.notes import Notes

if TYPE_CHECKING:
    from nbgrader.coursedir import CourseDirectory


def notes_path(directory: "CourseDirectory", lesson: str, student: str) -> Path:
    folder = step_folder(directory, "autograded", lesson, student)
    return folder.with_name(f"{folder.name}.notes.json")


def read_notes(path: Path) -> Notes | None:
    """The notes in a file, or None if there are none to be read."""
    try:
        fields = json.loads(path.read_bytes())
        lists = {name: tuple(fields.get(name, ())) for name in ("repairs", "concerns", "unscored")}
        return Notes(**fields | lists)
    except (FileNotFoundError, ValueError, TypeError, AttributeError):
        return None


def write_notes(directory: "CourseDirectory", notes: Notes) -> None:
    text = json.dumps(asdict(notes), indent=1) + "\n"
    path = notes_path(directory, notes.lesson, notes.student)
    write_whole(path, text.encode(), 0o664 if directory.groupshared else None)
