"""Who may call each operation of the API, as the manual says."""

from dataclasses import replace

from tests.security.pages import LOG
from tests.security.rules import (
    ADMINISTRATOR,
    BOTH_WINGS,
    HEADQUARTERS,
    KEEPERS,
    OWNER,
    SQUADRON,
    UPLOADERS,
    USERS,
    WING,
    WING_ADVISERS,
    Rule,
    get,
    post,
)
from tests.security.world import ROWS

_REMOVAL = {"part": "{part}", "squadron": "{squadron}", "aircraft_type": "C-130H", "age": 5}
_INSTALLED = _REMOVAL | {"observed_on": "2021-01-01", "units": [{"age": 5}]}
_NONE_REACHED = {"part": "{spare}", "squadron": "{squadron}", "aircraft_type": "{type_name}"}
_PLAN = {"usage": [{"aircraft_type": "{aircraft_type}", "unit": "hours", "per_month": 30}]}
_IN_THE_WING = {"filters": {"wing": "{wing}"}}
_OF_AN_UPLOAD = ["", "original/", "problems/", "listed/", "sheets/", "parts/", "changed/", "missing/"]
_LISTS = "wings squadrons jobs parts aircraft-types aircraft records installed-units imports ranking"
_LISTS += " wing-comparison reported-results findings studies none-reached"


def patch(address, who, body):
    return Rule("PATCH", address, who, body)


def delete(address, who):
    return Rule("DELETE", address, who, status=204)


_RULES = [
    get("schema/", USERS),
    get("me/", USERS),
    *(get(f"{name}/", USERS) for name in _LISTS.split()),
    # In a list, an id out of scope matches nothing.
    get("squadrons/?wing={wing}", USERS),
    get("aircraft/?squadron={squadron}", USERS),
    get("records/?part={part}&source={upload}", USERS),
    get("imports/?squadron={squadron}", USERS),
    get("reported-results/?squadron={squadron}", USERS),
    get("findings/?part={part}", USERS),
    get("wings/{wing}/", WING),
    get("squadrons/{squadron}/", WING),
    get("jobs/{job}/", SQUADRON),
    post("jobs/{job}/retry/", SQUADRON, status=200),
    get("parts/{part}/", WING),
    patch("parts/{part}/", WING_ADVISERS, {"interval": 900}),
    patch("parts/{shared}/", HEADQUARTERS, {"interval": 900}),
    post("parts/{part}/merge/", WING_ADVISERS, {"absorbed": "{spare}"}, 200),
    post("parts/{part}/merge/", HEADQUARTERS, {"absorbed": "{shared}"}, 200),
    post("parts/{part}/split/", WING_ADVISERS, {"numbers": ["{number}"], "name": "PUMP"}, 201),
    get("parts/{part}/history/", WING),
    get("parts/{shared}/history/", BOTH_WINGS),
    get("aircraft-types/{aircraft_type}/", WING),
    get("aircraft/{aircraft}/", WING),
    post("records/", SQUADRON, _REMOVAL, 201),
    post("records/", ADMINISTRATOR, _REMOVAL | {"squadron": "{other_squadron}"}, 201),
    get("records/{record}/", WING),
    patch("records/{record}/", SQUADRON, {"revision": "{revision}", "age": 5}),
    get("records/{record}/history/", WING),
    # The sister squadron's engineer is told that the record was left alone.
    post("records/bulk/", SQUADRON, {"ids": ["{record}"], "failed": False}, 200, exceptions={"sister": 200}),
    post("installed-units/", SQUADRON, _INSTALLED, 201),
    post("installed-units/", ADMINISTRATOR, _INSTALLED | {"squadron": "{other_squadron}"}, 201),
    post("none-reached/", SQUADRON, _NONE_REACHED, 201),
    delete("none-reached/{statement}/", SQUADRON),
    post("imports/", UPLOADERS, {"file": LOG}, 202),
    post("imports/", SQUADRON, {"file": LOG, "squadron": "{squadron}"}, 202),
    *(get("imports/{upload}/" + each, WING) for each in _OF_AN_UPLOAD),
    *(get("imports/{preview}/" + each, SQUADRON) for each in _OF_AN_UPLOAD),
    post("imports/{preview}/options/", SQUADRON, {"date_order": "day-first"}, 202),
    post("imports/{preview}/options/", ADMINISTRATOR, {"squadron": "{other_squadron}"}, 202),
    post("imports/{preview}/accept/", SQUADRON, {}, 202),
    post("imports/{upload}/undo/", SQUADRON, status=202),
    delete("imports/{preview}/", SQUADRON),
    *(get(f"ranking/?{name}={{{name}}}", WING) for name in ("wing", "squadron", "aircraft_type")),
    get("wing-comparison/?by=squadron&wing={wing}", WING),
    get("ranking/parts/{part}/", WING),
    get("ranking/parts/{shared}/", BOTH_WINGS),
    get("ranking/parts/{part}/groups/", WING),
    get("ranking/parts/{shared}/groups/?by=squadron", BOTH_WINGS),
    post("findings/", WING_ADVISERS, {"part": "{part}", "action": "Inspect"}, 201),
    get("findings/{shared_finding}/", WING),
    get("findings/{order}/", BOTH_WINGS),
    patch("findings/{shared_finding}/", WING_ADVISERS, {"status": "closed"}),
    patch("findings/{order}/", HEADQUARTERS, {"status": "closed"}),
    get("reviews/", HEADQUARTERS),
    post("reviews/", HEADQUARTERS, {"name": "Spring"}, 202),
    *(get("reviews/{review}/" + each, HEADQUARTERS) for each in ("", "parts/", "moves/", "moves/{part}/")),
    post("studies/", KEEPERS, {"name": "Rivets", "rows": ROWS}, 201),
    get("studies/{study}/", OWNER),
    get("studies/{wing_study}/", WING),
    get("studies/{copied_study}/", WING),
    get("studies/{public_study}/", USERS),
    patch("studies/{wing_study}/", OWNER, {"name": "Rivets"}),
    delete("studies/{wing_study}/", OWNER),
    get("studies/{wing_study}/result/", WING),
    get("studies/{public_study}/comparison/?other={wing_study}", WING),
    get("studies/{warranty}/warranty/", OWNER),
    post("fit/", USERS, {"rows": ROWS}, 200, stores_nothing=True),
    post("forecasts/", WING, _PLAN | _IN_THE_WING, 202, stores_nothing=True),
    get("forecasts/{forecast}/", OWNER),
    post("planning/parts/{part}/forecast/", WING, _PLAN, 200, stores_nothing=True),
    get("planning/parts/{part}/interval-review/?planned_cost=1&failure_cost=9", WING),
    post("exports/", USERS, {}, 202, stores_nothing=True),
    post("exports/", WING, _IN_THE_WING, 202, stores_nothing=True),
    post("exports/", HEADQUARTERS, {"review": "{review}"}, 202, stores_nothing=True),
    get("exports/{export}/", OWNER),
    get("exports/parts/{part}/", WING),
    get("exports/parts/{shared}/?wing={wing}", WING),
    get("exports/studies/{wing_study}/", WING),
]
API = [replace(rule, address=f"/api/v1/{rule.address}") for rule in _RULES]
