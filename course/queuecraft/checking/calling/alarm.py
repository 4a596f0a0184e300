"""Stop code that computes for too long. Only processor time counts, so a busy machine is fair."""

import contextlib
import signal
import threading
import time
from collections.abc import Callable
from typing import Any


class Stopped(BaseException):
    """Raised inside the running code. `except Exception` does not catch it."""


class Alarm:
    """Within `with`, each `run` may compute for `seconds`. None sets no limit.

    A timer's signal looks at the clock, which costs the code nothing. Windows has no such timer,
    and only the main thread gets signals, so elsewhere a thread looks instead.
    """

    def __init__(self, seconds: float | None) -> None:
        self.seconds = seconds or 0.0
        self.tick = min(self.seconds / 4, 0.1)
        self.armed = False
        self.since: float | None = None
        self.undo: Callable[[], object] = lambda: None

    def __enter__(self) -> "Alarm":
        if self.seconds:
            try:
                self._use_timer()
            except (AttributeError, ValueError, OSError):
                with contextlib.suppress(ImportError, RuntimeError):  # a browser has no threads
                    self._use_thread()
        return self

    def __exit__(self, *_: object) -> None:
        self.undo()

    def run(self, work: Callable[..., Any], *arguments: Any) -> Any:
        self.since = None
        try:
            self.armed = True
            return work(*arguments)
        finally:
            self.armed = False

    def _is_due(self, now: float) -> bool:
        """Stays true at every later tick, in case a bare `except` swallows the first."""
        if self.since is None:
            self.since = now
        return now - self.since >= self.seconds and self.armed

    def _use_timer(self) -> None:
        def ring(*_: object) -> None:
            if self._is_due(time.thread_time()):
                raise Stopped

        def undo() -> None:
            signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
            # A signal may still be on its way. By default it would end the process, and with
            # SIG_IGN Python would complain of it on stderr, for which nbgrader gives 0.
            signal.signal(signal.SIGVTALRM, handler if callable(handler) else lambda *_: None)

        handler = signal.signal(signal.SIGVTALRM, ring)
        timer = signal.setitimer(signal.ITIMER_VIRTUAL, self.tick, self.tick)
        self.undo = undo

    def _use_thread(self) -> None:
        import ctypes

        target, done = ctypes.c_ulong(threading.get_ident()), threading.Event()

        def watch() -> None:
            while not done.wait(self.tick):
                if self._is_due(time.process_time()):
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(target, ctypes.py_object(Stopped))

        threading.Thread(target=watch, daemon=True).start()
        self.undo = done.set
