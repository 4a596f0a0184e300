"""Call a student's answer and record what happened."""

import contextlib
import io
import linecache
import sys
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from sys import getprofile, setprofile
from types import FrameType
from typing import Any

from queuecraft.checking.calling.alarm import Alarm, Stopped
from queuecraft.checking.calling.errors import explain
from queuecraft.checking.calling.source import Source, read, rebuild, undisturbed
from queuecraft.checking.plain import NotPlainError, first_changed, fresh, plain

PACKAGE = str(Path(__file__).parent.parent)
LIBRARY = tuple(
    str(Path(PACKAGE, part)) for part in ("solvers", "simulation", "exercises", "explorers")
)
MOST_PRINTED = 600
CALL_SECONDS = 6.0
LONG_SECONDS = 60.0  # what the judge allows a whole exercise, unless the course says otherwise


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
    slip: str = ""  # the kind of the error's cause, if that is known
    cause: str = ""  # that cause, in plain words
    changed: int = 0  # the first argument that a watched call altered, counted from 1


class Answer(ABC):
    """Something that can be asked for results, in this process or in another."""

    name: str
    seconds_elsewhere = 0.0  # the processor time that its experiments took in another process

    @abstractmethod
    def ask(self, calls: Sequence[tuple], allowed: Collection[str], watched: int) -> list[Reply]:
        """One reply for each tuple of arguments.

        The first `watched` calls are watched for use of the library, apart from the functions
        and classes that are named in `allowed`.
        """

    def source(self) -> Source | None:
        """The answer's code, if it can be had."""
        return None

    def experiment(self, text: str, calls: Sequence[tuple], seconds: float) -> list[Reply]:
        """Replies from a copy of the answer with the source `text`, or its own if that is empty.

        It is for diagnosis alone, and leaves the notebook as it was. Each call may compute for
        `seconds`, and there are no replies after one that was stopped.
        """
        return []


class LocalAnswer(Answer):
    """A function, or a value that stands for a function without arguments.

    A call is stopped after `seconds` of computing, and no more are made.
    """

    def __init__(
        self, answer: Any, seconds: float | None = CALL_SECONDS, explains: bool = True
    ) -> None:
        self.answer, self.seconds, self.explains = answer, seconds, explains
        self.stopped: Reply | None = None
        name = getattr(answer, "__name__", "")
        self.name = name if isinstance(name, str) and name.isidentifier() else "answer"

    def ask(self, calls: Sequence[tuple], allowed: Collection[str], watched: int) -> list[Reply]:
        # An answer without arguments is one whole design, which may be a long search.
        seconds = self.seconds if any(calls) else self.seconds and max(self.seconds, LONG_SECONDS)
        if isinstance(self.answer, dict):  # a quiz, where nothing runs
            seconds = None
        # nbgrader gives 0 to a test cell that writes to stderr, so nothing may get out.
        with warnings.catch_warnings(), Alarm(seconds) as alarm:
            warnings.simplefilter("ignore")
            return [
                self.stopped or self._call(arguments, allowed, number < watched, alarm)
                for number, arguments in enumerate(calls)
            ]

    def source(self) -> Source | None:
        code = getattr(self.answer, "__code__", None)
        return None if code and code.co_filename.startswith(LIBRARY) else read(self.answer)

    def experiment(self, text: str, calls: Sequence[tuple], seconds: float) -> list[Reply]:
        with warnings.catch_warnings(), contextlib.redirect_stdout(_ShortLog()):
            warnings.simplefilter("ignore")
            try:
                function = rebuild(self.answer, text) if text else self.answer
            except Exception:
                return []
        twin = LocalAnswer(function, seconds, explains=not text)
        with undisturbed(not text or "random" in text or "rvs" in text):
            return [reply for reply in twin.ask(calls, (), 0) if not reply.skipped]

    def _call(self, given: tuple, allowed: Collection[str], watch: bool, alarm: Alarm) -> Reply:
        printed, outer = _ShortLog(), getprofile()
        borrowed: list[str] = []
        arguments, streams = fresh(given), (sys.stdout, sys.stderr)
        outcome: dict[str, Any]
        try:
            try:
                sys.stdout = sys.stderr = printed
                if watch:
                    setprofile(_watcher(allowed, borrowed))
                outcome = {"value": alarm.run(self._value, arguments)}
            finally:
                if watch:
                    setprofile(outer)
                sys.stdout, sys.stderr = streams
        except NotPlainError as error:
            outcome = {"unusable": str(error)}
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # exit() in an answer is an error like any other
            outcome = self._failure(error, alarm.seconds)
            if isinstance(error, Stopped):
                self.stopped = Reply(**outcome, skipped=True)
        changed = first_changed(given, arguments) if watch else 0
        return Reply(
            **outcome, borrowed="".join(borrowed), printed=printed.getvalue(), changed=changed
        )

    def _value(self, arguments: tuple) -> Any:
        value = self.answer(*arguments) if callable(self.answer) else self.answer
        return plain(value)  # a generator's body runs here

    def _failure(self, error: BaseException, seconds: float) -> dict[str, Any]:
        """The message, the last line of the student's own code that was running, and why."""
        name = type(error).__name__
        text = f"still running after {seconds:g} s." if isinstance(error, Stopped) else error
        outcome = {"error": name, "detail": f"{name}: {text}".removesuffix(": ")[:500]}
        own_globals, own, step = getattr(self.answer, "__globals__", None), [], error.__traceback__
        while step:
            space = step.tb_frame.f_globals
            own += [step] if space is own_globals or space.get("__name__") == "__main__" else []
            step = step.tb_next
        if own:
            code, line = own[-1].tb_frame.f_code, own[-1].tb_lineno or own[-1].tb_frame.f_lineno
            text = linecache.getline(code.co_filename, line or 0).strip()
            outcome["detail"] += f"\nline {line}, in {code.co_name}:  {text}"
        if self.explains and not isinstance(error, NotImplementedError):
            outcome["slip"], outcome["cause"] = explain(error, own) or ("", "")
        return outcome


def _watcher(allowed: Collection[str], borrowed: list[str]) -> Callable[..., None]:
    """A profile hook: it sees a call under any alias, which patching a module would not."""

    def hook(frame: FrameType, event: str, _: object) -> None:
        if event != "call" or not frame.f_code.co_filename.startswith(LIBRARY):
            return
        if _called_by_library(frame):
            return
        name = frame.f_code.co_qualname
        if name.endswith((".__init__", ".__post_init__")):
            name = type(frame.f_locals.get("self")).__name__
        elif "." in name or name == "<module>":
            return  # a method of an object that the answer was allowed to make
        if name not in allowed and not borrowed:
            borrowed.append(name)

    return hook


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
