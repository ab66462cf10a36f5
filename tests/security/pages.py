"""Who may open each page and press each button, as the manual says."""

from tests.people import PASSWORD
from tests.security.rules import (
    ADMINISTRATOR,
    BOTH_WINGS,
    EVERYONE,
    FACILITATORS,
    HEADQUARTERS,
    ITS_FACILITATOR,
    KEEPERS,
    NO_ONE,
    OWNER,
    SQUADRON,
    TRAINEE,
    UPLOADERS,
    USERS,
    WING,
    WING_ADVISERS,
    WING_ENGINEERS,
    Rule,
    form,
    get,
    post,
)

LOG = b"Part_Number,Description,Interval,TSO\n100-1,PUMP,1000 FH,50\n"
_NEW = "another long password"
_PASSWORDS = {"new_password1": _NEW, "new_password2": _NEW}
_USER = {"username": "planner", "role": "headquarters", "password1": _NEW, "password2": _NEW}
_REMOVAL = {"aircraft_type": "C-130H", "age": 5, "failed": "F", "count": 1}
_STUDY = {"name": "Rivets", "sharing": "private", "sheet": "time\n30\n49\n82"}
_COUNTS = {"sheet": "months_in_service,units,failures\n1,900,5\n2,900,9\n3,900,14", "warranty_months": 12}
_WORKSHOP = {"school": "Flying Training School", "kind": "mtt2", "date": "2030-01-15"}
_CELL = {"sheet": "", "row": 2, "field": "age", "value": "5"}
_EXCLUDE = {"scope": "ticked", "ids": "{record}", "revision": 10**6, "change": "exclude", "text": "a test"}

ACCOUNTS = [
    *form("/sign-in/", EVERYONE, {"username": "viewer", "password": PASSWORD}),
    Rule("PUT", "/sign-in/", EVERYONE),
    post("/sign-out/", USERS),
    *(
        Rule(method, "/language/", EVERYONE, status=302)
        for method in ("GET", "POST", "PUT", "PATCH", "DELETE")
    ),
    *form("/password/", USERS, {"old_password": PASSWORD} | _PASSWORDS),
    get("/tokens/", USERS),
    post("/tokens/", USERS, {"name": "script", "days": 1}, 200),
    post("/tokens/{token}/revoke/", OWNER),
    get("/users/", ADMINISTRATOR),
    *form("/users/new/", ADMINISTRATOR, _USER),
    *form("/users/{user}/", ADMINISTRATOR, _USER),
    *form("/users/{user}/password/", ADMINISTRATOR, _PASSWORDS),
    post("/users/{user}/unlock/", ADMINISTRATOR),
    post("/users/{user}/delete/", ADMINISTRATOR),
    get("/units/", ADMINISTRATOR),
    *form("/units/wings/new/", ADMINISTRATOR, {"name": "Wing 2"}),
    *form("/units/wings/{wing}/", ADMINISTRATOR, {"name": "Wing 2"}),
    post("/units/wings/{wing}/delete/", ADMINISTRATOR),
    *form("/units/squadrons/new/", ADMINISTRATOR, {"name": "201 Squadron", "wing": "{wing}"}),
    *form("/units/squadrons/{squadron}/", ADMINISTRATOR, {"name": "201 Squadron", "wing": "{wing}"}),
    post("/units/squadrons/{squadron}/delete/", ADMINISTRATOR),
    get("/jobs/", USERS),
    get("/jobs/{job}/progress/", SQUADRON),
    post("/jobs/{job}/retry/", SQUADRON),
    get("/health/", EVERYONE),
    get("/health/web/", EVERYONE),
    get("/api/v1/docs/", USERS),
]

RECORDS = [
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
    post("/parts/{shared}/upkeep/", HEADQUARTERS, {"form": "details", "name": "VALVE"}),
]

