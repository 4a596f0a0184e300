"""Write the report as one HTML file that needs no script and no other file."""

import os
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from queuecraft.checking.rendering import prose
from queuecraft_grader.class_report import summary
from queuecraft_grader.class_report.evidence import evidence_in, tasks_in
from queuecraft_grader.course import Course
from queuecraft_grader.course.folder import step_folder
from queuecraft_grader.errors import UserError
from queuecraft_grader.records.pigeonhole import Pigeonhole
from queuecraft_grader.records.results import Result, Status, lesson_results


def write_report(course: Course, lesson: str, output: Path | None = None) -> Path:
    if output and output.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"--output {output} must end in .html.")
    output = output or course.root / "reports" / f"{lesson}.html"
    results = lesson_results(course, lesson)
    graded = results.require_grades()
    release, source = (step_folder(course.directory, s, lesson) for s in ("release", "source"))
    tasks = tasks_in(release) or tasks_in(source)
    tasks = [task for task in tasks if "/".join(task.key) in results.questions]
    evidence = {
        result.student: evidence_in(
            Pigeonhole(course.directory, result.filed_under, lesson).autograded
        )
        for result in graded
    }
    shared, rarer = summary.ranked(summary.misconceptions_in(tasks, graded, evidence))
    templates = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["prose"] = lambda text: Markup(prose(text))  # `prose` escapes it
    page = templates.get_template("page.html.j2").render(
        results=results,
        enrolled=sum(result.status is not Status.DROPPED for result in results.students),
        graded=graded,
        absent=results.with_status(Status.ABSENT),
        late=[result for result in graded if result.seconds_late or result.marked_late],
        unmarked=sum(result.unmarked for result in graded),
        spread=summary.spread_of(graded, results.points),
        outcomes=list(summary.Outcome),
        tasks=summary.summarise_tasks(tasks, graded, evidence),
        shared=shared,
        rarer=rarer,
        pages={result.student: _pages(course, lesson, result, output) for result in graded},
        loose_ends=summary.loose_ends(results, tasks, evidence),
    )
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(page, encoding="utf-8")
    return output


def _pages(course: Course, lesson: str, result: Result, report: Path) -> list[str]:
    """Links from the report to a student's feedback, which survive moving the whole course."""
    folder = step_folder(course.directory, "feedback", lesson, result.filed_under)
    paths = (os.path.relpath(page, report.resolve().parent) for page in folder.glob("*.html"))
    return sorted(quote(Path(path).as_posix()) for path in paths)
