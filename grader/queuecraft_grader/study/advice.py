"""What a learner should do next, and what to go back to."""

from collections.abc import Mapping
from dataclasses import dataclass

from queuecraft.practice import TOPICS
from queuecraft_grader.study.catalogue import Entry, catalogue
from queuecraft_grader.study.scoring import Standing


@dataclass(frozen=True)
class Step:
    lesson: Entry
    what: str


def status(entry: Entry, standing: Standing) -> str:
    done, total = len(standing.passed), len(entry.exercises)
    if standing.problem:
        return "! could not be scored"
    if not standing.started:
        return "○ not started"
    return "✓ done" if done == total else f"◐ {done} of {total} exercises"


def next_step(standings: Mapping[str, Standing]) -> Step | None:
    """The first exercise not yet tried, from the lesson that was saved last and onwards.

    Someone who has started no other lesson is taken to be on the core path.
    """
    entries = catalogue()
    started = [entry for entry in entries if standings[entry.name].started]
    latest = max(started, key=lambda entry: standings[entry.name].saved, default=entries[0])
    core_first = all(entry.is_core for entry in started)
    for entry in sorted(
        entries, key=lambda e: (core_first and not e.is_core, e.name < latest.name)
    ):
        standing = standings[entry.name]
        for id, heading in entry.exercises.items():
            if not standing.problem and id not in (*standing.passed, *standing.failed):
                return Step(entry, heading if standing.started else "from the top")
    return next(iter(to_revisit(standings)), None)


def to_revisit(standings: Mapping[str, Standing]) -> list[Step]:
    """Exercises that were tried and are not right yet, and notebooks that could not be scored."""
    steps = []
    for entry in catalogue():
        standing = standings[entry.name]
        if standing.problem:
            steps.append(Step(entry, standing.problem))
        for id, diagnosis in standing.failed.items():
            steps.append(Step(entry, f"{entry.exercises[id]}. {diagnosis}".strip()))
    return steps


def to_practise(standings: Mapping[str, Standing]) -> list[Entry]:
    return [e for e in catalogue() if e.name in TOPICS and standings[e.name].failed]
