"""Try the exercises on many grading seeds: `python -m tests.lessons.calibrate [LESSON ...]`.

A model solution must pass on every seed, and each known mistake must lose points on 99 of the first
100. For a statistical exercise, the model solution's runs are also pooled and resampled into many
more gradings, to estimate how rarely a right simulator fails.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from queuecraft.checking import Question, Statistical
from queuecraft.checking.exercise import trusted_replies
from tests.lessons.masters import TASKS
from tests.lessons.test_exercises import WithLibrary

RESAMPLES = 200_000


def is_statistical(task):
    return any(isinstance(group, Statistical) for group in task.exercise.groups)


def false_alarms(group, pilot, tables):
    """The share of resampled gradings that a right simulator would fail."""
    pool, rng = np.concatenate(tables), np.random.default_rng(0)
    failures = 0
    for _ in range(RESAMPLES // 2000):
        gradings = pool[rng.integers(len(pool), size=(2000, group.runs))]
        failures += (pilot.distances(gradings) > 1).any(axis=1).sum()
    return failures / RESAMPLES


class Recorded(WithLibrary):
    """Keeps the replies that it gives, one list for each group."""

    def ask(self, calls, allowed, watched):
        self.replies.append(trusted_replies(self.answer, calls))
        return self.replies[-1]


def caught(exercise, mistake, seed):
    """Whether the mistake fails any group, which always costs points."""
    answer = WithLibrary(mistake.answer)
    return any(not group.examine(exercise, answer, seed).passed for group in exercise.groups)


def calibrate(task, count):
    exercise, model = task.exercise, Recorded(task.answer())
    seeds = [f"calibration {number}" for number in range(count)]
    tables = {group: [] for group in exercise.groups if isinstance(group, Statistical)}
    failed = []
    for seed in seeds:
        model.replies = []
        findings = [group.examine(exercise, model, seed) for group in exercise.groups]
        if not all(finding.passed for finding in findings):
            failed.append(seed)
        for group, replies in zip(exercise.groups, model.replies, strict=True):
            if group in tables:
                tables[group].append(group.measure(replies, group.pilot(exercise)))
    rate = sum(false_alarms(group, group.pilot(exercise), tables[group]) for group in tables)
    some = seeds[:100]
    catches = {m.name: sum(caught(exercise, m, seed) for seed in some) for m in exercise.mistakes}
    hardest = min(catches, key=catches.get)
    good = not failed and catches[hardest] >= 0.99 * len(some) and rate < 1e-4
    line = f"{'ok  ' if good else 'FAIL'} {task.id}: passes {count - len(failed)}/{count}"
    line += f" (not {failed[0]!r})" if failed else ""
    line += f", resampled failures {rate * RESAMPLES:.0f}/{RESAMPLES:,}" if tables else ""
    return good, f"{line}; least caught: {hardest}, {catches[hardest]}/{len(some)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lessons", nargs="*", help="default: all")
    parser.add_argument("--seeds", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--kind", choices=["statistical", "exact", "all"], default="statistical")
    options = parser.parse_args()
    tasks = [
        task
        for task in TASKS
        if (not options.lessons or task.lesson in options.lessons)
        and not isinstance(task.exercise.groups[0], Question)
        and options.kind in ("all", "statistical" if is_statistical(task) else "exact")
    ]
    all_good = True
    with ProcessPoolExecutor(options.jobs) as pool:
        for good, line in pool.map(calibrate, tasks, [options.seeds] * len(tasks)):
            print(line, flush=True)
            all_good &= good
    sys.exit(not all_good)


if __name__ == "__main__":
    main()
