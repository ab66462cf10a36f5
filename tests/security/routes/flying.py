from fleet.records.models import AircraftType
from tests.security.rules import (
    BOTH_WINGS,
    HEADQUARTERS,
    SQUADRON,
    UPLOADERS,
    USERS,
    WING,
    delete,
    form,
    get,
    in_api,
    post,
)

_ADVISERS = UPLOADERS | HEADQUARTERS
_YEAR = {"start": "2020-01-01", "end": "2020-12-31"}
_FLEET = {"squadron": "{squadron}", "aircraft_type": "F-16"}
_PART = {"part_number": "9-1", "quantity_per_aircraft": 2}
_PREFILLED = "?squadron={squadron}&aircraft_type={flown_type}&part={part}"
_STATEMENTS = {"log-periods": "period", "flying-hours": "hours", "parts-list": "listing"}


def furnish(world):
    def add(path, **body):
        made = world._post("engineer", path, {"aircraft_type": world.text("wing", "flown"), **body})
        return (made[0] if isinstance(made, list) else made)["id"]

    listed = {name: world.text("wing", f"listed{name}") for name in ("part_number", "name", "chapter")}
    world.ids |= {
        "period": add("log-periods/", **_YEAR, only_parts=[world.text("wing", "covered")]),
        "hours": add("flying-hours/", rows=[_YEAR | {"aircraft": world.text("wing", "tail"), "hours": 300}]),
        "listing": add("parts-list/", rows=[_PART | listed]),
    }
    world.ids["flown_type"] = AircraftType.objects.get(name=world.text("wing", "flown")).pk


_PAGES = [
    get("/flying/", BOTH_WINGS),
    *(
        get(f"/flying/{{squadron}}/{{flown_type}}/?tab={tab}", WING)
        for tab in ("hours", "periods", "history")
    ),
    *(get(f"/parts-list/?tab={tab}", BOTH_WINGS) for tab in ("list", "missing", "history")),
    get("/flying/add-hours/" + _PREFILLED, UPLOADERS),
    post("/flying/add-hours/", UPLOADERS, _FLEET | {"period": "2020", "aircraft_count": 2}, 200),
    *form("/flying/add-period/" + _PREFILLED, UPLOADERS, _FLEET | {"period": "2020"}),
    get("/flying/add-period/?replaces={period}", UPLOADERS),
    get("/flying/add-period/?source={upload}", UPLOADERS),
    get("/parts-list/add/" + _PREFILLED, _ADVISERS),
    post("/parts-list/add/", _ADVISERS, _FLEET | _PART | {"unit": "hours"}),
    *(post(f"/flying/{kind}/{{{kind}}}/withdraw/", SQUADRON) for kind in _STATEMENTS.values()),
]
_API = [
    *(get(f"{path}/", USERS) for path in _STATEMENTS),
    *(delete(f"{path}/{{{kind}}}/", SQUADRON) for path, kind in _STATEMENTS.items()),
    get("parts-list/missing/", USERS),
    post("log-periods/", SQUADRON, _FLEET | _YEAR, 201),
    post("flying-hours/", SQUADRON, _FLEET | {"rows": [_YEAR | {"hours": 300}]}, 201),
    post("parts-list/", SQUADRON, _FLEET | {"rows": [_PART]}, 201),
    post("parts-list/", _ADVISERS, {"aircraft_type": "F-16", "rows": [_PART]}, 201),
]
RULES = [*_PAGES, *in_api(_API)]
