"""Call a student's answer and record what happened."""

import contextlib
import copy
import io
import sys
import traceback
import warnings
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import Any

from queuecraft.checking.plain import NotPlainError, plain

PACKAGE = str(Path(__file__).parent.parent)
LIBRARY = tuple(
    str(Path(PACKAGE, part)) for part in ("solvers", "simulation", "exercises", "explorers")
)
MOST_PRINTED = 600


@dataclass(frozen=True)
class Reply:
    """The outcome of one call. At most one of `error` and `unusable` is set."""

    value: Any = None  # plain data
    error: str = ""  # the name of the exception's class
    detail: str = ""  # its message, and the student's own line
    unusable: str = ""  # what came back, when it was not plain data
    borrowed: str = ""  # a closed library function that the answer called
    printed: str = ""
    skipped: bool = False  # the error is that of an earlier call, after which none was made


class Answer(ABC):
    """Something that can be asked for results, in this process or in another."""

    name: str

    @abstractmethod
    def ask(self, calls: Sequence[tuple], allowed: Collection[str], watched: int) -> list[Reply]:
        """One reply for each tuple of arguments.

        The first `watched` calls are watched for use of the library, apart from the functions
        and classes that are named in `allowed`.
        """


class LocalAnswer(Answer):
    """A function, or a value that stands for a function without arguments."""

    def __init__(self, answer: Any) -> None:
        self.answer = answer
        name = getattr(answer, "__name__", "")
        self.name = name if isinstance(name, str) and name.isidentifier() else "answer"

    def ask(self, calls: Sequence[tuple], allowed: Collection[str], watched: int) -> list[Reply]:
        # nbgrader gives 0 to a test cell that writes to stderr, so nothing may get out.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return [
                self._call(copy.deepcopy(arguments), allowed, number < watched)
                for number, arguments in enumerate(calls)
            ]

    def _call(self, arguments: tuple, allowed: Collection[str], watch: bool) -> Reply:
        printed, watcher, outer = _ShortLog(), _LibraryWatcher(allowed), sys.getprofile()
        outcome: dict[str, Any]
        try:
            with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
                try:
                    sys.setprofile(watcher if watch else outer)
                    value = self.answer(*arguments) if callable(self.answer) else self.answer
                    outcome = {"value": plain(value)}  # a generator's body runs here
                finally:
                    sys.setprofile(outer)
        except NotPlainError as error:
            outcome = {"unusable": str(error)}
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # exit() in an answer is an error like any other
            outcome = {"error": type(error).__name__, "detail": self._explain(error)}
        return Reply(**outcome, borrowed=watcher.borrowed, printed=printed.getvalue())

    def _explain(self, error: BaseException) -> str:
        """The message, and the last line of the student's own code that was running."""
        message = f"{type(error).__name__}: {error}".removesuffix(": ")[:500]
        own_globals = getattr(self.answer, "__globals__", None)
        own = [
            (frame, line)
            for frame, line in traceback.walk_tb(error.__traceback__)
            if frame.f_globals is own_globals or frame.f_globals.get("__name__") == "__main__"
        ]
        if not own:
            return message
        place = traceback.StackSummary.extract(iter(own[-1:]))[0]
        return f"{message}\nline {place.lineno}, in {place.name}:  {place.line}"


class _LibraryWatcher:
    """A profile hook: it sees a call under any alias, which patching a module would not."""

    def __init__(self, allowed: Collection[str]) -> None:
        self.allowed = allowed
        self.borrowed = ""

    def __call__(self, frame: FrameType, event: str, _: object) -> None:
        if event != "call" or not frame.f_code.co_filename.startswith(LIBRARY):
            return
        name = frame.f_code.co_qualname
        if name.endswith((".__init__", ".__post_init__")):
            name = type(frame.f_locals.get("self")).__name__
        elif "." in name or name == "<module>":
            return  # a method of an object that the answer was allowed to make
        if name not in self.allowed and not _called_by_library(frame):
            self.borrowed = self.borrowed or name


def _called_by_library(frame: FrameType) -> bool:
    """Whether the nearest caller that is not a third party's (numpy, scipy) is the library."""
    while (caller := frame.f_back) is not None:
        frame = caller
        if frame.f_code.co_filename.startswith(LIBRARY):
            return True
        if frame.f_globals.get("__name__") in ("__main__", __name__):
            return False
    return False


class _ShortLog(io.StringIO):
    """Keeps the start of what an answer prints."""

    def write(self, text: str) -> int:
        super().write(text[: max(0, MOST_PRINTED - self.tell())])
        return len(text)
