"""Schemathesis against the whole schema, with real data and every check that it has.

For a longer run, which also tries each boundary value, set FLEETLIFE_FUZZ_EXAMPLES to the number for each
operation, and perhaps FLEETLIFE_FUZZ_ROLE and FLEETLIFE_FUZZ_SEED.
"""

import os
import threading
from contextlib import closing
from itertools import chain
from urllib.parse import urljoin, urlsplit
from wsgiref.simple_server import make_server

import pytest
import requests
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from schemathesis.engine import events, from_schema
from schemathesis.specs.openapi import checks

from tests.security.tables import API
from tests.security.world import World, rolled_back

EXAMPLES = int(os.environ.get("FLEETLIFE_FUZZ_EXAMPLES", 3))
IS_LONG = "FLEETLIFE_FUZZ_EXAMPLES" in os.environ
ROLE = os.environ.get("FLEETLIFE_FUZZ_ROLE", "engineer")
CONFIG = {
    "seed": int(os.environ.get("FLEETLIFE_FUZZ_SEED", 1)),
    "continue-on-failure": True,
    "generation": {"mode": "all", "max-examples": EXAMPLES, "database": "none", "no-shrink": True},
    "phases": {"coverage": {"enabled": IS_LONG}, "stateful": {"enabled": False}},
    "suppress-health-check": ["all"],
    # A schema cannot say that ages must differ for a fit, that a removal follows its installation, or
    # that a name is taken. Such input is valid in form, and gets a 400 that gives the reason.
    "checks": {"positive_data_acceptance": {"expected-statuses": ["2xx", "400", "404", "409"]}},
}
CONFORMANCE = [
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
# What the id in an address names: the first that the address holds.
NAMED = {
    "/unit-status/": "installed_unit",
    "/monitoring/effects/": "alert_finding",
    "/monitoring/": "watched",
    "/warranty/": "warranty",
    "/undo/": "upload",
    "/studies/": "wing_study",
    "/reviews/": "review",
    "/imports/": "preview",
    "/parts/": "part",
    "/aircraft-types/": "aircraft_type",
    "/aircraft/": "aircraft",
    "/exports/": "export",
    "/findings/": "finding",
    "/forecasts/": "forecast",
    "/jobs/": "job",
    "/none-reached/": "statement",
    "/records/": "record",
    "/squadrons/": "squadron",
    "/wings/": "wing",
}
MEMBERS = {"part_id": "part", "absorbed": "spare", "other": "public_study", "source": "upload"}
MEMBERS |= {name: name for name in ("part", "wing", "squadron", "aircraft_type", "aircraft", "review")}


@pytest.fixture
def world(transactional_db):
    return World()


@pytest.fixture
def schema(world):
    """As it is served. Each request is rolled back, so that a DELETE leaves the next request its data."""
    handler = WSGIHandler()

    def application(environ, start_response):
        with rolled_back(), closing(handler(environ, start_response)) as response:
            content = list(response)
        close_old_connections()
        return content

    def before_call(context, case, kwargs):
        names = MEMBERS | {"id": next((name for words, name in NAMED.items() if words in case.path), "part")}
        # A body with a file would be taken for invalid once it is changed.
        for place in (
            "path_parameters",
            "query",
            *(["body"] if case.media_type == "application/json" else []),
        ):
            if (real := with_real_ids(getattr(case, place), world.ids, names)) != getattr(case, place):
                setattr(case, place, real)

    token, reviewers = ({"Authorization": f"Bearer {world.tokens[role]}"} for role in (ROLE, "headquarters"))
    reviews = {"include-path-regex": "/reviews/", "headers": reviewers}
    config = schemathesis.Config.from_dict(CONFIG | {"headers": token, "operations": [reviews]})
    server = make_server("127.0.0.1", 0, application)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    schemathesis.hook(before_call)
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    address = f"http://127.0.0.1:{server.server_port}/api/v1/schema/"
    yield schemathesis.openapi.from_url(address, config=config, headers=token)
    server.shutdown()
    server.server_close()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)
    schemathesis.hooks.unregister(before_call)


def with_real_ids(value, ids, names):
    """Three in four of the well-formed ids become real ones."""
    if isinstance(value, list):
        return [with_real_ids(inner, ids, names) for inner in value]
    if not isinstance(value, dict):
        return value
    return {
        name: type(inner)(ids[names[name]])
        if name in names and is_replaced(inner, ids[names[name]])
        else with_real_ids(inner, ids, names)
        for name, inner in value.items()
    }


def is_replaced(generated, real):
    if isinstance(real, str):
        return isinstance(generated, str) and len(generated) == len(real) and generated.count("-") == 4
    text = str(generated)
    return (
        type(generated) in (int, str)
        and text.isascii()
        and text.isdecimal()
        and len(text) < 19
        and int(text) % 4 > 0
    )


def is_text_in_a_form(found):
    """A form has no types: a list generated as an invalid aircraft type arrives as the valid text `[]`."""
    return "multipart/form-data" in found.code_sample and "aircraft_type (was string" in found.failure.message


def check_successes(schema, world):
    """Generated input seldom makes sense, so a request known to succeed is checked for each operation too."""
    unchecked = {each.ok().label for each in schema.get_all_operations()}
    for rule in API:
        if operation := schema.find_operation_by_path(rule.method, urlsplit(rule.url(world)).path):
            token = {"Authorization": f"Bearer {world.tokens[min(rule.who)]}"}
            body = rule.body_in(world)
            sent = {"files": {"file": body.pop("file")}, "data": body} if "file" in body else {"json": body}
            answer = requests.request(
                rule.method, urljoin(schema.location, rule.url(world)), headers=token, timeout=300, **sent
            )
            assert answer.status_code == rule.status, rule
            operation.Case().validate_response(answer, checks=CONFORMANCE)
            unchecked.discard(operation.label)
    assert not unchecked


def test_the_api_does_what_its_schema_says(schema, world):
    check_successes(schema, world)
    faults = []
    for event in from_schema(schema).execute():
        if isinstance(event, events.NonFatalError):
            faults.append(f"{event.label}: {event.value!r}")
        elif isinstance(event, events.FatalError):
            faults.append(repr(event.exception))
        elif isinstance(event, events.ScenarioFinished):
            for check in chain(*event.recorder.checks.values()):
                if (found := check.failure_info) and not is_text_in_a_form(found):
                    faults.append(
                        f"{event.label}: {check.name}: {found.failure.message}\n{found.code_sample}"
                    )
    assert not faults, "\n".join(faults)
