"""Service laws, and stations whose times need not be exponential."""

__all__: list[str] = []
