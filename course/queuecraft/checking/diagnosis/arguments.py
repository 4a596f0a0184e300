"""Causes that lie in how an answer takes its arguments. They need no source."""

import contextlib
import itertools
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from queuecraft.checking.answers import LocalAnswer
from queuecraft.checking.diagnosis.evidence import Cause, Evidence
from queuecraft.checking.diagnosis.results import Table, tabulate
from queuecraft.checking.diagnosis.workshop import Workshop
from queuecraft.checking.phrasing import show
from queuecraft.checking.plain import identical

SECONDS = 0.12
REARRANGEMENTS = ("off-by-one", "sorted", "reversed", "transposed")
Case = Mapping[str, Any]
Change = tuple[str, str, Callable[[Any], Any]]

OF_NUMBERS: list[Change] = [
    ("off-by-one", "`{0} + 1` in place of `{0}`", lambda x: x + 1),
    ("off-by-one", "`{0} - 1` in place of `{0}`", lambda x: x - 1),
    ("complement", "`1 - {0}` in place of `{0}`", lambda x: 1 - x),
    ("rate-for-mean", "`1 / {0}` in place of `{0}`, as if a rate were a time", lambda x: 1 / x),
    ("truncated", "`{0}` with its fraction cut off", int),
    ("percent", "`{0} / 100`, as if `{0}` were a percentage", lambda x: x / 100),
    ("units", "`{0} / 60`, so you convert units that need no converting", lambda x: x / 60),
    ("units", "`{0} * 60`, so you convert units that need no converting", lambda x: x * 60),
    ("units", "`{0} / 1000`, so you convert units that need no converting", lambda x: x / 1000),
]
OF_LISTS: list[Change] = [
    (
        "transposed",
        "the transpose of `{0}`: you read its rows as columns",
        lambda x: np.transpose(x).tolist(),
    ),
    ("reversed", "`{0}` in reverse order", lambda x: x[::-1]),
    ("off-by-one", "`{0}` without its last item", lambda x: x[:-1]),
    ("off-by-one", "`{0}` without its first item", lambda x: x[1:]),
    ("sorted", "`{0}` sorted, so its items lose their places", sorted),
    ("truncated", "`{0}` with its fractions cut off", lambda x: np.trunc(x).tolist()),
    ("rate-for-mean", "1 divided by each item of `{0}`", lambda x: (1 / np.array(x)).tolist()),
]


def misread(
    groups: Sequence[Evidence], reference: Callable[..., Any], shop: Workshop
) -> Cause | None:
    """The answer is the reference, but for other arguments than it was given.

    An extreme, such as so many servers that nobody waits, is no sign of how it was reached. So it
    is passed over, and so are different changes that all fit.
    """
    if (table := tabulate(groups)) is None:
        return None
    deadline, causes = shop.spent() + SECONDS, []
    for name, text, change in _changes(table):
        if shop.spent() > deadline:
            break
        with contextlib.suppress(ArithmeticError, LookupError, TypeError, ValueError):
            changed = list(map(change, table.cases))
            if _predicts(table, reference, changed) and (
                name in REARRANGEMENTS or not _is_extreme(table, reference, changed)
            ):
                sentence = f"In every case tried, your result is the right one for {text}."
                causes.append(Cause(name, sentence))
    return causes[0] if len({cause.name for cause in causes}) == 1 else None


def _is_extreme(table: Table, reference: Callable[..., Any], changed: list[Case]) -> bool:
    """Whether a changed argument no longer matters, so that twice as much would fit as well."""
    pairs = list(zip(table.cases, changed, strict=True))
    names = [n for n in changed[0] if not all(identical(old[n], new[n]) for old, new in pairs)]
    doubled = ([{**c, n: np.multiply(c[n], 2).tolist()} for c in changed] for n in names)
    return any(_predicts(table, reference, cases) for cases in doubled)


def _predicts(table: Table, reference: Callable[..., Any], cases: Sequence[Case]) -> bool:
    """The course's own code runs here, but on arguments that may keep it busy for ever."""
    asked, values = LocalAnswer(reference, SECONDS / 4, explains=False), []
    for count, case in enumerate(cases, start=1):
        values.append(asked.ask([tuple(case.values())], (), 0)[0].value)
        got, right = table.got[count - 1 : count], table.right[count - 1 : count]
        if values[-1] is None or not Table([], got, right, table.tolerance, table.only).agrees(
            values[-1:]
        ):
            return False
    return True


