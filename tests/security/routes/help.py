from tests.security.rules import USERS, get

RULES = [get("/help/", USERS), get("/help/glossary", USERS)]
