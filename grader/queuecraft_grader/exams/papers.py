"""Write a class's papers, and their keys in a folder apart."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from queuecraft.practice.picking import plain_id
from queuecraft_grader.course import Course
from queuecraft_grader.errors import UserError
from queuecraft_grader.exams import documents
from queuecraft_grader.exams.data import data_csv
from queuecraft_grader.exams.documents import Paper
from queuecraft_grader.exams.typesetter import pdf, unprintable
from queuecraft_grader.files import write_whole
from queuecraft_grader.lms.roster import who
from queuecraft_grader.problem_sets.key import require_private

PAPERS, KEYS = "papers", "keys"
SAFE = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))[a-z0-9][a-z0-9._@-]{0,63}", re.I | re.A)


@dataclass
class Printed:
    unchanged: int = 0
    lacking: set[str] = field(default_factory=set)  # characters that came out as empty boxes


def candidates(course: Course, named: Sequence[str] | None, spares: int) -> dict[str, str | None]:
    """Names by id, or None for an id that is not on the roster. Spares need no roster."""
    with course.gradebook() as gradebook:
        people = [(s.id, s.first_name or "", s.last_name or "") for s in gradebook.students]
    roster = {student: one_line(f"{first} {last}") for student, first, last in people}
    by_plain_id = {plain_id(student): student for student in roster}
    ids = who(course, named) if named or roster or not spares else []
    ids = [s if s in roster else by_plain_id.get(plain_id(s), one_line(s)) for s in ids]
    found = {student: roster.get(student) for student in ids}
    return {f"spare-{n}": "" for n in range(1, spares + 1)} | found


def one_line(text: str) -> str:
    """Without control characters, but with the joiners that Persian and Indic names need."""
    kept = (c for c in " ".join(text.split()) if c.isprintable() or c in "\u200c\u200d")
    return unicodedata.normalize("NFC", "".join(kept))


def stems(students: Sequence[str]) -> dict[str, str]:
    """File names that any system takes, and that differ even where letter case does not count.

    >>> list(stems(["ada", "../Zoë"]).values())
    ['ada', 'Zoe-...']
    """
    alike = Counter(student.casefold() for student in students)

    def stem(student: str) -> str:
        if SAFE.fullmatch(student) and alike[student.casefold()] == 1:
            return student
        letters = unicodedata.normalize("NFKD", student).encode("ascii", "ignore").decode()
        words = "-".join(re.findall(r"[A-Za-z0-9]+", letters))[:40] or "student"
        return f"{words}-{hashlib.sha256(student.encode()).hexdigest()[:8]}"

    return {student: stem(student) for student in students}


def require_not_handed_out(course: Course, output: Path) -> None:
    """Beyond the set's own rule: students get their feedback, and the papers of an earlier run."""
    require_private(course, output)
    place = output.resolve()
    for folder in (place, *place.parents):
        is_papers = folder.name == PAPERS and (folder.parent / KEYS).is_dir()
        if is_papers or folder == course.folder("feedback").resolve():
            raise UserError(f"What is in {folder} is handed out. Write the answers elsewhere.")


def write_papers(
    papers: Sequence[Paper], output: Path, replace: bool, advance: Callable[[], None]
) -> Printed:
    """Files that are there already are compared first, so a refusal comes before any writing."""
    if output.exists() and not output.is_dir():
        raise UserError(f"{output} is a file. --output names a folder for the papers and keys.")
    printed, jobs = Printed(), [_files(paper, output) for paper in papers]
    is_there = [[path.exists() for path in job] for job in jobs]
    if not replace:
        for job, there in zip(jobs, is_there, strict=True):
            for path in (path for path, exists in zip(job, there, strict=True) if exists):
                if path.read_bytes() != _made(job[path](), printed):
                    raise UserError(
                        f"{path} is there already, and differs from what would be written. "
                        "Nothing was changed. Choose another folder, or add --replace."
                    )
            if all(there):
                printed.unchanged += 1
                advance()
    for job, there in zip(jobs, is_there, strict=True):
        if replace or not all(there):
            for path, make in job.items():
                write_whole(path, _made(make(), printed))
            advance()
    for folder in (PAPERS, KEYS):  # a course folder may be a public repository
        if not (ignore := output / folder / ".gitignore").exists():
            write_whole(ignore, b"*\n")
    return printed


def _files(paper: Paper, output: Path) -> Mapping[Path, Callable[[], str | bytes]]:
    """How to make each file: as Typst source, or as it is."""
    files: dict[Path, Callable[[], str | bytes]] = {
        output / KEYS / f"{paper.stem}-key.pdf": partial(documents.key, paper),
        output / PAPERS / f"{paper.stem}.pdf": partial(documents.questions, paper),
    }
    for number, variant in paper.problems.items():
        if variant.data:
            files[output / PAPERS / paper.data_file(number)] = partial(data_csv, variant)
    return files


def _made(source: str | bytes, printed: Printed) -> bytes:
    if isinstance(source, bytes):
        return source
    printed.lacking |= unprintable(source)
    return pdf(source)
