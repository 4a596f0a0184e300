"""A learner's own folder: laying it out, scoring it, and saying what to do next."""
