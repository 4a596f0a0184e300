"""An nbgrader preprocessor that stops a lesson whose checks would score wrongly."""

from pathlib import Path
from typing import Any

from nbgrader.preprocessors import NbGraderPreprocessor

from queuecraft.exercises import find_exercise
from queuecraft_grader.notebook.check_cells import check_cells, grading_of


def problems_in(notebook: Any, folder: Path) -> list[str]:
    """What is wrong with the check cells of a master notebook that lies in `folder`."""
    problems = []
    for cell, call in check_cells(notebook):
        grading = grading_of(cell)
        if call.points != grading.get("points"):
            problems.append(
                f"The cell {grading.get('grade_id')} is worth {grading.get('points')} points but "
                f"its check says points={call.points}. Make the two agree."
            )
        if cell["source"].rstrip().endswith(";"):  # no output, which nbgrader reads as full marks
            problems.append(f"Remove the semicolon from the cell {grading.get('grade_id')}.")
        if call.in_a_set:
            continue
        try:
            find_exercise(call.exercise, folder)
        except ValueError as error:
            problems.append(
                f"{error} One of your own is declared in {folder.name}/exercises.py, "
                f"and its id begins with {folder.name + '/'!r} there and in the check."
            )
    return problems


class VerifyChecks(NbGraderPreprocessor):
    """Runs first in `generate_assignment`, before anything is saved to the gradebook."""

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        if problems := problems_in(nb, Path(resources["metadata"]["path"])):
            raise ValueError(" ".join(problems))
        return nb, resources
