"""Who may load the demonstration."""

from tests.security.rules import ADMINISTRATOR, post

RULES = [post("/demonstration/", ADMINISTRATOR)]
