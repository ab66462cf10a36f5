"""Two wings at work, with one of everything that the product stores, and a browser for each kind of caller.

Every text that a user can enter comes from `text(readers, what)`, so a test can plant what it looks for.
"""

import io
from contextlib import contextmanager
from copy import deepcopy

import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client

from fleet.accounts.models import Role, User
from fleet.accounts.tokens import issue_token
from fleet.jobs.running import run_waiting_jobs
from fleet.planning.usage import usage_key
from fleet.records.models import Record
from fleet.workshops import facilitation
from tests.people import api_of, client_of, make_squadron, make_user
from tests.workshops.room import Attendee, schedule

HEADER = ["Part_Number", "Description", "Serial_Number", "Position", "Aircraft", "Interval", "TSO"]
HEADER += ["Failure mode", "Note"]
# Made up: early enough for a verdict of infant mortality, which gives the part a page in the brief.
AGES = [1, 2, 4, 7, 12, 20, 35, 60, 110, 200, 380, 700]
OUTSIDERS_TBO = 777713
ROWS = [{"time": age} for age in (30, 49, 82, 90, 96)] + [{"time": 100, "state": "S"}]


@contextmanager
def rolled_back():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class World:
    """`ids` holds what addresses and bodies name. Unless a name says otherwise, it is the engineer's."""

    def __init__(self, text=lambda readers, what: what):
        self.text, self.ids = text, {}
        self._add_people()
        self._add_records()
        self._add_advice()
        self._add_studies()
        self._add_workshop()
        self._furnish()
        self.cookies = {name: client_of(user).cookies for name, user in self.users.items()}
        self.cookies["trainee"] = self.trainee.cookies
        self._browsers = {
            guarded: Client(guarded, raise_request_exception=False) for guarded in (False, True)
        }

    def browser(self, role, checks_csrf=False):
        """With the role's cookies as they first were, whatever the last request did to them."""
        browser = self._browsers[checks_csrf]
        browser.cookies = deepcopy(self.cookies.get(role, Client().cookies))
        return browser

    def _post(self, role, path, body, **options):
        answer = self._apis[role].post(f"/api/v1/{path}", body, **options)
        assert answer.status_code < 300, (path, answer.json())
        run_waiting_jobs()
        return answer.json()

    def _furnish(self):
        # The tables import this module.
        from tests.security.tables import TABLES

        for table in TABLES:
            if hasattr(table, "furnish"):
                table.furnish(self)

    def _add_people(self):
        text = self.text
        wing = text("planners", "wing")
        squadron, sister = (make_squadron(text("wing", name), wing) for name in ("squadron", "sister"))
        other = make_squadron("102 Squadron", "Wing 1")
        self.users = {
            "engineer": make_user("engineer", Role.ENGINEER, squadron),
            "sister": make_user("sister", Role.ENGINEER, sister),
            "outsider": make_user("outsider", Role.ENGINEER, other),
            "viewer": make_user("viewer", Role.VIEWER, wing=squadron.wing),
            "headquarters": make_user("headquarters", Role.HEADQUARTERS),
            "facilitator": make_user("facilitator", Role.FACILITATOR),
            "other facilitator": make_user("other.facilitator", Role.FACILITATOR),
            "administrator": make_user("administrator", Role.ADMINISTRATOR),
        }
        engineer = self.users["engineer"]
        engineer.username, engineer.full_name = text("wing", "login"), text("wing", "user")
        engineer.save()
        User.objects.filter(username="facilitator").update(full_name=text("everyone", "teacher"))
        self._apis = {name: api_of(user) for name, user in self.users.items()}
        self.tokens = {
            name: issue_token(user, "script", days=1, read_only=False)[1] for name, user in self.users.items()
        }
        token, self.tokens["token"] = issue_token(engineer, text("owner", "token"), days=1, read_only=True)
        self.ids |= {"wing": squadron.wing_id, "squadron": squadron.pk, "other_squadron": other.pk}
        self.ids |= {"user": engineer.pk, "token": token.pk}

    def _upload(self, role, readers, rows, aircraft_type, accept=True):
        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"strings_to_formulas": False}) as book:
            sheet = book.add_worksheet(self.text(readers, "sheet"))
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
        file = SimpleUploadedFile(f"{self.text(readers, 'file')}.xlsx", content.getvalue())
        upload = self._post(
            role, "imports/", {"file": file, "aircraft_type": aircraft_type}, format="multipart"
        )
        return self._post(role, f"imports/{upload['id']}/accept/", {}) if accept else upload

    def _shared_valves(self, readers, ages):
        """One part that both wings fly, each under its own name and with a dash number of its own."""
        rows = self._removals(readers, "700", f"{self.text(readers, 'shared')} VALVE", ages)
        rows[-1][0] = f"700-{self.text(readers, 'dash').replace('-', '')}"
        return rows

    def _removals(self, readers, number, name, ages, interval="1000 FH"):
        position, aircraft, mode, note = (
            self.text(readers, what) for what in ("position", "aircraft", "mode", "note")
        )
        return [
            [
                *(f"{number}-{place % 2 + 1}", name, f"{self.text(readers, 'serial')}{place // 2}"),
                *(f"{position}{place % 2}", aircraft, interval, age, mode, note),
            ]
            for place, age in enumerate(ages)
        ]

    def _add_records(self):
        text, ids = self.text, self.ids
        kind, number, name = (text("wing", what) for what in ("type", "number", "part"))
        log = [HEADER, *self._removals("wing", number, name, AGES)]
        log += self._shared_valves("wing", AGES[4:])
        log += self._removals("wing", "800", text("wing", "spare"), AGES[:2])
        # A part that the other wing logged first, and alone gives a TBO.
        theirs = self._removals(
            "outsiders", "500", text("outsiders", "seal"), AGES[6:], f"{OUTSIDERS_TBO} FH"
        )
        self._upload("outsider", "outsiders", [HEADER, *theirs], "F-16")
        accepted = self._upload("engineer", "wing", log, kind)
        ours = [HEADER, *self._removals("wing", "500", text("wing", "seal"), AGES[6:], "")]
        ours[0] = [*HEADER[:6], "TSO (hours)", *HEADER[7:]]
        self._upload("engineer", "wing", ours, kind)
        self._upload("outsider", "outsiders", [HEADER, *self._shared_valves("outsiders", AGES[6:])], "F-16")
        # Of a part that only the engineer's wing has.
        theirs = [HEADER, *self._removals("outsiders", "800", text("outsiders", "spare"), AGES[:2])]
        ids["outsiders_preview"] = self._upload("outsider", "outsiders", theirs, "F-16", accept=False)["id"]
        ids["theirs_first"] = Record.objects.filter(part_number="500-1").first().part_id
        results = [["PART NAME", "P/N", "TBO", "SHAPE PARAMETER", "CHARACTERISTIC LIFE"]]
        results += [[text("wing", "reported"), "900-1", "1000 FH", 0.5, 400]]
        self._upload("engineer", "wing", results, kind)

        record = Record.objects.get(age=AGES[0], part__name__icontains="part")
        shared, spare = (Record.objects.filter(part_number=each).first() for each in ("700-1", "800-1"))
        ids |= {"upload": accepted["id"], "job": accepted["job"], "record": record.pk, "part": record.part_id}
        ids |= {"shared": shared.part_id, "spare": spare.part_id, "aircraft": record.aircraft_id}
        ids |= {"aircraft_type": record.aircraft_type_id, "type_name": kind, "serial": record.serial}
        ids |= {"number": record.part_number, "revision": record.revision}
        for part in (ids["part"], ids["shared"]):
            about = {"part": part, "aircraft_type": kind}
            self._post("engineer", "records/", about | {"kind": "reached", "count": 6})
            unit = {what: text("wing", what) for what in ("serial", "aircraft", "position", "note")}
            units = {"observed_on": "2021-01-01", "units": [unit | {"age": 500}]}
            self._post("engineer", "installed-units/", about | units)

        about = {"part": spare.part_id, "aircraft_type": kind}
        self._post("engineer", "installed-units/", about | units)
        ids["statement"] = self._post("engineer", "none-reached/", about)["id"]

        # The same log again, with a row changed, one missing, and one that cannot be read.
        log[2][-1] = text("squadron", "note")
        draft = [*log[:-1], *self._removals("squadron", "600", text("squadron", "part"), ["?", 5])]
        ids["preview"] = self._upload("engineer", "squadron", draft, kind, accept=False)["id"]

    def _add_advice(self):
        text, ids = self.text, self.ids
        finding = {what: text("wing", what) for what in ("root_cause", "action", "owner")}
        ids["finding"] = self._post("engineer", "findings/", finding | {"part": ids["part"]})["id"]
        ids["shared_finding"] = self._post("engineer", "findings/", finding | {"part": ids["shared"]})["id"]
        theirs = {"part": ids["shared"], "action": text("outsiders", "action")}
        self._post("outsider", "findings/", theirs)
        for role, readers in (("outsider", "outsiders"), ("engineer", "wing")):
            renamed = {"name": f"{text(readers, 'renamed')} VALVE"}
            assert self._apis[role].patch(f"/api/v1/parts/{ids['shared']}/", renamed).status_code == 200
        order = {"part": ids["shared"], "action": text("everyone", "order")}
        ids["order"] = self._post("headquarters", "findings/", order)["id"]
        ids["review"] = self._post("headquarters", "reviews/", {"name": text("headquarters", "review")})["id"]
        # After the review, so that it has something to show as moved.
        latest = Record.objects.filter(squadron=ids["squadron"], failed=True, age=AGES[-1])
        excluded = {"ids": [each.pk for each in latest], "exclusion": text("wing", "exclusion")}
        self._post("engineer", "records/bulk/", excluded)
        ids["usage"] = usage_key(ids["aircraft_type"], "hours")
        usage = [{"aircraft_type": ids["aircraft_type"], "unit": "hours", "per_month": 30}]
        ids["forecast"] = self._post("engineer", "forecasts/", {"usage": usage})["id"]
        ids["export"] = self._post("engineer", "exports/", {})["id"]

    def _add_studies(self):
        def keep(role, readers, **more):
            texts = {"name": self.text(readers, "study"), "notes": self.text(readers, "remark")}
            return self._post(role, "studies/", texts | {"unit": self.text("everyone", "unit")} | more)["id"]

        ids = self.ids
        ids["study"] = keep(
            "engineer", "owner", rows=[{"mode": self.text("owner", "mode")} | row for row in ROWS]
        )
        ids["wing_study"] = keep("engineer", "wing", rows=ROWS, sharing="wing")
        ids["public_study"] = keep("facilitator", "everyone", rows=ROWS, sharing="everyone")
        periods = [{"months_in_service": month, "units": 900, "failures": 5 * month} for month in (1, 2, 3)]
        ids["warranty"] = keep("engineer", "owner", data_kind="warranty", periods=periods)
        copied = client_of(self.users["engineer"]).post("/studies/from-part/", {"part": ids["part"]})
        ids["copied_study"] = int(copied.url.split("/")[2])
        shared = self._apis["engineer"].patch(f"/api/v1{copied.url}", {"sharing": "everyone"})
        assert shared.status_code == 200

    def _add_workshop(self):
        text = self.text
        workshop = schedule(self.users["facilitator"], school=text("room", "school"))
        self.trainee = Attendee(workshop, text("room", "trainee"))
        classmate = Attendee(workshop, text("staff", "classmate"))
        facilitation.open_test(workshop)
        for attendee in (self.trainee, classmate):
            attendee.send(
                attendee.open("test"), {"beta": text("staff" if attendee is classmate else "room", "answer")}
            )
        facilitation.close_test(workshop)
        for key in ("test", "rivets"):
            facilitation.reveal(workshop, key)
        rows = [HEADER, *self._removals("room", text("room", "number"), text("room", "part"), AGES)]
        log = "\n".join("\t".join(map(str, row)) for row in rows).encode()
        file = SimpleUploadedFile(f"{text('room', 'file')}.tsv", log)
        self.trainee.post("/room/exercises/final/log/", {"file": file})
        run_waiting_jobs()
        self.trainee.solve(self.trainee.trainee.sheets.get(key="final"))
        self.ids |= {"workshop": workshop.pk, "code": workshop.short_code}
        self.ids |= {"sheet": self.trainee.open("rivets").pk, "classmates_sheet": classmate.open("rivets").pk}
