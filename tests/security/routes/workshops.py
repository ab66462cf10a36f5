from django.utils import timezone

from fleet.workshops.catalogue import LESSONS
from fleet.workshops.models import Visit
from tests.security.rules import (
    EVERYONE,
    FACILITATORS,
    HEADQUARTERS,
    ITS_FACILITATOR,
    LOG,
    NO_ONE,
    TRAINEE,
    USERS,
    form,
    get,
    post,
)

_WORKSHOP = {"school": "Flying Training School", "kind": "mtt2", "date": "2030-01-15"}

RULES = [
    get("/workshops/", FACILITATORS | HEADQUARTERS),
    *form("/workshops/new/", FACILITATORS, _WORKSHOP),
    get("/workshops/{workshop}/", ITS_FACILITATOR | HEADQUARTERS),
    get("/workshops/{workshop}/?tab=results", ITS_FACILITATOR | HEADQUARTERS),
    get("/workshops/{workshop}/?tab=trainees", ITS_FACILITATOR | HEADQUARTERS),
    *form("/workshops/{workshop}/edit/", ITS_FACILITATOR, _WORKSHOP),
    post("/workshops/{workshop}/act/", ITS_FACILITATOR, {"action": "renew-code"}),
    get("/workshops/{workshop}/board/", ITS_FACILITATOR),
    get("/workshops/{workshop}/solutions/rivets/", ITS_FACILITATOR),
    get("/workshops/{workshop}/trainees/1/test/", ITS_FACILITATOR),
    post("/workshops/{workshop}/trainees/1/remove/", ITS_FACILITATOR),
    *form("/workshops/visits/new/", FACILITATORS, _WORKSHOP),
    *form("/workshops/visits/{visit}/", ITS_FACILITATOR, _WORKSHOP),
    get("/lessons/", USERS),
    get("/lessons/bathtub/", USERS),
    *form("/join/", EVERYONE, {"code": "{code}", "name": "trainee C"}),
    get("/room/", TRAINEE),
    post("/room/leave/", TRAINEE),
    get("/room/pulse/", TRAINEE),
    *(get(f"/room/lessons/{key}/", TRAINEE) for key in LESSONS),
    *(get(f"/room/exercises/final/?step={key}", TRAINEE) for key in ("ranking", "density", "end")),
    *form("/room/exercises/final/log/", TRAINEE, {"file": LOG}),
    get("/room/exercises/final/workbook/", TRAINEE),
    get("/room/exercises/final/reading/", TRAINEE, status=302),
    get("/room/exercises/final/columns/0/", TRAINEE, status=302),
    post("/room/exercises/final/columns/0/", TRAINEE, stores_nothing=True),
    *form("/room/exercises/excel/", TRAINEE, {"file": LOG}),
    get("/room/exercises/excel/sheet/", TRAINEE),
    get("/room/exercises/rivets/", TRAINEE),
    get("/room/exercises/rivets/solution/", TRAINEE),
    get("/room/exercises/specimens/solution/", NO_ONE),
    get("/room/test/", TRAINEE),
    post("/room/sheets/{sheet}/", TRAINEE, {}, 200, as_json=True),
    post("/room/sheets/{classmates_sheet}/", NO_ONE, {}, as_json=True),
    post("/room/sheets/{sheet}/show/order/", TRAINEE),
    post("/room/sheets/{classmates_sheet}/show/order/", NO_ONE),
]


def furnish(world):
    texts = {"school": world.text("staff", "school"), "visitor": world.text("staff", "visitor")}
    visit = Visit.objects.create(facilitator=world.users["facilitator"], date=timezone.localdate(), **texts)
    world.ids["visit"] = visit.pk
