"""The two reasons for which a submission gets no score."""


class RefusedError(Exception):
    """What was handed in cannot be graded. The message names the cause."""


class GraderError(Exception):
    """The grader is at fault, whatever the student did."""


def explain(error: BaseException) -> str:
    """One sentence for the instructor, which says whose fault it is."""
    if isinstance(error, RefusedError):
        return str(error)
    kind = "" if isinstance(error, GraderError) else f"{type(error).__name__}: "
    return f"A fault of the grader, not of the student: {kind}{str(error)[:500]}"
