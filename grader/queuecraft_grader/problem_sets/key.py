"""The answer key: a row for each student and part."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from queuecraft.practice.variants import Kind
from queuecraft.practice.variants.pages import question_text, story_text
from queuecraft_grader.course import Course
from queuecraft_grader.errors import UserError
from queuecraft_grader.problem_sets.stored import ProblemSet, labelled, variable

COLUMNS = ("student", "grade_id", "family", "question", "answer", "source", "points", "tolerance")


def key_rows(problem_set: ProblemSet, students: Iterable[str]) -> Iterator[list[str]]:
    """`source`, as the whole text of the answer cell, earns full marks. `tolerance` is relative."""
    yield list(COLUMNS)
    for student in students:
        for number, variant in enumerate(problem_set.variants_of(student), start=1):
            for label, part in labelled(number, variant):
                source = part.python(variable(label))
                answer = f"[{part.answer_text}]" if part.size else part.answer_text
                yield [
                    student,
                    label,
                    variant.family,
                    f"{story_text(variant)}\n\n{question_text(part)}",
                    source if part.kind is Kind.FUNCTION else answer,
                    source,
                    f"{part.points:g}",
                    f"{0 if part.whole else part.tolerance:g}",
                ]


def require_private(course: Course, output: Path) -> None:
    """Answers must not go where students' copies come from, nor over the stored set."""
    course.require_private(output)
    if output.suffix in (".key", ".toml", ".db", ".py", ".ipynb"):
        raise UserError(f"{output} could be one of the course's own files. Choose another name.")
