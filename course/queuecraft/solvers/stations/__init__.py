"""Single stations with Poisson arrivals and exponential service."""

__all__: list[str] = []
