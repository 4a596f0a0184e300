"""Rosters, downloads and grade sheets of Canvas, Moodle, or a plain folder and spreadsheet."""
