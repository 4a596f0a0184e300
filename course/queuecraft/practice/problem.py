"""A word problem that is answered with one number."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from numbers import Real
from typing import Any

import numpy as np

from queuecraft.checking.rendering import as_bundle, as_text
from queuecraft.checking.report import Finding, Report, Verdict

TOLERANCE = 0.01  # three significant digits always pass, with room for rounding on the way


@dataclass(frozen=True)
class Statement:
    """`answer` comes from a solver. `working` reaches it by hand, and ends on that number."""

    question: str
    answer: float  # an int must be met exactly
    mistakes: Mapping[str, float]  # a diagnosis, and the number that it leads to
    working: str

    def agrees(self, number: float, value: float, slack: float = 1) -> bool:
        if isinstance(self.answer, int):
            return number == value
        return math.isclose(number, value, rel_tol=slack * TOLERANCE)

    @property
    def is_clear(self) -> bool:
        """Whether no number could pass for two of the answer and its mistakes."""
        pairs = combinations([self.answer, *self.mistakes.values()], 2)
        return not any(self.agrees(one, other, slack=3) for one, other in pairs)


Template = Callable[[np.random.Generator], Statement]


@dataclass(frozen=True, repr=False)
class Feedback:
    report: Report

    @property
    def passed(self) -> bool:
        return self.report.passed

    def __repr__(self) -> str:
        return as_text(self.report)

    def _repr_html_(self) -> str:
        return str(as_bundle(self.report)["text/html"])


@dataclass(repr=False)
class Problem:
    statement: Statement
    another: Callable[[], "Problem"]
    attempted: bool = field(default=False, init=False)

    @property
    def question(self) -> str:
        whole = isinstance(self.statement.answer, int)
        return self.statement.question + ("" if whole else " Give three significant digits.")

    def check(self, answer: float | str) -> Feedback:
        """Check a number, or text such as "0.25", "25%" or "1/4"."""
        statement, label = self.statement, "your answer"
        try:
            number = read_number(answer)
        except ValueError as error:
            return Feedback(Report("practice", (Finding(label, 1, Verdict.SHAPE, str(error)),)))
        self.attempted = True
        if statement.agrees(number, statement.answer):
            return Feedback(Report("practice", (Finding(label, 1, Verdict.PASSED),)))
        known = [
            why for why, value in statement.mistakes.items() if statement.agrees(number, value)
        ]
        if not known and statement.agrees(number, statement.answer, slack=5):
            known = ["That is close. Keep more digits until the last step."]
        direction = "high" if number > statement.answer else "low"
        message = f"{number:g} is too {direction}."
        finding = Finding(label, 1, Verdict.WRONG, message, diagnosis="".join(known[:1]))
        return Feedback(Report("practice", (finding,)))

    def solution(self) -> str:
        """The worked solution, once an answer has been tried."""
        return self.statement.working if self.attempted else "Try an answer first, even a guess."

    def __repr__(self) -> str:
        return self.question

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        from queuecraft.practice.card import Card

        return dict(Card(self).widget._repr_mimebundle_(), **{"text/plain": self.question})


def read_number(answer: object) -> float:
    """
    >>> [read_number(text) for text in ("25 %", "1/4", "0,25", "2.5e-1", "1,250.5")]
    [0.25, 0.25, 0.25, 0.25, 1250.5]
    """
    text = str(float(answer)) if isinstance(answer, Real) else "".join(str(answer).split())
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        as_whole, as_decimal = text.replace(",", ""), text.replace(",", ".")
        raise ValueError(f"{text} could mean {as_whole} or {as_decimal}. Type one of those.")
    text = text.replace(",", "" if "." in text else ".").replace("−", "-")
    top, _, bottom = text.removesuffix("%").partition("/")
    try:
        number = float(top) / float(bottom or 1) / (100 if text.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{answer!r} is not a number. Type one without units: 0.25, 25% or 1/4.")
    return number


def draw_problem(templates: Sequence[Template], rng: np.random.Generator) -> Problem:
    template = templates[int(rng.integers(len(templates)))]
    while not (statement := template(rng)).is_clear:
        pass
    return Problem(statement, another=lambda: draw_problem(templates, rng))


def pick(rng: np.random.Generator, low: int, high: int, step: int = 1) -> int:
    """One of low, low + step, …, high."""
    return int(rng.choice(range(low, high + 1, step)))


def listed(numbers: Iterable[float]) -> str:
    """
    >>> listed([1, 0.5, 1 / 3])
    '1, 0.5 and 0.3333'
    """
    *first, last = (f"{number:.4g}" for number in numbers)
    return f"{', '.join(first)} and {last}" if first else last
