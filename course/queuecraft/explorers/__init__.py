"""Figures and explorers, one file a lesson, named like its exercises. `kit` has their parts."""
