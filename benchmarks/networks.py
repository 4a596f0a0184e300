"""Time the network solvers, beside LINE and Octave where they are installed.

    python -m benchmarks.networks [--line-python PATH] [--repeats N]

Every time is the best of N runs in CPU seconds, with imports and start-up left out.
"""

import argparse
import json
import shutil
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

import queuecraft as qc

DEMANDS = [[0.1, 0.2, 0.3, 0.4, 0.5], [0.5, 0.4, 0.3, 0.2, 0.1], [0.2, 0.2, 0.6, 0.1, 0.3]]

LINE_PROGRAM = """
import time, timeit, numpy as np
from line_solver.api.pfqn import pfqn_mva
def solve(): return pfqn_mva(np.array({demands}).T, np.full(3, 20), np.zeros(3))
best = min(timeit.repeat(solve, timer=time.process_time, number=1, repeat={repeats}))
print(best, np.ravel(solve()[0])[0])
"""

OCTAVE_PROGRAM = """
pkg load queueing; best = Inf;
for run = 1:{repeats}
  start = cputime(); [U, R, Q, X] = qncsconv(1000, linspace(1, 6.5, 50), ones(1, 50));
  best = min(best, cputime() - start);
end
printf("%.17g %.17g\\n", best, X(1));
"""


def best_time(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def three_classes(size: int) -> Callable[[], qc.MulticlassResult]:
    return partial(qc.multiclass_mva, [size] * 3, DEMANDS)


def cycle(population: int, nodes: int) -> Callable[[], qc.ClosedResult]:
    routing = np.roll(np.eye(nodes), 1, axis=1)
    return partial(qc.gordon_newell, population, routing, 1 / np.linspace(1, 6.5, nodes))


def print_row(name: str, seconds: float, throughput: float, note: str = "") -> None:
    print(f"  {name:28}{seconds * 1e3:9.1f} ms   throughput {throughput:<16.12g}{note}".rstrip())


def print_peer(name: str, command: list[str], ours: float, advice: str) -> None:
    """Run a peer, whose last line of output is its best time and its throughput."""
    if not shutil.which(command[0]):
        print(f"  {name:28}not measured: {command[0]} was not found. {advice}")
        return
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        reason = (done.stderr.strip().splitlines() or [f"exit status {done.returncode}"])[-1]
        print(f"  {name:28}not measured: {reason}. {advice}")
        return
    seconds, throughput = map(float, done.stdout.splitlines()[-1].split())
    print_row(name, seconds, throughput, f"{seconds / ours:.0f} times as long")


def compare(line_python: str, repeats: int) -> None:
    print("Exact MVA: 3 classes of 20, 5 stations (aim: 10 times as fast as LINE)")
    seconds = best_time(three_classes(20), repeats)
    print_row("queuecraft multiclass_mva", seconds, three_classes(20)().throughput[0])
    program = LINE_PROGRAM.format(demands=json.dumps(DEMANDS), repeats=repeats)
    advice = "Install line-solver, and name its interpreter with --line-python."
    print_peer("LINE pfqn_mva", [line_python, "-c", program], seconds, advice)

    print("\nGordon-Newell: 1,000 customers, 50 single servers (aim: right, within 50 ms)")
    seconds = best_time(cycle(1000, 50), repeats)
    print_row("queuecraft gordon_newell", seconds, cycle(1000, 50)().total_throughput)
    by_means = partial(qc.mva, 1000, np.linspace(1, 6.5, 50))
    print_row(
        "queuecraft mva, as a check", best_time(by_means, repeats), by_means().total_throughput
    )
    command = ["octave-cli", "--quiet", "--eval", OCTAVE_PROGRAM.format(repeats=repeats)]
    print_peer("Octave qncsconv", command, seconds, "Install Octave and its queueing package.")


def scale(repeats: int) -> None:
    print(f"\n{'Growth':46}{'time':>12}{'peak memory':>14}   the algorithm needs")
    for name, work, needs in [
        ("multiclass_mva, 3 classes of 20", three_classes(20), ""),
        ("  3 of 44: 10 times the population vectors", three_classes(44), "time ×10, memory ×4.6"),
        ("  3 of 200: 10 times the customers", three_classes(200), "time ×877, memory ×92"),
        ("gordon_newell, 1,000 customers, 50 nodes", cycle(1000, 50), ""),
        ("  10,000 customers", cycle(10_000, 50), "time ×10, memory ×10"),
        ("  500 nodes", cycle(1000, 500), "time ×10 and e = eR; R is ×100"),
    ]:
        seconds, megabytes = best_time(work, min(repeats, 3)), peak_bytes(work) / 1e6
        print(f"{name:46}{seconds * 1e3:9.1f} ms{megabytes:11.2f} MB   {needs}".rstrip())


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the network solvers beside their peers.")
    parser.add_argument("--line-python", default=sys.executable, help="a Python with line-solver")
    parser.add_argument("--repeats", type=int, default=7, help="runs to take the best of")
    arguments = parser.parse_args()
    compare(arguments.line_python, arguments.repeats)
    scale(arguments.repeats)


if __name__ == "__main__":
    main()
