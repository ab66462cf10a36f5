"""The words in which the tables of routes say who may do what."""

import json
import re
from dataclasses import dataclass, field, replace
from urllib.parse import quote

from django.core.files.uploadedfile import SimpleUploadedFile

# The engineer's squadron owns the data. "sister" is an engineer of the same wing, "outsider" of another,
# and "token" is the engineer's read-only token.
OWNER = {"engineer"}
ADMINISTRATOR = {"administrator"}
SQUADRON = OWNER | ADMINISTRATOR
HEADQUARTERS = {"headquarters"} | ADMINISTRATOR
WING_ENGINEERS = SQUADRON | {"sister"}
UPLOADERS = WING_ENGINEERS | {"outsider"}
WING_ADVISERS = WING_ENGINEERS | HEADQUARTERS
WING = WING_ADVISERS | {"viewer"}
BOTH_WINGS = WING | {"outsider"}
ITS_FACILITATOR = {"facilitator"} | ADMINISTRATOR
FACILITATORS = ITS_FACILITATOR | {"other facilitator"}
USERS = BOTH_WINGS | FACILITATORS
KEEPERS = USERS - {"viewer"}
TRAINEE = {"trainee"}
EVERYONE = USERS | TRAINEE | {"token", "nobody"}
NO_ONE = set()

LOG = b"Part_Number,Description,Interval,TSO\n100-1,PUMP,1000 FH,50\n"


@dataclass(frozen=True)
class Rule:
    """`{name}` in the address or the body stands for the id of that name in the world."""

    method: str
    address: str
    who: set
    body: dict | None = None
    status: int = 200
    # Where a caller gets neither `status` nor the usual refusal.
    exceptions: dict = field(default_factory=dict)
    stores_nothing: bool = False
    as_json: bool = False

    def __str__(self):
        return f"{self.method} {self.address}"

    @property
    def is_api(self):
        return self.address.startswith("/api/") and self.address != "/api/v1/docs/"

    def url(self, world):
        return self.address.format(**{name: quote(str(value), safe="") for name, value in world.ids.items()})

    def body_in(self, world):
        return _filled(self.body or {}, world.ids)

    def send(self, world, browser, **headers):
        body = self.body_in(world)
        if self.method == "POST" and ("file" in body or not (self.is_api or self.as_json)):
            if "file" in body:
                body["file"] = SimpleUploadedFile("log.csv", body["file"])
            return browser.post(self.url(world), body, headers=headers)
        content = "" if self.body is None else json.dumps(body)
        return browser.generic(self.method, self.url(world), content, "application/json", headers=headers)


def _filled(value, ids):
    if isinstance(value, dict):
        return {name: _filled(inner, ids) for name, inner in value.items()}
    if isinstance(value, list):
        return [_filled(inner, ids) for inner in value]
    return ids[value[1:-1]] if isinstance(value, str) and re.fullmatch(r"\{\w+\}", value) else value


def get(address, who, **options):
    return Rule("GET", address, who, **options)


def post(address, who, body=None, status=302, **options):
    return Rule("POST", address, who, body, status, **options)


def form(address, who, body):
    """A page that shows a form, and takes it from the same people."""
    return [get(address, who), post(address, who, body)]


def patch(address, who, body):
    return Rule("PATCH", address, who, body)


def delete(address, who):
    return Rule("DELETE", address, who, status=204)


def in_api(rules):
    return [replace(rule, address=f"/api/v1/{rule.address}") for rule in rules]
