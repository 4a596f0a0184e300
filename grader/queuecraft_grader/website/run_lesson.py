"""Run the students' version of a lesson, and keep its page, its pictures and its notebook."""

import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.converters import GenerateAssignment

from queuecraft_grader.course import Course, bundled
from queuecraft_grader.course.folder import step_folder
from queuecraft_grader.errors import UserError
from queuecraft_grader.judge.lesson import code_version, digest
from queuecraft_grader.notebook.check_cells import grading_of
from queuecraft_grader.website.lesson_page import lesson_page
from queuecraft_grader.website.thinning import suggestions

FILES = "_lessons"  # in the site: a folder for each lesson, which the next build may reuse
KEY = "built-from.txt"
CELL_SECONDS = 600


@dataclass(frozen=True)
class Job:
    lesson: str
    course: Path | None  # None for the lessons that come with the package
    most_frames: int

    @property
    def source(self) -> Path:
        if self.course is None:
            return bundled.RELEASE / self.lesson
        return step_folder(Course(self.course).directory, "source", self.lesson)

    def key(self) -> str:
        """A digest of all that the lesson's page is made from."""
        paths = [path for path in self.source.rglob("*") if path.is_file()]
        files = {path.relative_to(self.source).as_posix(): path.read_bytes() for path in paths}
        files = {name: data for name, data in files.items() if not name.startswith((".", "__"))}
        settings = code_version(), self.course is None, self.most_frames
        return digest(files | {"": repr(settings).encode()})


def build_lesson(job: Job, folder: Path) -> None:
    """Fill `folder` with a `.md` and an `.ipynb` for each notebook, and with their pictures."""
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        handout = _handout(job, Path(scratch))
        for number, path in enumerate(sorted(handout.glob("*.ipynb"))):
            shutil.copyfile(path, folder / path.name)
            pictures = folder / str(number)
            pictures.mkdir()
            address = f"../{FILES}/{quote(job.lesson)}"
            notebook = _run(path, job, pictures, f"{address}/{number}")
            page = lesson_page(notebook, path, f"{address}/{quote(path.name)}", job.course is None)
            (folder / f"{path.stem}.md").write_text(page, encoding="utf-8")
    (folder / KEY).write_text(job.key())


def _handout(job: Job, scratch: Path) -> Path:
    """Only what nbgrader would release is ever read, so no solution can reach the site."""
    if job.course is None:
        return Path(shutil.copytree(job.source, scratch / job.lesson))
    course = Course(job.course)
    course.convert(
        GenerateAssignment,
        job.lesson,
        CourseDirectory={"release_directory": str(scratch)},
        GenerateAssignment={"no_database": True},
        SaveCells={"enabled": False},
    )
    return next(path.parent for path in scratch.rglob("*.ipynb"))


def _run(path: Path, job: Job, pictures: Path, address: str) -> Any:
    notebook = nbformat.read(path, as_version=4)
    arguments = str(pictures.resolve()), address, job.most_frames, suggestions(notebook.cells)
    prelude = nbformat.v4.new_code_cell(
        f"__import__('importlib').import_module('{__package__}.frames')"
        f".Recorder(*{arguments!r}).take_over()"
    )
    notebook.cells.insert(0, prelude)
    client = NotebookClient(
        notebook,
        timeout=CELL_SECONDS,
        allow_errors=True,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    )
    with client.setup_kernel(stderr=subprocess.DEVNULL):
        for index, cell in enumerate(notebook.cells):
            grading = grading_of(cell)
            if grading.get("grade") and not grading.get("solution"):
                continue
            try:
                client.execute_cell(cell, index)
                problem = "" if grading.get("solution") else _problem(cell)
            except (CellTimeoutError, DeadKernelError) as error:
                problem = str(error).partition("\n")[0]
            if problem:
                first = cell.source.strip().partition("\n")[0][:60]
                raise UserError(f"{job.lesson}, cell {index} ({first!r}), failed: {problem}")
    del notebook.cells[0]
    return notebook


def _problem(cell: Any) -> str:
    """A cell may stop at an answer that is not written yet."""
    for output in cell.get("outputs", []):
        expected = "raises-exception" in cell.metadata.get("tags", [])
        if output.output_type == "error" and output.ename != "NotImplementedError" and not expected:
            return f"{output.ename}: {output.evalue}"[:300]
    return ""
