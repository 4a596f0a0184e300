"""Lay out a new course, or add what an existing one lacks."""

import shutil
from pathlib import Path

from queuecraft_grader import bundled
from queuecraft_grader.configuration import private_seed
from queuecraft_grader.course import CONFIG_FILE
from queuecraft_grader.errors import UserError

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
.ipynb_checkpoints/
"""


def copy_missing_lessons(origin: Path, target: Path) -> list[str]:
    """Copy each lesson that has no folder in `target` yet, and return their names."""
    missing = [name for name in bundled.lessons_in(origin) if not (target / name).exists()]
    litter = shutil.ignore_patterns(".*", "__pycache__")
    for lesson in missing:
        shutil.copytree(
            origin / lesson, target / lesson, ignore=litter, copy_function=shutil.copyfile
        )
    return missing


def init_course(root: Path) -> list[str]:
    """Make `root` a course without changing any file in it. Returns the lessons added."""
    if root.exists() and not root.is_dir():
        raise UserError(f"{root} is a file. Name a folder for the course.")
    added = copy_missing_lessons(bundled.SOURCE, root / "source")
    for name, text in {CONFIG_FILE: CONFIG, ".gitignore": GITIGNORE}.items():
        if not (root / name).exists():
            (root / name).write_text(text, encoding="utf-8")
    private_seed(root)
    return added
