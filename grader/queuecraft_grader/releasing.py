"""Make the student's notebook from a master notebook, and set when it is due."""

import shutil
import tempfile
from datetime import datetime
from pathlib import Path

import nbformat
from nbgrader.api import Assignment, Gradebook, MissingEntry
from nbgrader.converters import GenerateAssignment

from queuecraft_grader.course import Course
from queuecraft_grader.errors import UserError
from queuecraft_grader.release_checks import problems_in


def release_lesson(course: Course, lesson: str) -> None:
    """Write `release/<lesson>`, and record the lesson's cells and points in the gradebook."""
    folder = course.folder("source") / lesson
    for path in sorted(folder.glob("*.ipynb")):
        try:
            notebook = nbformat.read(path, as_version=4)
        except (ValueError, nbformat.ValidationError) as error:
            raise UserError(f"{path} is not a readable notebook: {error}") from error
        if problems := problems_in(notebook, folder):
            raise UserError(f"{lesson}: {' '.join(problems)}")
    # nbgrader deletes the old release before it knows whether it can make a new one.
    release = course.folder("release") / lesson
    with tempfile.TemporaryDirectory() as scratch:
        backup = shutil.copytree(release, Path(scratch, lesson)) if release.is_dir() else None
        try:
            course.convert(GenerateAssignment, lesson)
        except BaseException:
            if backup:
                shutil.copytree(backup, release, dirs_exist_ok=True)
            raise


def released_assignment(gradebook: Gradebook, lesson: str) -> Assignment:
    """The gradebook's entry for a lesson, which `release` makes."""
    try:
        return gradebook.find_assignment(lesson)
    except MissingEntry:
        raise UserError(f"{lesson} is not released. Run `queuecraft release {lesson}`.") from None


def set_due_date(course: Course, lesson: str, due: datetime | None) -> None:
    """`due` is in UTC. None removes the due date."""
    with course.gradebook() as gradebook:
        released_assignment(gradebook, lesson).duedate = due
        gradebook.db.commit()
