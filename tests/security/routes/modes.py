from tests.security.rules import WING_ENGINEERS, get, post

RULES = [
    get("/parts/{part}/modes/", WING_ENGINEERS),
    # With nothing ticked the form comes back.
    post("/parts/{part}/modes/", WING_ENGINEERS, {"revision": 0}, 200, stores_nothing=True),
]
