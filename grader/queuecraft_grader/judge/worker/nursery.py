"""Start workers: forked from a warm process on Linux, and each from nothing elsewhere."""

import atexit
import os
import pickle
import selectors
import shutil
import site
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from queuecraft_grader.judge.faults import GraderError
from queuecraft_grader.judge.limits import Limits
from queuecraft_grader.judge.worker import wire
from queuecraft_grader.judge.worker.handle import Worker

# What Python needs to start and to find the same packages. No other variable is passed on.
INHERITED = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "SYSTEMROOT")
FIXED = {
    "NBGRADER_EXECUTION": "autograde",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "PYTHONHASHSEED": "0",
    "PYTHONBREAKPOINT": "0",
    "PYTHONUTF8": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "MALLOC_ARENA_MAX": "1",
}


class Nursery:
    """One nursery serves any number of threads, and of processes that are forked from this one."""

    def __init__(self, fork: bool = sys.platform == "linux") -> None:
        self.home = Path(tempfile.mkdtemp(prefix="queuecraft-")).resolve()
        self.control: socket.socket | None = None
        if fork:
            self.control, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
            with theirs, open(self.home / "log", "wb") as log:
                self.process = self._launch("fork", stdin=theirs, stdout=log, stderr=log)

    @property
    def has_ended(self) -> bool:
        """The nursery never writes, so its end of the line is readable only once it is closed."""
        if self.control is None:
            return False
        with selectors.DefaultSelector() as selector:
            selector.register(self.control, selectors.EVENT_READ)
            return bool(selector.select(0))

    def warm_up(self, preparation: Sequence[str]) -> None:
        """Have these statements, which are the course's own, run once for all later workers."""
        if self.control:
            self._request((preparation, (), None), [])

    def worker(
        self,
        preparation: Sequence[str],
        hidden: tuple[str, ...],
        limits: Limits,
        files: Mapping[str, bytes],
    ) -> Worker:
        """A confined worker, in a scratch folder of its own that holds `files`."""
        request = (preparation, (*hidden, str(self.home)), limits)
        if not self.control:
            process = self._launch("single", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            assert process.stdin and process.stdout
            wire.send_request(process.stdin, pickle.dumps(request))
            return Worker(process.stdout, process.stdin, self.home, files, limits, process)
        ours, theirs = socket.socketpair()
        with ours:
            with theirs:
                self._request(request, [theirs.fileno()])
            return Worker(ours.makefile("rb"), ours.makefile("wb"), self.home, files, limits)

    def close(self) -> None:
        if self.control:
            self.control.close()
            self.process.kill()
            self.process.wait()
        shutil.rmtree(self.home, ignore_errors=True)

    def _request(self, request: Any, descriptors: list[int]) -> None:
        assert self.control
        try:
            socket.send_fds(self.control, [pickle.dumps(request)], descriptors)
        except OSError as error:
            last_words = (self.home / "log").read_text(errors="replace").strip()[-300:]
            raise GraderError(f"the process that starts workers has ended. {last_words}") from error

    def _launch(self, mode: str, **streams: Any) -> subprocess.Popen:
        environment = {name: os.environ[name] for name in INHERITED if name in os.environ}
        if paths := environment.get("PYTHONPATH"):  # the nursery has another working directory
            absolute = map(os.path.abspath, paths.split(os.pathsep))
            environment["PYTHONPATH"] = os.pathsep.join(absolute)
        environment |= FIXED | {
            "PYTHONUSERBASE": site.getuserbase(),
            "IPYTHONDIR": str(self.home / "ipython"),
            "MPLCONFIGDIR": os.environ.get("MPLCONFIGDIR", ""),  # where the font cache is
            "HOME": str(Path.home()),
            "USERPROFILE": str(Path.home()),
        }
        command = [sys.executable, "-P", "-m", __package__, mode, str(self.home)]
        return subprocess.Popen(
            command, env=environment, cwd=self.home, start_new_session=True, **streams
        )


_shared: Nursery | None = None
_shared_lock = threading.Lock()


def shared_nursery() -> Nursery:
    """This process's nursery, which is started on first use and ends with the process."""
    global _shared
    with _shared_lock:
        if _shared is None or _shared.has_ended:
            _shared = Nursery()
            atexit.register(_shared.close)
        return _shared
