"""`{% load help %}`."""
