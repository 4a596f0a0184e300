"""Run a course on JupyterHub, with one Unix account a person."""

from queuecraft_grader.hub.setup import configure_hub

__all__ = ["configure_hub"]