UPLOADS = [
    get("/uploads/", USERS),
    post("/uploads/", UPLOADERS, {"file": LOG}),
    get("/uploads/templates/removal-log.xlsx", UPLOADERS),
    get("/uploads/templates/installed-units.xlsx", UPLOADERS),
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

_HOME = dict.fromkeys(("facilitator", "other facilitator"), 302)
RANKING = [
    get("/", USERS, exceptions=_HOME),
    *(get(f"/?{name}={{{name}}}", WING, exceptions=_HOME) for name in ("wing", "squadron", "aircraft_type")),
    *(
        rule
        for page in ("/ranking/chart/", "/reported/", "/wings/", "/brief/", "/forecast/")
        for rule in (get(page, USERS), get(page + "?squadron={squadron}", WING))
    ),
    get("/parts/{part}/?by=position&show=contours&show=distributions", WING),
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

STUDIES = [
    get("/studies/", USERS),
    *form("/studies/new/", KEEPERS, _STUDY),
    *form("/studies/new-warranty/", KEEPERS, _STUDY | _COUNTS),
    post("/studies/from-part/", WING_ADVISERS, {"part": "{part}"}),
    post("/studies/from-part/", WING_ADVISERS, {"part": "{shared}", "wing": "{wing}"}),
    get("/studies/compare/", USERS),
    get("/studies/compare/?first={public_study}&second={study}", OWNER),
    get("/studies/{study}/", OWNER),
    get("/studies/{warranty}/", OWNER),
    get("/studies/{wing_study}/", WING),
    get("/studies/{public_study}/", USERS),
    # Shared with everyone, but a copy of the wing's records.
    get("/studies/{copied_study}/", WING),
    get("/studies/{study}/workbook/", OWNER),
    get("/studies/{copied_study}/workbook/", WING),
    post("/studies/{study}/copy/", OWNER),
    post("/studies/{copied_study}/copy/", WING_ADVISERS),
    post("/studies/rivets/copy/", KEEPERS),
    *form("/studies/{wing_study}/edit/", OWNER, _STUDY),
    post("/studies/{wing_study}/method/?method=mle", OWNER),
    post("/studies/{wing_study}/delete/", OWNER),
]

WORKSHOPS = [
    get("/workshops/", FACILITATORS | HEADQUARTERS),
    *form("/workshops/new/", FACILITATORS, _WORKSHOP),
    get("/workshops/{workshop}/", ITS_FACILITATOR | HEADQUARTERS),
    *form("/workshops/{workshop}/edit/", ITS_FACILITATOR, _WORKSHOP),
    post("/workshops/{workshop}/act/", ITS_FACILITATOR, {"action": "renew-code"}),
    get("/workshops/{workshop}/board/", ITS_FACILITATOR),
    get("/workshops/{workshop}/solutions/rivets/", ITS_FACILITATOR),
    get("/workshops/{workshop}/trainees/1/test/", ITS_FACILITATOR),
    post("/workshops/{workshop}/trainees/1/remove/", ITS_FACILITATOR),
    get("/lessons/", USERS),
    get("/lessons/bathtub/", USERS),
    *form("/join/", EVERYONE, {"code": "{code}", "name": "trainee C"}),
    get("/room/", TRAINEE),
    post("/room/leave/", TRAINEE),
    get("/room/pulse/", TRAINEE),
    *(get(f"/room/lessons/{key}/", TRAINEE) for key in ("shape", "design", "suspensions", "samples")),
    *(get(f"/room/exercises/final/?step={key}", TRAINEE) for key in ("ranking", "density", "end")),
    *form("/room/exercises/final/log/", TRAINEE, {"file": LOG}),
    get("/room/exercises/final/workbook/", TRAINEE),
    get("/room/exercises/final/reading/", TRAINEE, status=302),
    get("/room/exercises/rivets/", TRAINEE),
    get("/room/exercises/rivets/solution/", TRAINEE),
    get("/room/exercises/specimens/solution/", NO_ONE),
    get("/room/test/", TRAINEE),
    post("/room/sheets/{sheet}/", TRAINEE, {}, 200, as_json=True),
    post("/room/sheets/{classmates_sheet}/", NO_ONE, {}, as_json=True),
    post("/room/sheets/{sheet}/show/order/", TRAINEE),
    post("/room/sheets/{classmates_sheet}/show/order/", NO_ONE),
]

PAGES = [*ACCOUNTS, *RECORDS, *UPLOADS, *RANKING, *STUDIES, *WORKSHOPS]
