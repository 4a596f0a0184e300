"""Samplers and the discrete-event simulator."""

__all__: list[str] = []
