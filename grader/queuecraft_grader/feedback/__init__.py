"""The page that tells a student what they earned, and what went wrong."""
