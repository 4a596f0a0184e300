"""Reference solvers: pure functions, one model family a file."""
