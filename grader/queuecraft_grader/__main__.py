"""`python -m queuecraft_grader`, for where the `queuecraft` script is not on the path."""

from queuecraft_grader.cli import main

if __name__ == "__main__":
    main()
