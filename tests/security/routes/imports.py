from tests.security.rules import (
    ADMINISTRATOR,
    HEADQUARTERS,
    LOG,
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

_CELL = {"sheet": "", "row": 2, "field": "age", "value": "5"}
_OF_AN_UPLOAD = ["", "original/", "problems/", "listed/", "sheets/", "parts/", "changed/", "missing/"]
_OF_AN_UPLOAD += ["corrected/", "hours/", "listings/"]
_TABS = ["parts", "remarks", "how-read"]

_PAGES = [
    get("/uploads/", USERS),
    post("/uploads/", UPLOADERS | HEADQUARTERS, {"file": LOG}),
    get("/uploads/templates/removal-log.xlsx", UPLOADERS),
    get("/uploads/templates/installed-units.xlsx", UPLOADERS),
    get("/uploads/templates/flying-hours.xlsx", UPLOADERS),
    get("/uploads/templates/parts-list.xlsx", UPLOADERS | HEADQUARTERS),
    *(get(f"/uploads/{{upload}}/?tab={tab}", WING) for tab in _TABS),
    *form("/uploads/{upload}/purge/", ADMINISTRATOR, {"note": "By order"}),
    post("/uploads/{preview}/save/", SQUADRON, _CELL | {"accept": "", "period": "2015-2020"}),
    post("/uploads/remove-samples/", ADMINISTRATOR),
    post("/uploads/remove-simulated/", ADMINISTRATOR),
    get("/uploads/{upload}/", WING),
    get("/uploads/{upload}/original/", WING),
    post("/uploads/{upload}/undo/", SQUADRON),
    get("/uploads/{preview}/", SQUADRON),
    get("/uploads/{preview}/original/", SQUADRON),
    *form("/uploads/{preview}/sheets/0/", SQUADRON, {"holds": "skipped", "header_row": 1}),
    post("/uploads/{preview}/place/", SQUADRON, {"squadron": "{other_squadron}", "aircraft_type": "F-16"}),
    post("/uploads/{preview}/add-squadron/", ADMINISTRATOR, {"new_squadron": "201", "new_wing": "Wing 2"}),
    post("/uploads/{preview}/answer/", SQUADRON, {"date_order": "day-first"}),
    post("/uploads/{preview}/correct/", SQUADRON, _CELL),
    post("/uploads/{preview}/withdraw-correction/", SQUADRON, _CELL),
    *(post(f"/uploads/{{preview}}/{action}/", SQUADRON) for action in ("start-again", "accept", "discard")),
]
_API = [
    get("imports/", USERS),
    get("imports/?squadron={squadron}", USERS),
    post("imports/", UPLOADERS | HEADQUARTERS, {"file": LOG}, 202),
    post("imports/", SQUADRON, {"file": LOG, "squadron": "{squadron}"}, 202),
    *(get("imports/{upload}/" + each, WING) for each in _OF_AN_UPLOAD),
    *(get("imports/{preview}/" + each, SQUADRON) for each in _OF_AN_UPLOAD),
    post("imports/{preview}/options/", SQUADRON, {"date_order": "day-first"}, 202),
    post("imports/{preview}/options/", ADMINISTRATOR, {"squadron": "{other_squadron}"}, 202),
    post("imports/{preview}/accept/", SQUADRON, {}, 202),
    post("imports/{upload}/undo/", SQUADRON, status=202),
    get("imports/{upload}/remains/", ADMINISTRATOR),
    post("imports/{upload}/purge/", ADMINISTRATOR, {"note": "By order"}, 202),
    delete("imports/{preview}/", SQUADRON),
]
RULES = [*_PAGES, *in_api(_API)]
