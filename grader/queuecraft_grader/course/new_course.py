"""Lay out a new course, or add what an existing one lacks."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from queuecraft_grader.configuration import private_seed
from queuecraft_grader.course import bundled
from queuecraft_grader.course.folder import CONFIG_FILE
from queuecraft_grader.course.origins import record_origins
from queuecraft_grader.errors import UserError
from queuecraft_grader.files import is_litter

CONFIG = '''\
"""nbgrader's settings for this course. Your own go at the end."""

from queuecraft_grader.configuration import configure

c = get_config()  # noqa: F821
configure(c, __file__)

c.CourseDirectory.course_id = "queuecraft"
'''

GITIGNORE = """\
# The grading seed and students' work stay out of version control.
/.queuecraft-seed
/gradebook.db*
/submitted/
/autograded/
/feedback/
/reports/
.ipynb_checkpoints/
# So do the downloads, grade sheets, keys and quizzes that pass through this folder.
/*.csv
/*.xls
/*.xlsx
/*.zip
/*.xml
"""


def _copy_missing(lessons: Sequence[str], target: Path) -> list[str]:
    """Copy each of the lessons that has no folder in `target` yet, and return their names."""
    missing = [name for name in dict.fromkeys(lessons) if not (target / name).exists()]
    for name in missing:
        shutil.copytree(
            bundled.SOURCE / name,
            target / name,
            ignore=lambda _, names: list(filter(is_litter, names)),
            copy_function=shutil.copyfile,
        )
    return missing


def init_course(root: Path, lessons: Sequence[str] | None = None) -> list[str]:
    """Make `root` a course without changing any file in it. Returns the lessons added.

    By default a new course gets every lesson. One that is under way gets none, since leaving a
    lesson out is one of the instructor's changes.
    """
    if root.exists() and not root.is_dir():
        raise UserError(f"{root} is a file. Name a folder for the course.")
    available = bundled.lessons_in(bundled.SOURCE)
    if lessons is None:
        under_way = (root / CONFIG_FILE).exists() and bundled.lessons_in(root / "source")
        lessons = [] if under_way else available
    lessons = [bundled.match_lesson(name, available) for name in lessons]
    root.mkdir(mode=0o700, parents=True, exist_ok=True)  # it will hold solutions and grades
    added = _copy_missing(lessons, root / "source")
    record_origins(root, [bundled.notebook_path(root / "source", name) for name in added])
    for name, text in {CONFIG_FILE: CONFIG, ".gitignore": GITIGNORE}.items():
        if not (root / name).exists():
            (root / name).write_text(text, encoding="utf-8")
    private_seed(root)
    return added
