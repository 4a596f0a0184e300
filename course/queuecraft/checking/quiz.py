"""Concept questions: a letter for each, and a reason for every wrong choice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from queuecraft.checking.answers import Answer
from queuecraft.checking.cases import unusable
from queuecraft.checking.exercise import Exercise, Group, Mistake
from queuecraft.checking.phrasing import show
from queuecraft.checking.report import Finding, Verdict


@dataclass(frozen=True, eq=False)
class Question(Group):
    """The `right` letter with its reason, and what is `wrong` with each other letter.

    The question and its choices stand in the notebook.
    """

    right: str
    because: str
    wrong: Mapping[str, str]
    weight: float = 1
    label: str = ""

    def examine(self, exercise: Exercise, answer: Answer, seed: str) -> Finding:
        (reply,) = answer.ask([()], exercise.allowed, watched=1)
        if refusal := self.refusal([reply]):
            return refusal
        count, index = len(exercise.groups), exercise.groups.index(self)
        if fault := unusable(reply, [""] * count):
            return self.finding(fault[0], f"{answer.name}(){fault[1]}")
        letters = _letters(reply.value, count)
        if letters is None:
            wanted = f"a list of {count} letters in quotes, one for each question"
            message = f"{answer.name}() gave {show(reply.value)}, and should return {wanted}."
            return self.finding(Verdict.SHAPE, message)
        chosen = letters[index]
        if chosen == self.right:
            return self.finding(Verdict.PASSED, diagnosis=self.because)
        if chosen in self.wrong:
            return self.finding(
                Verdict.WRONG,
                f"You chose ({chosen}).",
                mistake=_mistake_name(index, chosen),
                diagnosis=self.wrong[chosen],
            )
        choices = ", ".join(sorted([self.right, *self.wrong]))
        return self.finding(Verdict.SHAPE, f"{show(chosen)} is not among the choices {choices}.")


def _letters(value: Any, count: int) -> list[str] | None:
    """Read ["a", "b"], "ab", "A, B" and {1: "a", 2: "(b)"} alike."""
    if isinstance(value, str):
        value = [letter for letter in value if letter.isalpha()]
    if isinstance(value, dict):
        value = [value.get(n, value.get(str(n), "")) for n in range(1, count + 1)]
    if not isinstance(value, list) or len(value) != count:
        return None
    return [str(letter).strip(" ().").casefold() for letter in value]


def _mistake_name(index: int, letter: str) -> str:
    return f"question-{index + 1}-{letter}"


def quiz(
    id: str, questions: Sequence[Question], meaning: str, hints: Sequence[str] = ()
) -> Exercise:
    """An exercise whose answer is a list of letters. Each wrong choice is a known mistake."""
    key = [question.right for question in questions]

    def choosing(index: int, letter: str, reason: str) -> Mistake:
        letters = [*key[:index], letter, *key[index + 1 :]]
        return Mistake(_mistake_name(index, letter), reason, lambda: letters)

    return Exercise(
        id,
        reference=lambda: key,
        groups=[replace(q, label=f"question {i + 1}") for i, q in enumerate(questions)],
        meaning=meaning,
        reasoning=" ".join(f"{i + 1} ({q.right}): {q.because}" for i, q in enumerate(questions)),
        mistakes=[
            choosing(i, letter, reason)
            for i, question in enumerate(questions)
            for letter, reason in question.wrong.items()
        ],
        hints=hints,
    )
