"""Who may see rates, alerts and rogues, and act on them."""

from fleet.records.models import AircraftType, Record
from tests.security.rules import BOTH_WINGS, USERS, WING, WING_ADVISERS, form, get, in_api, post

_OWNER = {"owner": "The shop", "due_on": "2030-01-01"}


def furnish(world):
    """A part that got worse in 2019, with a rogue serial, on a type of its own."""
    number, name, serial, kind = (
        world.text("wing", f"watched{what}") for what in ("number", "part", "serial", "type")
    )
    rows = [[number, name, serial, "1000 FH", month, f"2019-{month:02}-20"] for month in range(1, 7)]
    rows += [[number, name, "", "1000 FH", 100 * month, f"2019-{month:02}-10"] for month in range(1, 10)]
    header = ["Part_Number", "Description", "Serial_Number", "Interval", "TSO", "Removal Date"]
    world._upload("engineer", "wing", [header, *rows], kind)
    years = {"aircraft_type": kind, "start": "2015-01-01", "end": "2019-12-31"}
    world._post("engineer", "log-periods/", years)
    hours = {"start": years["start"], "end": years["end"], "hours": 9000, "aircraft_count": 6}
    world._post("engineer", "flying-hours/", {"aircraft_type": kind, "rows": [hours]})
    ids, flown = world.ids, AircraftType.objects.get(name=kind)
    ids |= {"watched": Record.objects.filter(aircraft_type=flown).earliest("pk").part_id}
    path = f"monitoring/alerts/{ids['watched']}/finding/?month=2019-12"
    ids["alert_finding"] = world._post("engineer", path, _OWNER | {"owner": world.text("wing", "owner")})[
        "id"
    ]
    world._apis["engineer"].patch(f"/api/v1/findings/{ids['alert_finding']}/", {"acted_on": "2020-01-01"})


_THEN = "?month=2019-12"
_PAGES = [
    *(
        get(f"/monitoring/{page}{_THEN}", BOTH_WINGS)
        for page in ("", "rates/", "rogues/", "actions/", "report/")
    ),
    *(get(f"/monitoring/rates/{_THEN}&by={kind}", BOTH_WINGS) for kind in ("aircraft_type", "squadron")),
    get("/monitoring/?squadron={squadron}", WING),
    get(f"/monitoring/report/workbook/{_THEN}", BOTH_WINGS),
    get("/monitoring/rates/trend/?key={watched}", BOTH_WINGS),
    get("/monitoring/rogues/{watched}/", WING),
    *form(
        "/monitoring/alerts/{watched}/finding/" + _THEN,
        WING_ADVISERS,
        _OWNER | {"action": "Look", "status": "open"},
    ),
    get("/monitoring/actions/{alert_finding}/", WING),
    post("/monitoring/actions/{alert_finding}/", WING_ADVISERS, {"action": "Look", "status": "closed"}),
]
_API = [
    *(get(f"monitoring/{path}/{_THEN}", USERS) for path in ("rates", "alerts", "rogues", "report")),
    get("monitoring/rates/?squadron={squadron}", WING),
    get("monitoring/rogues/{watched}/", WING),
    get("monitoring/effects/{alert_finding}/", WING),
    post("monitoring/alerts/{watched}/finding/" + _THEN, WING_ADVISERS, _OWNER, 201),
]
RULES = _PAGES + in_api(_API)
