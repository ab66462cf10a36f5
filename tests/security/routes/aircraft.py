"""Who may see a squadron's aircraft, and enter its hours, units and stock."""

import json

from fleet.records.models import Record
from tests.security.rules import BOTH_WINGS, SQUADRON, UPLOADERS, WING, form, get, in_api, post

_OWN = "?squadron={squadron}"
_FLEET = _OWN + "&aircraft_type={aircraft_type}"
_REMOVAL = {"removed_on": "2021-02-01", "age": 600}
_GRID = json.dumps([["100-1", "PUMP", "A1", "1", "S1", "", "5", "1000", "hours", "1"]])


def furnish(world):
    ids = world.ids
    ids["installed_unit"] = Record.objects.filter(part=ids["part"], kind="installed").earliest("pk").pk
    world._post("engineer", "stock/", {"squadron": ids["squadron"], "part": ids["part"], "on_hand": 2})


_PAGES = [
    *(get(f"/aircraft/{page}", BOTH_WINGS) for page in ("", "due/", "stock/")),
    *(get(f"/aircraft/{page}{_OWN}", WING) for page in ("", "due/", "stock/")),
    get(f"/aircraft/due/{_OWN}&download=due.xlsx", WING),
    *(get(f"/aircraft/{{aircraft}}/?tab={tab}", WING) for tab in ("installed", "removals")),
    *(get(f"/aircraft/{page}/", UPLOADERS) for page in ("hours", "installed")),
    *form("/aircraft/hours/" + _FLEET, SQUADRON, {"aircraft-0": "A1", "hours-0": 20}),
    *form("/aircraft/installed/" + _FLEET, SQUADRON, {"as_of": "2021-02-01", "rows": _GRID}),
    *form("/aircraft/installed/{installed_unit}/replace/", SQUADRON, _REMOVAL | {"failed": "yes"}),
    post("/aircraft/stock/" + _OWN, SQUADRON),
]
_MONTH = {"squadron": "{squadron}", "aircraft_type": "{aircraft_type}", "month": "2021-01"}
_API = [
    get("unit-status/" + _OWN, WING),
    post("unit-status/{installed_unit}/replace/", SQUADRON, _REMOVAL | {"failed": True}, 201),
    post("month-hours/", SQUADRON, _MONTH | {"rows": [{"aircraft": "A1", "hours": 20}]}, 200),
    get("stock/" + _OWN, WING),
    post("stock/", SQUADRON, {"squadron": "{squadron}", "part": "{part}", "on_hand": 3}, 200),
]
RULES = _PAGES + in_api(_API)
