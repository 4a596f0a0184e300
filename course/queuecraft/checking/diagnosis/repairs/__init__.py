"""Small edits of an answer's source, each of which would mend one kind of slip. Likeliest first."""

from collections.abc import Iterator

from queuecraft.checking.diagnosis.repairs import (
    arithmetic,
    counting,
    gaps,
    lookalikes,
    loops,
    names,
    python,
    statements,
)
from queuecraft.checking.diagnosis.repairs.code import Code, Repair


def traps(code: Code) -> Iterator[Repair]:
    """Where the code says what the student meant, and Python does something else."""
    yield from python.caret(code)
    yield from python.floor_division(code)
    yield from python.shared_rows(code)
    yield from names.notebook_globals(code)
    yield from names.defaults(code)


def pitfalls(code: Code, is_slow: bool) -> Iterator[Repair]:
    """Few enough to try them all, and each has a cause of its own."""
    yield from traps(code)
    yield from statements.returns(code)
    yield from python.dropped_results(code)
    yield from python.aliases(code)
    yield from names.overwritten(code)
    yield from loops.moving_ground(code)
    yield from loops.first_equal(code)
    yield from python.integer_arrays(code)
    if not is_slow:
        yield from python.in_place(code)
        yield from code.rewrite(python.matrices)
        yield from python.plain_lists(code)


def edits(code: Code, is_random: bool) -> Iterator[Repair]:
    yield from lookalikes.scales(code)
    yield from code.rewrite(names.idle_variables)
    yield from code.rewrite(arithmetic.extras)
    yield from code.rewrite(counting.ranges)
    yield from code.rewrite(counting.indices)
    yield from code.rewrite(counting.limits)
    yield from code.rewrite(lookalikes.functions)
    yield from lookalikes.everywhere(code)
    yield from statements.control(code)
    yield from statements.updates(code)
    yield from loops.headers(code)
    yield from code.rewrite(lookalikes.comparisons)
    yield from code.rewrite(arithmetic.brackets)
    yield from code.rewrite(lookalikes.orders)
    yield from code.rewrite(python.broadcasts)
    yield from code.rewrite(arithmetic.terms)
    yield from statements.removals(code)
    yield from statements.moves(code)
    yield from loops.forgotten_updates(code)
    yield from code.rewrite(arithmetic.operators)
    yield from code.rewrite(counting.constants)
    yield from code.rewrite(gaps.short_searches)
    yield from code.rewrite(gaps.reductions)
    yield from code.rewrite(names.wrong_variables)
    yield from code.rewrite(gaps.omissions)
    yield from names.exchanges(code)
    if not is_random:  # noisy statistics would let one of so many through
        yield from code.rewrite(gaps.factors)
        yield from code.rewrite(gaps.divisors)
