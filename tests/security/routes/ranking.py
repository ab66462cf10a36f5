from tests.security.rules import (
    BOTH_WINGS,
    HEADQUARTERS,
    NO_ONE,
    OWNER,
    USERS,
    WING,
    WING_ADVISERS,
    form,
    get,
    in_api,
    patch,
    post,
)

_HOME = dict.fromkeys(("facilitator", "other facilitator"), 302)
_PLAN = {"usage": [{"aircraft_type": "{aircraft_type}", "unit": "hours", "per_month": 30}]}
_IN_THE_WING = {"filters": {"wing": "{wing}"}}

_PAGES = [
    get("/", USERS, exceptions=_HOME),
    get("/?tab=chart", USERS, exceptions=_HOME),
    *(get(f"/?{name}={{{name}}}", WING, exceptions=_HOME) for name in ("wing", "squadron", "aircraft_type")),
    *(
        rule
        for page in ("/ranking/chart/", "/attention/", "/reported/", "/wings/", "/brief/", "/forecast/")
        for rule in (get(page, USERS), get(page + "?squadron={squadron}", WING))
    ),
    get("/parts/{part}/?by=position&show=contours&show=distributions", WING),
    *(get("/parts/{shared}/?tab=" + tab, BOTH_WINGS) for tab in ("summary", "curves", "working", "records")),
    get("/parts/{shared}/?by=squadron", BOTH_WINGS),
    get("/parts/{shared}/?by=wing&wing={wing}", WING),
    *form("/parts/{part}/findings/new/", WING_ADVISERS, {"action": "Inspect", "status": "open"}),
    *form(
        "/parts/{shared}/findings/{shared_finding}/", WING_ADVISERS, {"action": "Inspect", "status": "open"}
    ),
    *form("/parts/{shared}/findings/{order}/", HEADQUARTERS, {"action": "Inspect", "status": "open"}),
    get("/parts/{shared}/findings/{finding}/", NO_ONE),
    *form("/reviews/", HEADQUARTERS, {"name": "Spring"}),
    get("/reviews/{review}/", HEADQUARTERS),
    get("/reviews/{review}/parts/{part}/", HEADQUARTERS),
    get("/parts/{part}/plan/?{usage}=30", WING),
    get("/parts/{shared}/plan/", BOTH_WINGS),
    post("/forecast/?wing={wing}", WING, {"months": 6}),
    get("/forecast/{forecast}/", OWNER),
    post("/workbook/", USERS, status=200),
    post("/workbook/?wing={wing}", WING, status=200),
    get("/workbook/{export}/", OWNER),
    get("/workbook/{export}/?download", OWNER),
    post("/reviews/{review}/workbook/", HEADQUARTERS, status=200),
    get("/parts/{part}/workbook/", WING),
    get("/parts/{shared}/workbook/", BOTH_WINGS),
]
_API = [
    *(get(f"{name}/", USERS) for name in ("ranking", "wing-comparison", "reported-results", "findings")),
    get("reported-results/?squadron={squadron}", USERS),
    get("findings/?part={part}", USERS),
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
RULES = [*_PAGES, *in_api(_API)]
