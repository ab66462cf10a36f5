"""A workshop, and trainees in it who act through its pages."""

import itertools

from django.test import Client
from django.utils import timezone

from fleet.workshops import answering, facilitation
from fleet.workshops.catalogue import EXERCISES, LESSONS
from fleet.workshops.models import Kind, Trainee, Workshop

_stamps = itertools.count(1)


def schedule(facilitator, **plan):
    usual = {"school": "Flying Training School", "kind": Kind.MTT_2, "date": timezone.localdate()}
    everything = {"lessons": list(LESSONS), "exercises": list(EXERCISES)}
    workshop = Workshop(facilitator=facilitator, **usual | everything | plan)
    facilitation.save_plan(workshop, date_changed=True)
    return workshop


class Attendee(Client):
    def __init__(self, workshop, name="trainee A"):
        super().__init__()
        assert self.post("/join/", {"code": workshop.short_code, "name": name}).url == "/room/"
        self.trainee = Trainee.objects.latest("pk")

    def open(self, key):
        assert self.get("/room/test/" if key == "test" else f"/room/exercises/{key}/").status_code == 200
        return self.trainee.sheets.get(key=key)

    def send(self, sheet, texts, finished=True, stamp=None):
        entries = {
            key: {"text": text, "stamp": stamp or next(_stamps), "finished": finished}
            for key, text in texts.items()
        }
        return self.post(f"/room/sheets/{sheet.pk}/", entries, content_type="application/json")

    def solve(self, sheet, steps=None):
        for step in answering.steps_of(sheet)[:steps]:
            state = self.send(sheet, {box.key: box.solution for box in step.boxes}).json()
        return state


def box_at(sheet, column, age):
    return f"{column}-{[unit[0] for unit in sheet.problem['units']].index(age)}"