def _changes(table: Table) -> Iterator[tuple[str, str, Callable[..., Case]]]:
    first = table.cases[0]
    lists = [name for name in first if isinstance(first[name], list | tuple | np.ndarray)]
    for a, b in itertools.combinations(first, 2):
        if (a in lists) == (b in lists):
            text = f"`{a}` and `{b}` exchanged, so each is used where the other belongs"
            yield "swapped-arguments", text, lambda c, a=a, b=b: {**c, a: c[b], b: c[a]}
    for name in first:
        for slip, text, change in OF_LISTS if name in lists else OF_NUMBERS:
            yield slip, text.format(name), lambda c, n=name, f=change: {**c, n: f(c[n])}
    for end, rest in ("last", slice(-1)), ("first", slice(1, None)):
        text = f"the lists without their {end} items, so your loop misses that one"
        yield "off-by-one", text, lambda c, r=rest: {**c, **{n: c[n][r] for n in lists}}
    for name, value in first.items():
        if name not in lists and value in (0, 1):
            continue  # that is how a term or a factor looks when it is left out
        text = f"`{name}` = {show(value)}, the example's value, whatever is passed in"
        yield "hard-coded", text, lambda c, n=name: {**c, n: first[n]}
    for a, b in itertools.permutations(first, 2):
        if (a in lists) == (b in lists):
            yield "wrong-variable", f"`{b}` in place of `{a}`", lambda c, a=a, b=b: {**c, a: c[b]}


def ignored(
    groups: Sequence[Evidence], reference: Callable[..., Any], workshop: Workshop
) -> Cause | None:
    """The result stays the same while the right one changes."""
    own = groups[0]
    replies = [reply for seen in groups for reply in seen.replies]
    if any(reply.value is None for reply in replies):
        return None
    got = replies[0].value
    rights = {pickle.dumps(value) for seen in groups for value in seen.expected}
    if len(rights) >= 2 and all(identical(got, reply.value) for reply in replies):
        if 0 not in own.failed and len(rights) > 2:
            return Cause(
                "hard-coded",
                f"Your function returns {show(got)} whatever it is given. That is right for the "
                "first example alone: work the result out from the arguments.",
            )
        text = (
            f"Your function returns {show(got)} in every case tried, so its arguments "
            "never reach the result."
        )
        constant = Cause("argument-unused", text)
    else:
        constant = None
    names = [name for name in own.cases[0] if name != "rng"]
    unused = [
        workshop.parameter(position, name)
        for position, name in enumerate(names)
        if _is_idle(position, own, reference, workshop)
    ]
    if not unused or len(unused) == len(names):
        return constant
    text = f"Changing `{'` or `'.join(unused)}` makes no difference to your result, and it should."
    if variables := workshop.code and workshop.code.variables:
        return Cause(
            "notebook-global",
            f"{text} Your function reads `{'` and `'.join(variables)}` from the notebook, which "
            "stays the same from call to call.",
        )
    return Cause("argument-unused", text)


def _is_idle(position: int, own: Evidence, reference: Callable[..., Any], shop: Workshop) -> bool:
    """Nudge one argument. The reference must notice that at least twice, and the answer never."""
    if shop.code and shop.code.reads(position):
        return False
    if not shop.code and (own.is_random or "." not in show(own.replies[0].value)):
        return False  # a whole number may well stay as it is
    noticed, asked = 0, LocalAnswer(reference, SECONDS / 4, explains=False)
    for call, reply in list(zip(own.calls(range(len(own.cases))), own.replies, strict=True))[:6]:
        with contextlib.suppress(TypeError, ValueError):
            value = np.asarray(call[position])
            value = (value + 1 if value.dtype.kind == "i" else value * 0.9).tolist()
            nudged = (*call[:position], value, *call[position + 1 :])
            before, after = (r.value for r in asked.ask([call, nudged], (), 0))
            if after is not None and not identical(before, after):
                noticed += 1
                if shop.code:
                    return True  # the source never reads it
                again = shop.answer.experiment("", [nudged], SECONDS / 4)
                if not again or not identical(again[0].value, reply.value):
                    return False
    return noticed >= 5
