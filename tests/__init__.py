"""A package of its own, because Ciw installs another that is also called `tests`."""
