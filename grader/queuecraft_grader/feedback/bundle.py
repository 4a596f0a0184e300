"""A class's feedback in one zip. It is made afresh, so it agrees with the exported grades."""

import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from queuecraft_grader.course import Course
from queuecraft_grader.course.folder import step_folder
from queuecraft_grader.errors import UserError
from queuecraft_grader.feedback.marked_notebook import marked_notebook, without_secrets
from queuecraft_grader.feedback.page import feedback_page
from queuecraft_grader.files import FEEDBACK_LABEL
from queuecraft_grader.judge.faults import explain
from queuecraft_grader.lms.exports.addresses import Addresses
from queuecraft_grader.lms.exports.outcome import Export
from queuecraft_grader.notebook.check_cells import grading_of
from queuecraft_grader.records.results import Result


def check_bundle_path(path: Path) -> None:
    if path.suffix.lower() != ".zip":
        raise UserError(f"--feedback {path} must end in .zip.")
    if not path.parent.is_dir():
        raise UserError(f"--feedback {path}: there is no folder {path.parent}.")
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if archive.comment != FEEDBACK_LABEL:
                raise UserError(f"--feedback would overwrite {path}, which is not feedback.")


def write_bundle(course: Course, outcome: Export, addresses: Addresses, path: Path) -> int:
    """Returns how many students it holds. One whose feedback fails is left out, and named."""
    lesson, count = outcome.results.lesson, 0
    handed_out = _handed_out(step_folder(course.directory, "release", lesson))
    draft = path.with_name(f".{path.name}.part")
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = FEEDBACK_LABEL
        for student, name in addresses.names.items():
            result = outcome.graded[student]
            try:
                files = dict(_files(course, lesson, result, handed_out, addresses.system, name))
            except Exception as error:
                outcome.warn(f"Not in the zip. {explain(error)}".rstrip("."), student)
                continue
            for place, content in files.items():
                archive.writestr(place, content)
            count += 1
    draft.replace(path)
    return count


def _files(
    course: Course,
    lesson: str,
    result: Result,
    handed_out: Mapping[str, Mapping[str, str]],
    system: str,
    name: str,
) -> Iterator[tuple[str, bytes]]:
    folder, graded = step_folder(course.directory, "autograded", lesson, result.filed_under), []
    for marks in result.notebooks:
        notebook = json.loads((folder / f"{marks.notebook}.ipynb").read_bytes())
        graded.append((without_secrets(notebook, handed_out.get(marks.notebook, {})), marks))
    if system != "Canvas":
        for notebook, marks in graded:
            page = feedback_page(lesson, notebook, marks)
            yield f"{name}/{marks.notebook}-feedback.html", page.encode()
        return
    content = json.dumps(marked_notebook(lesson, graded), indent=1).encode()
    if name.endswith(".zip"):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as inner:
            inner.writestr(f"{lesson}-feedback.ipynb", content)
        content = packed.getvalue()
    yield name, content


def _handed_out(release: Path) -> dict[str, dict[str, str]]:
    """The text of each named cell, by notebook."""
    return {
        path.stem: {
            name: "".join(cell["source"])
            for cell in json.loads(path.read_bytes())["cells"]
            if (name := grading_of(cell).get("grade_id"))
        }
        for path in release.glob("*.ipynb")
    }
