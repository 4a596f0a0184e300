"""The nursery: a process that imports the libraries once, and forks a worker for each request.

It is started afresh, with a bare environment, and is never sent a seed, a solution or a
student's work. So a worker has none of them in its memory.
"""

import contextlib
import gc
import os
import pickle
import shutil
import signal
import socket
import sys
import traceback
from collections.abc import Iterable

from queuecraft import exercises
from queuecraft_grader.judge.worker import confinement, wire
from queuecraft_grader.judge.worker.service import Service

LARGEST_REQUEST = 1 << 17


def fork_workers(control: socket.socket, service: Service) -> None:
    """Serve until the last holder of the other end of `control` has gone."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    service.rehearse()
    known: set[str] = set()
    while True:
        request, descriptors, _, _ = socket.recv_fds(control, LARGEST_REQUEST, 1)
        if not request:
            return
        preparation, hidden, limits = pickle.loads(request)
        if new := [statement for statement in preparation if statement not in known]:
            known.update(new)
            warm_up(new)
            gc.freeze()  # or a worker's first collection would copy every page
        if descriptors:
            confinement.prepare(hidden)
            if os.fork() == 0:
                try:
                    control.close()
                    silence()
                    reader, writer = open(descriptors[0], "rb"), open(descriptors[0], "wb")  # noqa: SIM115
                    service.serve(reader, writer, hidden, limits)
                finally:
                    os._exit(0)
            os.close(descriptors[0])


def warm_up(statements: Iterable[str]) -> None:
    for statement in statements:
        with contextlib.suppress(Exception):  # the worker will meet the error, and report it
            exec(statement, {})
    # An instructor's set-up cell may import an exercise's module. Its references must not stay.
    if loaded := [name for name in sys.modules if name.startswith(f"{exercises.__name__}.")]:
        for name in loaded:
            parent, _, child = name.rpartition(".")
            vars(sys.modules.get(parent, exercises)).pop(child, None)
            del sys.modules[name]
        gc.collect()


def silence() -> None:
    with open(os.devnull, "r+b") as nothing:
        for descriptor in (0, 1, 2):
            os.dup2(nothing.fileno(), descriptor)


def main(mode: str, home: str) -> None:
    gc.disable()
    if mode == "single":  # where there is no safe fork
        with open(os.dup(0), "rb") as requests, open(os.dup(1), "wb") as replies:
            silence()
            preparation, hidden, limits = wire.receive_request(requests)
            service = Service()
            warm_up(preparation)
            service.serve(requests, replies, hidden, limits)
        return
    try:
        fork_workers(socket.socket(fileno=os.dup(0)), Service())
    except Exception:
        traceback.print_exc()
    else:
        shutil.rmtree(home, ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
