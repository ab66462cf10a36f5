"""Lessons, exercises, tests and the live board."""
