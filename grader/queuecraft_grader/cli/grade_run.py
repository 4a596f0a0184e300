"""`queuecraft grade`: grade each lesson, show how far it has got, and sum up."""

import contextlib
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

import psutil

from queuecraft_grader.batch.local_pool import LocalPool, Pool
from queuecraft_grader.cli.grade_display import Display
from queuecraft_grader.course import Course
from queuecraft_grader.course.folder import students_in
from queuecraft_grader.errors import UserError

if TYPE_CHECKING:
    from queuecraft_grader.batch.grade_class import Summary


def grade_course(
    course: Course,
    lessons: Sequence[str],
    jobs: int | None = None,
    force: bool = False,
    feedback: bool = True,
    scheduler: str | None = None,
) -> bool:
    """Returns whether every submission was graded."""
    from sqlalchemy.exc import DatabaseError

    from queuecraft_grader.batch.grade_class import one_run_at_a_time

    display, summaries, errors = Display(course), [], []
    waiting = [name for name in lessons if students_in(course.directory, "submitted", name)]
    if not waiting:
        which = lessons[0] if len(lessons) == 1 else "<lesson>"
        display.say(f"Nothing to grade: there is no folder submitted/<student>/{which}.")
        return True
    with one_run_at_a_time(course, display.waiting), _pool(jobs, scheduler) as pool:
        for lesson in waiting:
            try:
                summaries.append(_grade_lesson(course, lesson, pool, force, feedback, display))
            except UserError as error:
                errors.append(f"{lesson} was not graded. {error}")
            except DatabaseError as error:
                raise UserError(
                    f"The gradebook failed: {error.orig}. What was graded so far is kept."
                ) from error
    display.conclude(summaries, errors, feedback)
    return not errors and not any(n.failure for s in summaries for n in s.notes.values())


def _grade_lesson(
    course: Course, lesson: str, pool: Pool, force: bool, feedback: bool, display: Display
) -> "Summary":
    from queuecraft_grader.batch.grade_class import Batch
    from queuecraft_grader.records.results import lesson_results

    with course.gradebook() as gradebook:
        batch = Batch(course, gradebook, lesson, force)
        with display.progress(f"Grading {lesson}", len(batch.students)) as advance:
            summary = batch.run(pool, advance)
    if feedback:
        from queuecraft_grader.feedback.write_pages import write_feedback

        with display.progress("Writing feedback", len(summary.marks)) as advance:
            write_feedback(course, summary, advance)
    display.scores(summary, lesson_results(course, lesson, summary.marks))
    return summary


def _pool(jobs: int | None, scheduler: str | None) -> contextlib.AbstractContextManager[Pool]:
    if scheduler:
        from queuecraft_grader.batch.dask_pool import ClusterPool

        return contextlib.closing(ClusterPool(scheduler, jobs))
    process = psutil.Process()
    cores = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count()
    return contextlib.nullcontext(LocalPool(jobs or cores or 1))
