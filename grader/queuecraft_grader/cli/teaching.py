"""Commands that set a course up and hand it out."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command(rich_help_panel="Teaching")
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The course folder.")],
) -> None:
    """Make an nbgrader course with the lessons, its config and a private seed."""
    from queuecraft_grader.layout import init_course

    added = init_course(folder)
    typer.echo(f"{folder}: added {len(added)} lessons, and changed no existing file.")
    typer.echo("Next, in that folder: queuecraft release")


@app.command(rich_help_panel="Teaching")
def release(
    lesson: Annotated[str | None, typer.Argument(help="Such as 06-mm1. Default: all.")] = None,
) -> None:
    """Make the students' notebooks in release/ from the masters in source/."""
    from queuecraft_grader.course import Course
    from queuecraft_grader.releasing import release_lesson

    course = Course.here()
    for name in course.lessons(lesson):
        release_lesson(course, name)
        typer.echo(f"Released {course.folder('release') / name}")
