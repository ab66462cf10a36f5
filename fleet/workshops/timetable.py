"""The two courses as ready-made plans, and the timetable of any plan. The minutes are estimates."""

from collections.abc import Collection
from datetime import datetime, time, timedelta
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fleet.workshops.catalogue import ACTIVITIES, EXCEL, EXERCISES, FINAL, LESSONS, TEST
from fleet.workshops.models import Kind, Workshop

HALF_A_DAY = 210
_START = datetime(2000, 1, 1, 8, 30)
_BREAK, _BREAK_AFTER = 15, 80
# They speak of real logs, and so come once the method has been practised.
_LATE_LESSONS = ("samples", "answer")
_ORDER = [
    *(key for key in LESSONS if key not in _LATE_LESSONS),
    *(key for key in EXERCISES if key != FINAL),
    *_LATE_LESSONS,
    FINAL,
    TEST,
]

PLANS: dict[str, dict[str, list[str]]] = {
    Kind.MTT_1: {
        "lessons": ["shape", "bathtub", "design", "suspensions", "method"],
        "exercises": ["gearbox-failures", "gearbox", "rivets", "pump-housing", EXCEL],
    },
    Kind.MTT_2: {"lessons": ["method", "samples", "answer"], "exercises": ["specimens", FINAL]},
}


class Slot(NamedTuple):
    starts: time
    minutes: int
    title: StrOrPromise


class Timetable(NamedTuple):
    slots: list[Slot]
    minutes: int

    @property
    def ends(self) -> time:
        return _clock(self.minutes)

    @property
    def fits_half_a_day(self) -> bool:
        return self.minutes <= HALF_A_DAY


def timetable_of(workshop: Workshop) -> Timetable:
    return timetable([*workshop.lessons, *workshop.exercises, *[TEST] * workshop.has_test])


def timetable(keys: Collection[str]) -> Timetable:
    slots: list[Slot] = []
    minutes = rested_at = 0
    for activity in (ACTIVITIES[key] for key in _ORDER if key in keys):
        if minutes - rested_at >= _BREAK_AFTER:
            slots.append(Slot(_clock(minutes), _BREAK, _("Break")))
            minutes = rested_at = minutes + _BREAK
        slots.append(Slot(_clock(minutes), activity.minutes, activity.title))
        minutes += activity.minutes
    return Timetable(slots, minutes)


def _clock(minutes: int) -> time:
    return (_START + timedelta(minutes=minutes)).time()
