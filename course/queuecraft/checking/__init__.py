"""Declare an exercise, run it against an answer, and render the result."""

from queuecraft.checking.cases import Cases, Edge, case
from queuecraft.checking.compare import Close, Verify
from queuecraft.checking.exercise import Exercise, Mistake
from queuecraft.checking.quiz import Question, quiz
from queuecraft.checking.statistical import Statistical

__all__ = [
    "Cases",
    "Close",
    "Edge",
    "Exercise",
    "Mistake",
    "Question",
    "Statistical",
    "Verify",
    "case",
    "quiz",
]
