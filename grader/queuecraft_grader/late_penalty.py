"""Late penalties, through nbgrader's plug-in for them."""

import math

from nbgrader.plugins import BasePlugin
from traitlets import Float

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
