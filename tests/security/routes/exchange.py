from fleet.exchange import envelope, receiving, sites
from fleet.exchange.models import Site
from fleet.jobs.running import run_waiting_jobs
from tests.security.rules import (
    ADMINISTRATOR,
    FACILITATORS,
    HEADQUARTERS,
    ITS_FACILITATOR,
    SQUADRON,
    USERS,
    WING_ADVISERS,
    delete,
    get,
    in_api,
    post,
)

_SENDERS = WING_ADVISERS | FACILITATORS | {"outsider"}
_MAKING = [
    ({"squadron": "{squadron}"}, SQUADRON),
    ({"workshop": "{workshop}"}, ITS_FACILITATOR),
    ({"site": "{site}"}, HEADQUARTERS),
]

RULES = [
    get("/parcels/", _SENDERS),
    *(post("/parcels/", who, body, 200) for body, who in _MAKING),
    get("/parcels/received/", HEADQUARTERS),
    post("/parcels/received/", HEADQUARTERS, {"file": b"not a parcel"}, 200),
    get("/parcels/received/{parcel}/", HEADQUARTERS),
    post("/parcels/received/{parcel}/", HEADQUARTERS, {"action": "accept"}),
    get("/parcels/sites/", ADMINISTRATOR),
    post("/parcels/sites/", ADMINISTRATOR, {"form": "name", "name": "here"}),
    get("/parcels/sites/{site}/", ADMINISTRATOR),
    post("/parcels/sites/{site}/", ADMINISTRATOR, {"revoke": ""}),
    *in_api(
        [
            get("parcels/", USERS),
            post("parcels/", HEADQUARTERS, {"file": b"not a parcel"}, 400),
            get("parcels/{parcel}/", HEADQUARTERS),
            delete("parcels/{parcel}/", HEADQUARTERS),
            post("parcels/{parcel}/accept/", HEADQUARTERS, None, 202),
            post("parcels/{parcel}/undo/", HEADQUARTERS, None, 400),
            *(post("parcels/make/", who, body, 200) for body, who in _MAKING),
        ]
    ),
]


def furnish(world):
    admin, key = world.users["administrator"], "11" * 32
    sites.name_this_site(admin, world.text("everyone", "site"))
    site = Site(name=world.text("headquarters", "site"), key=envelope.public_key_of(key))
    sites.trust(admin, site, sends_workshops=True)
    title = "".join(filter(str.isprintable, world.text("headquarters", "parcel")))
    label = envelope.Label("site", "workshop", "mark", title, 1, "2026-01-01T00:00:00+00:00", title)
    contents = {"wing": "", "workshops": {}, "trainees": {}, "sheets": {}}
    parcel = receiving.receive(admin, envelope.seal(label, contents, key), f"{title}.parcel")
    run_waiting_jobs()
    world.ids |= {"site": site.pk, "parcel": parcel.pk}
