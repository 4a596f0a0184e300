"""What a check costs, in processor time: `python -m benchmarks.checks [--against CHECKOUT]`.

Passing checks are timed on the model solutions, beside another checkout's if one is given.
Diagnoses are timed on the wrong answers in `tests/checking`, and on mutants of the solutions.
"""

import argparse
import json
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path
from unittest import mock

from queuecraft.checking import exercise as exercise_module
from queuecraft.checking.answers import LocalAnswer
from queuecraft.exercises import find_exercise
from tests.checking.wrong_answers import WRONG_ANSWERS, run_cell
from tests.lessons.masters import TASKS
from tests.mutation.grading import Examiner

# Runs inside a checkout, with that checkout's package, lessons and exercises.
PASSING = """
import json, sys, time
sys.path[:0] = ["course", "grader", "."]
import scipy.linalg, scipy.optimize, scipy.stats
from tests.lessons.masters import TASKS
times = {}
for task in TASKS:
    answer, exercise, times[task.id] = task.answer(), task.exercise, []
    for _ in range(3):
        start = time.thread_time()
        assert exercise.evaluate(answer).passed, task.id
        times[task.id].append(time.thread_time() - start)
print(json.dumps(times))
"""


def least_times(checkouts: list[Path], rounds: int = 5) -> list[dict[str, tuple[float, float]]]:
    """For each checkout and exercise, the least time of a first check and of a later one."""
    command, runs = [sys.executable, "-c", PASSING], [[] for _ in checkouts]
    for _ in range(rounds):
        for checkout, own in zip(checkouts, runs, strict=True):
            own.append(json.loads(subprocess.check_output(command, cwd=checkout)))
    return [
        {id: (min(r[id][0] for r in own), min(min(r[id][1:]) for r in own)) for id in own[0]}
        for own in runs
    ]


def passing(checkouts: list[Path]) -> None:
    ours, *others = least_times(checkouts)
    for at, title in enumerate(["first check", "later checks"]):
        own = {id: times[at] for id, times in ours.items()}
        print(f"{title}: median {1000 * statistics.median(own.values()):.1f} ms")
        for other in others:
            theirs = {id: times[at] for id, times in other.items() if id in own}
            print(
                f"  {sum(map(own.__getitem__, theirs)):.2f} s for {len(theirs)} exercises, against "
                f"{sum(theirs.values()):.2f} s"
            )
            for id in (id for id in theirs if own[id] > 1.2 * theirs[id]):
                print(f"  over a fifth: {id}, {1000 * theirs[id]:.1f} → {1000 * own[id]:.1f} ms")


def diagnoses(title: str, answers: list[tuple[str, object]]) -> None:
    diagnose, times, explained = exercise_module.diagnose, [], 0

    def timed(*arguments):
        start = time.thread_time()
        findings = diagnose(*arguments)
        times.append(time.thread_time() - start)
        return findings

    with mock.patch.object(exercise_module, "diagnose", timed):
        for id, answer in answers:
            find_exercise(id).prepare("practice")
            explained += bool(find_exercise(id).evaluate(LocalAnswer(answer, 1)).mistakes)
    print(
        f"{title}: {explained} of {len(times)} given a cause; median "
        f"{statistics.median(times):.2f} s, longest {max(times):.2f} s"
    )


def _has_arguments(answer: object) -> bool:
    return callable(answer) and answer.__code__.co_argcount > 0


def some_mutants(count: int) -> list[tuple[str, object]]:
    rng, chosen = random.Random(0), []
    tasks = [task for task in TASKS if _has_arguments(task.answer())]
    for task in rng.sample(tasks, min(count, len(tasks))):
        examiner = Examiner(task)
        source = rng.choice(examiner.mutants()).source
        chosen.append((task.id, run_cell(f"{examiner.setup}\n{source}", name=task.function)))
    return chosen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="another checkout, such as a release")
    parser.add_argument("--mutants", type=int, default=60, help="one each from so many exercises")
    options = parser.parse_args()
    passing([Path(__file__).parents[1], *filter(None, [options.against])])
    diagnoses("wrong answers", [(id, run_cell(source)) for id, *_, source in WRONG_ANSWERS])
    diagnoses("mutants", some_mutants(options.mutants))


if __name__ == "__main__":
    main()
