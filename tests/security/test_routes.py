"""Every route, by every method, as every kind of caller."""

import re
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from django.db import connection
from django.urls import Resolver404, URLResolver, get_resolver, resolve

from fleet.records.models import Record
from tests.security import rules
from tests.security.answers import content_of, is_page, parts_of, table_downloads
from tests.security.tables import RULES
from tests.security.world import OUTSIDERS_TBO, World, rolled_back

METHODS = {"GET", "POST", "PUT", "PATCH", "DELETE"}
# Each text in the world is marked with who may read it.
READERS = {
    "owner": rules.OWNER,
    "squadron": rules.SQUADRON,
    "wing": rules.WING,
    "outsiders": rules.HEADQUARTERS | {"outsider"},
    # A facilitator picks the wing that a workshop is for.
    "planners": rules.WING | rules.FACILITATORS,
    "headquarters": rules.HEADQUARTERS,
    "staff": rules.ITS_FACILITATOR | rules.HEADQUARTERS,
    "room": rules.ITS_FACILITATOR | rules.HEADQUARTERS | rules.TRAINEE,
    "everyone": rules.USERS,
}
MARK = re.compile(rf"zq({'|'.join(READERS)})_")
THEIR_TBO = re.compile(rf"(?<![\w.])({OUTSIDERS_TBO}|{OUTSIDERS_TBO:,})\b")
# When a token was last used, and fits kept for the next reader.
BOOKKEEPING = re.compile(
    r"accounts_token\" SET \"last_used_at|ranking_fitset|ranking_partfit|audit_event"
    r"|monitoring_stored|aircraft_statusmark|aircraft_unitstatus|aircraft_stock\" SET \"stored_demands"
)


@pytest.fixture
def world(db):
    return World(lambda readers, what: f"zq{readers}_{what}")


def routes_of(patterns, prefix=""):
    for each in patterns:
        route = prefix + str(each.pattern).removeprefix("^")
        yield from routes_of(each.url_patterns, route) if isinstance(each, URLResolver) else [route]


def expected(rule, role):
    """The status, and for a refusal the place that it leads to."""
    if rule.is_api:
        if role in ("nobody", "trainee"):
            return 401, None
        if role == "token":
            return expected(rule, "engineer") if rule.method == "GET" or rule.stores_nothing else (403, None)
    elif role not in rule.who:
        if rule.address.startswith("/room/"):
            return (404, None) if role == "trainee" else (302, "/join/")
        if role not in rules.USERS:
            return 302, "/sign-in/"
    return rule.exceptions.get(role, rule.status if role in rule.who else 404), None


@contextmanager
def noting_writes():
    writes = []

    def note(execute, sql, *more):
        result = execute(sql, *more)
        if sql.startswith(("INSERT", "UPDATE", "DELETE")) and not BOOKKEEPING.search(sql):
            writes.append(sql[:60])
        return result

    with connection.execute_wrapper(note):
        yield writes


class Walk:
    def __init__(self, world):
        self.world, self.faults, self.marks_seen = world, [], set()
        self.records_before = self.squadrons_records()

    def squadrons_records(self):
        records = Record.objects.filter(squadron=self.world.ids["squadron"]).order_by("pk")
        return list(records.values_list("pk", "age", "failed", "exclusion"))

    def ask(self, rule, role):
        """Also notes what no answer may be: a crash, a page without the policy, another's text."""
        by_token = role in self.world.tokens and (rule.is_api or role == "token")
        headers = {"Authorization": f"Bearer {self.world.tokens[role]}"} if by_token else {}
        with rolled_back(), noting_writes() as writes:
            answer = rule.send(self.world, self.world.browser(None if by_token else role), **headers)
            content = content_of(answer)
            if writes and role not in rules.SQUADRON and self.squadrons_records() != self.records_before:
                self.fault(rule, role, "changes another squadron's records")
        if answer.status_code >= 500:
            self.fault(rule, role, f"crashes: {answer.exc_info}")
        if is_page(answer) and "default-src 'self'" not in answer.get("Content-Security-Policy", ""):
            self.fault(rule, role, "has no content security policy")
        said = b"".join([answer.serialize_headers(), *parts_of(content).values()]).decode(errors="replace")
        said += "".join(str(message) for message in getattr(answer.wsgi_request, "_messages", ()))
        # What the caller typed in the address may come back to them.
        if "{serial}" in rule.address:
            said = said.replace(self.world.ids["serial"], "")
        marks = set(MARK.findall(said.lower()))
        marks |= {"outsiders"} if THEIR_TBO.search(said) else set()
        self.marks_seen |= marks
        reader = "engineer" if role == "token" and rule.is_api else role
        for mark in marks:
            if reader not in READERS[mark]:
                self.fault(rule, role, f"shows a text that is for: {mark}")
        return answer, writes

    def fault(self, rule, role, what):
        self.faults.append(f"{rule} as {role} {what}")

    def check(self, rule, role):
        answer, writes = self.ask(rule, role)
        status, place = expected(rule, role)
        led_to = urlsplit(answer.get("Location", "")).path
        if answer.status_code != status or (place and led_to != place):
            self.fault(rule, role, f"gives {answer.status_code} {led_to}, not {status} {place or ''}")
        is_refused = role not in rule.who and not (role == "token" and rule.stores_nothing)
        if writes and is_refused:
            self.fault(rule, role, f"writes: {writes}")
        if role not in rules.WING and answer.status_code == 200 and is_page(answer):
            for link in table_downloads(answer.text, "csv"):
                if self.ask(rules.get(link, rule.who), role)[0].status_code != 200:
                    self.fault(link, role, "does not download")

    def check_other_methods(self, listed):
        role = min(listed[0].who)
        for method in METHODS - {rule.method for rule in listed}:
            unlisted = replace(listed[0], method=method, body=None)
            if self.ask(unlisted, role)[0].status_code != 405:
                self.fault(unlisted, role, "is a method that the table does not know")
        self.ask(replace(listed[0], method="OPTIONS", body=None), "outsider")

    def check_csrf(self, rule):
        role = min(rule.who or rules.TRAINEE)
        with rolled_back():
            if rule.send(self.world, self.world.browser(role, checks_csrf=True)).status_code != 403:
                self.fault(rule, role, "needs no CSRF token")


@pytest.mark.once
def test_every_route_answers_each_caller_as_the_table_says(world, monkeypatch):
    monkeypatch.setattr("fleet.operations.health.every_check", dict)  # no worker runs here
    walk, by_route = Walk(world), defaultdict(list)
    for rule in RULES:
        try:
            by_route[resolve(urlsplit(rule.url(world)).path).route].append(rule)
        except Resolver404:
            walk.faults.append(f"{rule} is no route")
    walk.faults += [
        f"{route} has no rule" for route in routes_of(get_resolver().url_patterns) if route not in by_route
    ]
    for listed in by_route.values():
        walk.check_other_methods(listed)
        for rule in listed:
            for role in sorted(rules.EVERYONE):
                walk.check(rule, role)
            if rule.method != "GET":
                walk.check_csrf(rule)
    assert not walk.faults, "\n".join(walk.faults)
    # Or a search for marks that could never be seen would pass.
    assert walk.marks_seen == set(READERS)
