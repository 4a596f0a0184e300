"""IPython without a person in front of it: runs a cell and keeps what it prints and shows."""

import base64
import builtins
import getpass
import io
import itertools
import sys
import traceback
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

SHOWN = ("text/plain", "text/html", "text/markdown", "text/latex", "image/png", "image/jpeg")
SKIPPED_MAGICS = ("pip", "conda", "mamba", "uv", "load_ext", "reload_ext", "autoreload", "debug")
MOST_DISPLAYS = 200
MOST_DISPLAYED = 6 << 20  # leaves room, in one message, for the cell's text
MOST_INPUTS = 1000


class Transcript:
    """The outputs of the current cell, as a list of [kind, content]."""

    def __init__(self) -> None:
        self.start(0)

    def start(self, most_text: int) -> None:
        self.items: list[list[Any]] = []
        self.text_left = most_text + 1  # one more, so that the judge sees that it was cut
        self.display_left = MOST_DISPLAYED

    def write(self, name: str, text: str) -> None:
        if text := text[: self.text_left]:
            self.text_left -= len(text)
            if self.items and self.items[-1][0] == name:
                self.items[-1][1] += text
            else:
                self.items.append([name, text])

    def show(self, data: dict[str, Any]) -> None:
        bundle = {
            kind: base64.b64encode(content).decode() if isinstance(content, bytes) else str(content)
            for kind, content in data.items()
            if kind in SHOWN
        }
        size = sum(len(ascii(content)) for content in bundle.values())
        if size <= self.display_left and len(self.items) < MOST_DISPLAYS:
            self.display_left -= size
            self.items.append(["display", bundle])


transcript = Transcript()


class _Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, name: str) -> None:
        self.name = name

    def write(self, text: str) -> int:
        transcript.write(self.name, text)
        return len(text)


class _Publisher(DisplayPublisher):
    def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
        transcript.show(data)

    def clear_output(self, wait: bool = False) -> None:
        pass


class _ResultHook(DisplayHook):
    def quiet(self) -> bool:
        """IPython would look for the closing semicolon in its history, which is not kept."""
        assert isinstance(self.shell, Shell)
        return self.semicolon_at_end_of_expression(self.shell.source)

    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: dict[str, Any], md_dict: Any = None) -> None:
        transcript.show(format_dict)


class Shell(InteractiveShell):
    """What needs a screen, a keyboard or another program does nothing, and raises nothing."""

    source = ""  # of the cell that is running
    kernel = None  # ipywidgets looks for one

    @classmethod
    def make(cls) -> "Shell":
        config = Config({"HistoryManager": {"enabled": False}})
        shell = cls.instance(config=config, displayhook_class=_ResultHook)
        shell.display_pub = _Publisher(shell=shell)
        for name in SKIPPED_MAGICS:
            shell.register_magic_function(shell.system, "line", name)
        shell.register_magic_function(shell._untimed, "line_cell", "timeit")
        return shell

    def take_over(self) -> None:
        """Put this process's standard streams and its keyboard in the shell's hands."""
        sys.stdout, sys.stderr, sys.stdin = _Stream("stdout"), _Stream("stderr"), io.StringIO()
        asked = itertools.count()

        def press_enter(prompt: object = "", stream: object = None) -> str:
            if next(asked) >= MOST_INPUTS:
                raise EOFError("Nobody is there to answer input() at grading.")
            return ""

        builtins.input = getpass.getpass = press_enter  # type: ignore[assignment]

    def run(self, source: str, most_text: int) -> dict[str, Any]:
        transcript.start(most_text)
        self.source = source
        outcome = self.run_cell(source, store_history=False)
        self.execution_count += 1
        error = outcome.error_before_exec or outcome.error_in_exec
        return {"outputs": transcript.items, "error": _described(error) if error else None}

    def transform_cell(self, raw_cell: str) -> str:
        """Plain Python goes through untouched, which is quicker and keeps its line numbers."""
        try:
            compile(raw_cell, "<cell>", "exec", dont_inherit=True)
        except (SyntaxError, ValueError):
            return super().transform_cell(raw_cell)
        one_word = raw_cell.strip().isidentifier()  # such as `pwd`
        return super().transform_cell(raw_cell) if one_word else raw_cell + "\n"

    def system(self, cmd: str) -> None:  # type: ignore[override]
        print("(Commands and installations are skipped at grading.)")

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> list[str]:
        return []

    def _untimed(self, line: str, cell: str | None = None) -> None:
        print("(Nothing is timed at grading.)")

    def enable_matplotlib(self, gui: str | None = None) -> tuple[None, str]:
        return None, "inline"

    def enable_gui(self, gui: str | None = None) -> None:
        pass

    def ask_exit(self) -> None:
        pass

    def showtraceback(self, *_: Any, **__: Any) -> None:
        """The error is part of what `run` returns."""

    showsyntaxerror = showindentationerror = showtraceback


def _described(error: BaseException) -> list[Any]:
    """The error's name, its message, a traceback without the grader, and the cell's line."""
    frames = [
        (frame, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") == "__main__"
    ]
    places = traceback.StackSummary.extract(iter(frames[-5:]))
    lines = [f"line {place.lineno}, in {place.name}:  {place.line}" for place in places]
    if isinstance(error, SyntaxError):
        message = str(error.msg)
        lines.append(f"line {error.lineno}:  {(error.text or '').strip()}")
    else:
        message = str(error)
    return [type(error).__name__, message[:1000], "\n".join(lines), frames[0][1] if frames else 0]
