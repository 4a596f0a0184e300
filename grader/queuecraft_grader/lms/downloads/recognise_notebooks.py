"""Find the lesson's notebooks among a student's files, whatever they have been renamed to."""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from queuecraft_grader.course import Course
from queuecraft_grader.errors import UserError
from queuecraft_grader.lms.downloads.owners import Owned

NOTEBOOK_NAME = re.compile(r".*\.(ipynb|json|txt)|[^.]*", re.IGNORECASE)


class UnclearError(Exception):
    """A person has to look at these files. The message says why."""

    def __init__(self, why: str, other_lesson: str = "") -> None:
        super().__init__(why)
        self.other_lesson = other_lesson


@dataclass(frozen=True)
class Fingerprint:
    sources: tuple[str, ...]
    marks: frozenset[str]  # the cells' texts and ids, by which a copy resembles its original


def fingerprint(path: Path) -> Fingerprint | None:
    """None for a file that is not a readable notebook."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        sources = tuple("".join(cell.get("source", "")) for cell in cells)
        ids = [cell.get("metadata", {}).get("nbgrader", {}).get("grade_id") for cell in cells]
        return Fingerprint(sources, frozenset(filter(None, (*sources, *ids))))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


class Recogniser:
    """Compares notebooks with those of the course, to tell which each is a copy of."""

    def __init__(self, course: Course, lesson: str) -> None:
        self.lesson = lesson
        self._originals: dict[Path, Fingerprint] = {}
        for step in ("source", "release"):  # a release is nearer to what students hold
            for path in sorted(course.folder(step).glob("*/*.ipynb")):
                if original := fingerprint(path):
                    self._originals[Path(path.parent.name, path.name)] = original
        self._names = [path.name for path in self._originals if path.parent.name == lesson]

    def require_this_lesson(self, work: Collection[Sequence[Owned]]) -> None:
        """Stop at another assignment's download, which would set the whole class aside."""
        others: list[str] = []
        for files in work:
            try:
                self.choose(files)
                return
            except UnclearError as error:
                others += filter(None, [error.other_lesson])
        if len(others) > 1:
            raise UserError(
                f"This download holds work on {max(others, key=others.count)}, and none on "
                f"{self.lesson}. Nothing was taken."
            )

    def choose(self, files: Sequence[Owned]) -> dict[str, Owned]:
        """The file to grade as each of the lesson's notebooks, by that notebook's name."""
        prints = {f: fingerprint(f.path) for f in files if NOTEBOOK_NAME.fullmatch(f.parts[-1])}
        copies = defaultdict(list)
        strangers, other_lessons = [], set()
        for file, found in prints.items():
            original = self._original_of(found, file.parts[-1]) if found else None
            if original and original.parent.name == self.lesson:
                copies[original.name].append(file)
            elif original:
                other_lessons.add(original.parent.name)
            elif found or file.parts[-1].lower().endswith(".ipynb"):
                strangers.append(file)
        # A damaged or rewritten notebook is still the student's work, and is for grading to judge.
        for file in strangers:
            if file.parts[-1] in self._names:
                copies[file.parts[-1]].append(file)
        if not copies and len(self._names) == 1 and strangers:
            copies[self._names[0]] = strangers
        if not copies and other_lessons:
            raise UnclearError(
                f"handed in the notebook of {min(other_lessons)}", min(other_lessons)
            )
        if not copies:
            names = ", ".join(file.parts[-1] for file in files[:3])
            raise UnclearError(f"handed in no notebook of this lesson, only {names}")
        return {name: self._one_of(found, name, prints) for name, found in copies.items()}

    def _original_of(self, found: Fingerprint, name: str) -> Path | None:
        def likeness(path: Path) -> tuple[int, bool, bool]:
            shared = len(found.marks & self._originals[path].marks)
            return shared, path.parent.name == self.lesson, path.name == name

        nearest = max(self._originals, key=likeness)
        return nearest if likeness(nearest)[0] else None

    def _one_of(
        self, files: list[Owned], name: str, prints: dict[Owned, Fingerprint | None]
    ) -> Owned:
        blank = self._originals[Path(self.lesson, name)]
        worked = [file for file in files if prints[file] != blank] or files
        last_attempt = max(file.attempt for file in worked)
        worked = [file for file in worked if file.attempt == last_attempt]
        latest = max(worked, key=lambda file: file.attachment)
        # Canvas names the second upload of "work.ipynb" "work-1.ipynb".
        stems = {re.sub(r"-\d+(?=\.\w+$)", "", "/".join(file.parts)) for file in worked}
        resubmitted = len(stems) == 1 and len({file.attachment for file in worked}) == len(worked)
        if resubmitted or len({prints[file] or file for file in worked}) == 1:
            return latest
        names = " and ".join("/".join(file.parts) for file in worked)
        raise UnclearError(f"handed in notebooks that differ: {names}")
