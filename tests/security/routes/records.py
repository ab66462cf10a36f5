from tests.security.rules import (
    ADMINISTRATOR,
    BOTH_WINGS,
    HEADQUARTERS,
    SQUADRON,
    UPLOADERS,
    USERS,
    WING,
    WING_ADVISERS,
    WING_ENGINEERS,
    delete,
    get,
    in_api,
    patch,
    post,
)

_ADVISERS = WING_ADVISERS | {"outsider"}
_ENGINEERS = UPLOADERS - ADMINISTRATOR
_REMOVAL = {"aircraft_type": "C-130H", "age": 5, "failed": "F", "count": 1}
_EXCLUDE = {"scope": "ticked", "ids": "{record}", "revision": 10**6, "change": "exclude", "text": "a test"}
_API_REMOVAL = {"part": "{part}", "squadron": "{squadron}", "aircraft_type": "C-130H", "age": 5}
_INSTALLED = _API_REMOVAL | {"observed_on": "2021-01-01", "units": [{"age": 5}]}
_NONE_REACHED = {"part": "{spare}", "squadron": "{squadron}", "aircraft_type": "{type_name}"}

_PAGES = [
    get("/records/", USERS),
    get("/records/?wing={wing}&squadron={squadron}&aircraft_type={aircraft_type}&aircraft={aircraft}", USERS),
    get("/records/?part={part}", WING),
    get("/records/?part={shared}", BOTH_WINGS),
    get("/records/?source={upload}", WING),
    # A change to many leaves alone, and counts, the rows of other squadrons.
    post("/records/", SQUADRON, _EXCLUDE, exceptions={"sister": 302, "outsider": 302}),
    get("/records/add/", UPLOADERS),
    get("/records/add/?part={part}", WING_ENGINEERS),
    # An engineer's form has no choice of squadron: whatever is sent, the record goes to their own.
    post("/records/add/?part={part}", WING_ENGINEERS, _REMOVAL | {"squadron": "{squadron}"}),
    get("/records/serial/?serial={serial}", USERS),
    get("/records/{record}/", WING),
    post("/records/{record}/", SQUADRON, _REMOVAL | {"kind": "removal", "revision": "{revision}"}),
    get("/parts/{part}/survivors/", WING),
    get("/parts/{shared}/survivors/", BOTH_WINGS),
    post(
        "/parts/{part}/survivors/",
        WING_ENGINEERS,
        {
            "form": "reached",
            "reached-squadron": "{squadron}",
            "reached-aircraft_type": "C-130H",
            "reached-count": 2,
            "reached-interval": 1000,
        },
    ),
    get("/parts/{spare}/survivors/", WING),
    post(
        "/parts/{spare}/survivors/",
        SQUADRON,
        {"form": "none-reached", "none-squadron": "{squadron}", "none-aircraft_type": "{type_name}"},
        # Whatever it names, an engineer's form is of their own squadron, which here has no installed units.
        exceptions={"sister": 200},
    ),
    post("/parts/{spare}/survivors/", SQUADRON, {"form": "withdraw", "statement": "{statement}"}),
    get("/parts/{part}/upkeep/", WING),
    get("/parts/{shared}/upkeep/", BOTH_WINGS),
    post("/parts/{part}/upkeep/", WING_ADVISERS, {"form": "merge", "absorbed": "{spare}"}),
    post("/parts/{shared}/upkeep/", _ADVISERS, {"form": "details", "name": "VALVE"}),
    *(get(f"/parts/{{theirs_first}}/{tab}", BOTH_WINGS) for tab in ("", "upkeep/", "survivors/")),
    get("/records/?search=valve", USERS),
    *(
        get(f"/uploads/{{outsiders_preview}}/?tab={tab}", ADMINISTRATOR | {"outsider"})
        for tab in ("", "parts")
    ),
    get("/catalogue/", _ADVISERS),
    post("/catalogue/", WING_ADVISERS, {"first": "{part}", "second": "{spare}"}),
    post("/catalogue/", WING_ADVISERS, {"first": "{part}", "second": "{spare}", "keep": "first"}),
    get("/catalogue/proposals/", _ADVISERS),
    get("/catalogue/proposals/{proposal}/", WING),
    post("/catalogue/proposals/{proposal}/", HEADQUARTERS, {"accept": ""}),
    post("/parts/{shared}/upkeep/", _ENGINEERS, {"form": "details", "name": "VALVE", "propose": ""}),
]
_API = [
    *(get(f"parts/{{theirs_first}}/{tail}", BOTH_WINGS) for tail in ("", "history/")),
    get("parts/{shared}/", BOTH_WINGS),
    get("imports/{outsiders_preview}/", ADMINISTRATOR | {"outsider"}),
    get("doubles/", _ADVISERS),
    get("distinct-parts/", USERS),
    post("distinct-parts/", WING_ADVISERS, {"first": "{part}", "second": "{spare}"}, 201),
    delete("distinct-parts/{distinct}/", WING_ENGINEERS - ADMINISTRATOR),
    get("proposals/", USERS),
    get("proposals/{proposal}/", WING),
    post("proposals/", _ENGINEERS, {"part": "{shared}", "kind": "numbers"}, 201),
    post("proposals/{proposal}/decide/", HEADQUARTERS, {"accept": True}, 200),
    *(
        get(f"{name}/", USERS)
        for name in ("parts", "aircraft-types", "aircraft", "records", "installed-units", "none-reached")
    ),
    get("aircraft/?squadron={squadron}", USERS),
    get("records/?part={part}&source={upload}", USERS),
    get("parts/{part}/", WING),
    patch("parts/{part}/", WING_ADVISERS, {"interval": 900}),
    patch("parts/{shared}/", _ADVISERS, {"interval": 900}),
    post("parts/{part}/merge/", WING_ADVISERS, {"absorbed": "{spare}"}, 200),
    post("parts/{part}/merge/", WING_ADVISERS, {"absorbed": "{shared}"}, 200),
    post("parts/{part}/split/", WING_ADVISERS, {"numbers": ["{number}"], "name": "PUMP"}, 201),
    get("parts/{part}/history/", WING),
    get("parts/{shared}/history/", BOTH_WINGS),
    get("aircraft-types/{aircraft_type}/", WING),
    get("aircraft/{aircraft}/", WING),
    post("records/", SQUADRON, _API_REMOVAL, 201),
    post("records/", ADMINISTRATOR, _API_REMOVAL | {"squadron": "{other_squadron}"}, 201),
    get("records/{record}/", WING),
    patch("records/{record}/", SQUADRON, {"revision": "{revision}", "age": 5}),
    get("records/{record}/history/", WING),
    # The sister squadron's engineer is told that the record was left alone.
    post("records/bulk/", SQUADRON, {"ids": ["{record}"], "failed": False}, 200, exceptions={"sister": 200}),
    post("installed-units/", SQUADRON, _INSTALLED, 201),
    post("installed-units/", ADMINISTRATOR, _INSTALLED | {"squadron": "{other_squadron}"}, 201),
    post("none-reached/", SQUADRON, _NONE_REACHED, 201),
    delete("none-reached/{statement}/", SQUADRON),
]
RULES = [*_PAGES, *in_api(_API)]


def furnish(world):
    ids, text = world.ids, world.text
    proposal = {
        "part": ids["shared"],
        "kind": "details",
        "name": text("wing", "proposed"),
        "reason": text("wing", "why"),
    }
    ids["proposal"] = world._post("engineer", "proposals/", proposal)["id"]
    ids["distinct"] = world._post(
        "engineer", "distinct-parts/", {"first": ids["part"], "second": ids["shared"]}
    )["id"]
