"""Open, closed and mixed networks of queues."""

__all__: list[str] = []
