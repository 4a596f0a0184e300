"""Make the student's notebook from a master notebook."""

import nbformat
from nbgrader.converters import GenerateAssignment

from queuecraft_grader.course import Course
from queuecraft_grader.errors import UserError
from queuecraft_grader.release_checks import problems_in


def release_lesson(course: Course, lesson: str) -> None:
    """Write `release/<lesson>`, and record the lesson's cells and points in the gradebook."""
    folder = course.folder("source") / lesson
    # nbgrader deletes the old release before it starts, so look for trouble first.
    for path in sorted(folder.glob("*.ipynb")):
        try:
            notebook = nbformat.read(path, as_version=4)
        except (ValueError, nbformat.ValidationError) as error:
            raise UserError(f"{path} is not a readable notebook: {error}") from error
        if problems := problems_in(notebook, folder):
            raise UserError(f"{lesson}: {' '.join(problems)}")
    course.convert(GenerateAssignment, lesson)
