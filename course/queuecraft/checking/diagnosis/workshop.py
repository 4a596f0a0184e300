"""Try small repairs on the student's own code. A cause is said only if its repair works."""

import ast
import functools
import time
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from queuecraft.checking.answers import Answer, Reply
from queuecraft.checking.diagnosis import repairs
from queuecraft.checking.diagnosis.evidence import Cause, Evidence
from queuecraft.checking.diagnosis.repairs.code import Code, Repair, parse
from queuecraft.checking.plain import identical

SECONDS = 0.6  # of processor time, after which no new repair is begun
LAST_SECONDS = 0.8  # after which one that looks promising is given up
# Where one of these turns an answer into a known mistake, the answer had both.
UNMISTAKABLE = ("update", "misplaced", "parentheses", "rounded", "truncated")
SPECULATIVE = ("in-place",)  # which can also cut a step out, and so make a known mistake
COLLAPSE = 3  # so many edits with one result have broken the answer, and not mended it


class Workshop:
    def __init__(self, answer: Answer, evidence: Sequence[Evidence], mistakes: Sequence) -> None:
        self.answer, self.evidence, self.mistakes = answer, evidence, mistakes
        self.start = time.thread_time() + answer.seconds_elsewhere

    @functools.cached_property
    def code(self) -> Code | None:
        return parse(self.answer.source())

    def parameter(self, position: int, default: str) -> str:
        names = self.code.parameters if self.code else []
        return names[position] if position < len(names) else default

    def trap(self, targets: Sequence[Evidence]) -> Cause | None:
        return self._search(repairs.traps(self.code), targets) if self.code else None

    def pitfall(self, targets: Sequence[Evidence]) -> Cause | None:
        found = repairs.pitfalls(self.code, _is_slow(targets[0])) if self.code else ()
        return self._search(found, targets, self.mistakes)

    def small_edit(self, targets: Sequence[Evidence]) -> Cause | None:
        found = repairs.edits(self.code, targets[0].is_random) if self.code else ()
        return self._search(found, targets, self.mistakes, UNMISTAKABLE)

    def spent(self) -> float:
        return time.thread_time() + self.answer.seconds_elsewhere - self.start

    def _search(
        self,
        candidates: Iterable[Repair],
        targets: Sequence[Evidence],
        mistakes: Sequence = (),
        slips: Sequence[str] = (),
    ) -> Cause | None:
        seen, ordinary = targets[0], [s for s in self.evidence if s.failed and not s.is_edge]
        # An edit that suits one group and not the next may only have been lucky.
        is_proof = seen.is_sharp and not seen.is_edge and (seen.is_comparable or not seen.only)
        needed = [seen] if is_proof else [*dict.fromkeys([seen, *ordinary])]
        needed += [s for s in self.evidence if s.replies and not s.failed]
        at, tried, patience, deadline = seen.failed[0], set(), 0.0, SECONDS
        best: Cause | None = None
        misses: list[Any] = []
        uncovered = None
        for repair in candidates:
            if self.spent() > deadline or not (patience := patience or self._patience(seen, at)):
                break
            first = {} if repair.text in tried else self._run(repair.text, seen, [at], patience)
            tried.add(repair.text)
            if not first or first[at].error or _is_unchanged(first[at], seen.replies[at]):
                continue
            if not seen.accepts(first):
                misses.append(first[at].value)
                if not best and (repair.slip in slips if slips else repair.slip not in SPECULATIVE):
                    best, uncovered = self._uncovers(repair, seen, first, mistakes), misses[-1]
                continue
            mended = self._mends(repair.text, needed, max(5 * patience, 0.1))
            if len(mended) == len(self.evidence):
                return _proven(repair, "every case passes", mended)
            if len(mended) > len(best.mends if best else ()):  # another may mend the rest too
                best = _proven(repair, "these cases pass", mended)
                deadline = min(deadline, self.spent() + SECONDS / 4)
        if best and not best.mends and sum(identical(uncovered, m) for m in misses) >= COLLAPSE:
            return None
        return best

    def _patience(self, seen: Evidence, at: int) -> float:
        """How long an edited answer gets for one call. 0 if the source is not what was run."""
        assert self.code
        if seen.replies[at].error == "Stopped":
            return 0.02 if seen.is_random else 0.004
        before = self.spent()
        control = self._run(self.code.text, seen, [at], 0.15)
        if not control:
            return 0.0
        # A copy that passes has lost what the answer kept between calls, or else is out of date.
        has_defaults = any(f.args.defaults for f in self.code.find(ast.FunctionDef, ast.Lambda))
        if not seen.is_random and seen.accepts(control) and not has_defaults:
            return 0.0
        least = 0.05 if seen.is_random and control[at].error else 0.012
        return max(least, 3 * (self.spent() - before))

    def _run(
        self, text: str, seen: Evidence, positions: Sequence[int], seconds: float
    ) -> dict[int, Reply]:
        """The replies by position; empty unless they all came."""
        replies = self.answer.experiment(text, seen.calls(positions), seconds)
        return dict(zip(positions, replies, strict=True)) if len(replies) == len(positions) else {}

    def _mends(self, text: str, needed: Sequence[Evidence], seconds: float) -> set[str]:
        """The groups that now pass, if the `needed` ones all do. A few cases of each go first."""
        so_far: dict[Evidence, dict[int, Reply]] = {seen: {} for seen in self.evidence}
        for count in (1, 4, 10, None):
            if not all(self._passes(text, s, so_far[s], count, seconds) for s in needed):
                return set()
        return {
            seen.label
            for seen in self.evidence
            if seen in needed or self._passes(text, seen, {}, None, seconds)
        }

    def _passes(
        self, text: str, seen: Evidence, done: dict[int, Reply], count: int | None, seconds: float
    ) -> bool:
        order = list(dict.fromkeys([*seen.failed, *range(len(seen.cases))]))
        if not (positions := order[len(done) : count]):
            return True
        if self.spent() > LAST_SECONDS:
            return False
        done |= (new := self._run(text, seen, positions, seconds))
        return bool(new) and seen.accepts(done if seen.is_random else new)

    def _uncovers(
        self,
        repair: Repair,
        seen: Evidence,
        first: Mapping[int, Reply],
        mistakes: Sequence[Any],
    ) -> Cause | None:
        """Whether the repaired answer has a known mistake, and nothing else."""
        ordinary = [s for s in self.evidence if not s.is_edge]
        for mistake in mistakes if seen.is_sharp else ():
            if mistake.symptom or seen.unlikeness(mistake, first) > 1:
                continue
            runs = ((s, self._run(repair.text, s, range(len(s.cases)), 0.1)) for s in ordinary)
            if all(replies and s.unlikeness(mistake, replies) <= 1 for s, replies in runs):
                then = f"With that mended, one more thing is wrong. {mistake.diagnosis}"
                return Cause(repair.slip, f"{repair.sentence()} {then}")
        return None


def _is_slow(seen: Evidence) -> bool:
    """Whether each try costs a whole run of a simulator."""
    return seen.is_random and not seen.replies[seen.failed[0]].error


def _proven(repair: Repair, proof: str, mended: set[str]) -> Cause:
    sentence = f"{repair.sentence()} With that mended, {proof}."
    return Cause(repair.slip, sentence, mends=frozenset(mended))


def _is_unchanged(new: Reply, old: Reply) -> bool:
    return not old.error and not old.unusable and identical(new.value, old.value)
