"""Failure modes offered from the words of the records' notes."""
