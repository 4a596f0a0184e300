"""One page on how a class did in a lesson."""
