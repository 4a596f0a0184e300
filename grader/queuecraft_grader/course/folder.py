"""An instructor's course folder, seen through nbgrader's own configuration."""

import glob
import logging
import os
import sysconfig
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from traitlets.config import Config, PyFileConfigLoader

from queuecraft_grader.course.bundled import lessons_in, match_lesson
from queuecraft_grader.errors import UserError

if TYPE_CHECKING:
    from nbgrader.api import Gradebook
    from nbgrader.coursedir import CourseDirectory

CONFIG_FILE = "nbgrader_config.py"
STEPS = ("source", "release", "submitted", "autograded", "feedback")


def step_folder(directory: "CourseDirectory", step: str, lesson: str, student: str = ".") -> Path:
    """A lesson's folder in one of the STEPS, wherever the course's config puts it."""
    return Path(directory.format_path(getattr(directory, f"{step}_directory"), student, lesson))


def students_in(directory: "CourseDirectory", step: str, lesson: str) -> list[str]:
    """Who has the lesson's folder in a step."""
    before, after = str(step_folder(directory, step, lesson, "\0")).split("\0")
    paths = glob.glob(f"{glob.escape(before)}*{glob.escape(after)}")
    found = {p.removeprefix(before).removesuffix(after) for p in paths if os.path.isdir(p)}
    return sorted(found - set(directory.student_id_exclude.split(",")))


def lesson_files(directory: "CourseDirectory", lesson: str) -> dict[str, bytes]:
    """What lies beside the masters, and takes the place of a student's copy at grading."""
    from nbgrader.utils import find_all_files

    source = step_folder(directory, "source", lesson)
    excluded = directory.config.Autograde.get("exclude_overwriting", {})
    if not isinstance(excluded, dict):
        raise UserError('c.Autograde.exclude_overwriting must be like {"06-mm1": ["helper.py"]}.')
    theirs = excluded.get(lesson, [])
    beside = map(Path, find_all_files(str(source), [*directory.ignore, "*.ipynb"]))
    files = {path.relative_to(source).as_posix(): path for path in beside}
    return {name: path.read_bytes() for name, path in files.items() if name not in theirs}


class Course:
    """The folder that holds `nbgrader_config.py`. nbgrader is imported on first use."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        # nbgrader runs `alembic` by name, and our environment need not have been activated.
        scripts, path = sysconfig.get_path("scripts"), os.environ.get("PATH", "")
        if scripts not in path.split(os.pathsep):
            os.environ["PATH"] = scripts + os.pathsep + path

    @classmethod
    def here(cls) -> "Course":
        """The course that the working directory is in."""
        for folder in (Path.cwd(), *Path.cwd().parents):
            if (folder / CONFIG_FILE).is_file():
                return cls(folder)
        raise UserError(
            f"This is not a course folder: it has no {CONFIG_FILE}. "
            "Change to your course, or make one with `queuecraft init DIR`."
        )

    @cached_property
    def config(self) -> Config:
        try:
            config = PyFileConfigLoader(CONFIG_FILE, path=str(self.root)).load_config()
        except Exception as error:
            raise UserError(f"{CONFIG_FILE} failed: {type(error).__name__}: {error}") from error
        config.CourseDirectory.setdefault("root", str(self.root))
        return config

    @cached_property
    def directory(self) -> "CourseDirectory":
        from nbgrader.coursedir import CourseDirectory

        return CourseDirectory(config=self.config)

    def folder(self, step: str) -> Path:
        """The folder of one of the STEPS."""
        return Path(self.directory.root, getattr(self.directory, f"{step}_directory"))

    def exposure(self, output: Path) -> str:
        """A warning if `output` lies where students' copies come from, or else nothing."""
        for folder in (self.folder("source"), self.folder("release")):
            if output.resolve().is_relative_to(folder.resolve()):
                return (
                    f"{output} is in {folder.name}/, and would be handed out to students. "
                    "Put it elsewhere."
                )
        return ""

    def require_private(self, output: Path) -> None:
        if warning := self.exposure(output):
            raise UserError(warning)

    def gradebook(self) -> "Gradebook":
        """The open gradebook, to be used in a `with` statement."""
        from nbgrader.api import Gradebook
        from sqlalchemy.exc import SQLAlchemyError

        url, name = self.directory.db_url, self.directory.course_id or "default_course"
        try:
            return Gradebook(url, name)
        except (SQLAlchemyError, ImportError) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            raise UserError(f"The gradebook cannot be opened: {cause}") from error

    def lessons(self, typed: str | None = None) -> list[str]:
        """The one lesson that was named, or all of them."""
        lessons = lessons_in(self.folder("source"))
        if not lessons:
            raise UserError(f"{self.folder('source')} holds no lessons. Run `queuecraft init .`")
        return [match_lesson(typed, lessons)] if typed else lessons

    def convert(
        self, converter: type, lesson: str, student: str = "*", force: bool = True, **settings: Any
    ) -> None:
        """Run one of nbgrader's converters, quietly unless it fails.

        `settings` are by the name of a class, and overrule the course's.
        """
        from nbgrader.converters import NbGraderException
        from nbgrader.coursedir import CourseDirectory

        config = self.config.copy()
        for name, values in settings.items():
            config[name] = Config(config[name] | values)
        directory = CourseDirectory(config=config, assignment_id=lesson, student_id=student)
        errors = _LastErrors()
        log = logging.Logger("queuecraft")
        log.addHandler(errors)
        try:
            converter(coursedir=directory, config=config, log=log, force=force).start()
        except NbGraderException as error:
            raise UserError(f"{lesson}: {errors.cause or error}") from error


class _LastErrors(logging.Handler):
    """nbgrader logs the traceback of a failure and raises "see above": keep its last line."""

    cause = ""

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.ERROR and record.getMessage().startswith("Traceback"):
            self.cause = record.getMessage().strip().splitlines()[-1]
