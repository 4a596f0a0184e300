"""What the gradebook holds for a lesson, manual grades and late penalties included."""

import logging
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from nbgrader import api
from sqlalchemy import select, update
from traitlets.config import LoggingConfigurable
from traitlets.utils.importstring import import_item

ASSIGNMENTS, MASTERS, CELLS, SUBMISSIONS, NOTEBOOKS, GRADES, COMMENTS = (
    api.Base.metadata.tables[name]
    for name in (
        "assignment",
        "notebook",
        "base_cell",
        "submitted_assignment",
        "submitted_notebook",
        "grade",
        "comment",
    )
)


@dataclass
class Marks:
    """One student's marks for one notebook."""

    id: str
    student: str
    notebook: str
    seconds_late: float = 0
    penalty: float | None = None
    scores: dict[str, float | None] = field(default_factory=dict)  # None: not marked yet
    by_hand: set[str] = field(default_factory=set)  # the cells with a manual grade
    comments: dict[str, str] = field(default_factory=dict)

    @property
    def earned(self) -> float:
        return sum(score or 0 for score in self.scores.values())

    @property
    def total(self) -> float:
        return self.earned - (self.penalty or 0)


def read_marks(gradebook: api.Gradebook, lesson: str, student: str | None = None) -> list[Marks]:
    """Three queries, however large the class."""
    wanted = [
        ASSIGNMENTS.c.name == lesson,
        *([SUBMISSIONS.c.student_id == student] * bool(student)),
    ]
    handed_in = NOTEBOOKS.join(SUBMISSIONS).join(ASSIGNMENTS)

    def rows(source: Any, *columns: Any) -> Any:
        query = select(NOTEBOOKS.c.id, *columns).select_from(source).where(*wanted)
        return gradebook.db.execute(query)

    marks = {
        id: Marks(id, who, name, _seconds_late(*times), penalty)
        for id, who, name, penalty, *times in rows(
            handed_in.join(MASTERS, MASTERS.c.id == NOTEBOOKS.c.notebook_id),
            SUBMISSIONS.c.student_id,
            MASTERS.c.name,
            NOTEBOOKS.c.late_submission_penalty,
            SUBMISSIONS.c.timestamp,
            ASSIGNMENTS.c.duedate,
            SUBMISSIONS.c.extension,
        )
    }
    grades = GRADES.c.auto_score, GRADES.c.manual_score, GRADES.c.extra_credit
    for id, cell, auto, manual, extra in rows(_with(handed_in, GRADES), CELLS.c.name, *grades):
        score = auto if manual is None else manual
        marks[id].by_hand.update([] if manual is None else [cell])
        marks[id].scores[cell] = None if score is None else score + (extra or 0)
    for id, cell, text in rows(_with(handed_in, COMMENTS), CELLS.c.name, COMMENTS.c.manual_comment):
        if text:
            marks[id].comments[cell] = text
    gradebook.db.rollback()
    return sorted(marks.values(), key=lambda found: (found.student, found.notebook))


def _with(handed_in: Any, table: Any) -> Any:
    joined = handed_in.join(table, table.c.notebook_id == NOTEBOOKS.c.id)
    return joined.join(CELLS, CELLS.c.id == table.c.cell_id)


def _seconds_late(at: datetime | None, due: datetime | None, extension: timedelta | None) -> float:
    if at is None or due is None:
        return 0
    return max(0, (at - due - (extension or timedelta())).total_seconds())


def assign_penalties(gradebook: api.Gradebook, marks: list[Marks], config: Any) -> None:
    """Bring each late penalty up to date, through the course's nbgrader plug-in."""
    plugin = _late_plugin(config) if any(found.seconds_late for found in marks) else None
    for found in marks:
        penalty = None
        if plugin and found.seconds_late:
            penalty = plugin.late_submission_penalty(
                found.student, found.earned, found.seconds_late
            )
            penalty = None if penalty is None else min(max(penalty, 0), found.earned)
        if penalty != found.penalty:
            found.penalty = penalty
            change = update(NOTEBOOKS).filter_by(id=found.id)
            gradebook.db.execute(change.values(late_submission_penalty=penalty))
    gradebook.db.commit()


def _late_plugin(config: Any) -> Any:
    named = config.AssignLatePenalties.get("plugin_class", "nbgrader.plugins.LateSubmissionPlugin")
    plugin_class = import_item(named) if isinstance(named, str) else named
    quiet = LoggingConfigurable(config=config, log=logging.Logger("late", logging.ERROR))
    return plugin_class(parent=quiet)
