"""Late penalties, through nbgrader's plug-in for them."""

import logging
import math
import sys

from nbgrader.api import Gradebook
from nbgrader.plugins import BasePlugin
from nbgrader.preprocessors import AssignLatePenalties
from traitlets import Float, TraitError

from queuecraft_grader.course import CONFIG_FILE, Course
from queuecraft_grader.errors import UserError

SECONDS_A_DAY = 24 * 60 * 60


class DailyPenalty(BasePlugin):
    """Takes a share of the score for each day, or part of a day, after the due date."""

    percent = Float(10, min=0, max=100, help="Percent of the score lost a day.").tag(config=True)
    grace_minutes = Float(0, min=0, help="Lateness that costs nothing.").tag(config=True)

    def late_submission_penalty(
        self, student_id: str, score: float, total_seconds_late: float
    ) -> float:
        days = math.ceil(max(0, total_seconds_late - 60 * self.grace_minutes) / SECONDS_A_DAY)
        return score * min(1, days * self.percent / 100)


def settle_penalties(course: Course, gradebook: Gradebook, lesson: str) -> None:
    """Ask the course's plug-in again, with the scores and dates as they are now.

    nbgrader asks only while it autogrades. That is before written answers are marked, and often
    before an extension is granted.
    """
    if str(course.root) not in sys.path:  # nbgrader finds a plug-in in the course folder too
        sys.path.append(str(course.root))
    try:
        penalties = AssignLatePenalties(config=course.config)
        penalties.init_plugin()
    except (TraitError, ImportError) as error:
        raise UserError(f"The late penalty in {CONFIG_FILE} is not usable: {error}") from error
    plugin = penalties.plugin_inst
    plugin.log = logging.Logger("late penalties", logging.ERROR)
    for submission in gradebook.assignment_submissions(lesson):
        seconds = submission.total_seconds_late if submission.assignment.duedate else 0
        if not seconds and not submission.late_submission_penalty:
            continue
        for notebook in submission.notebooks:
            penalty = None
            if seconds:
                penalty = plugin.late_submission_penalty(
                    submission.student_id, notebook.score, seconds
                )
            notebook.late_submission_penalty = penalty and min(max(penalty, 0), notebook.score)
    gradebook.db.commit()
