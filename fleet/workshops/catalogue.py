"""The lessons and exercises that a facilitator picks from. Their keys are stored, so they never change."""

import csv
import hashlib
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fleet.samples import EXAMPLES
from fleet.workshops.marking.problems import Problem, Unit

EXCEL, FINAL, TEST = "excel", "final", "test"


@dataclass(frozen=True)
class Activity:
    title: StrOrPromise
    summary: StrOrPromise
    minutes: int


@dataclass(frozen=True)
class Exercise(Activity):
    example: str
    unit: str = "hours"
    failures_only: bool = False

    def problem(self) -> Problem:
        return self.whole().without_suspensions() if self.failures_only else self.whole()

    def whole(self) -> Problem:
        with (EXAMPLES / f"{self.example}.csv").open(encoding="utf-8", newline="") as file:
            units = [Unit(float(row["time"]), row["state"] == "F") for row in csv.DictReader(file)]
        # The examples are kept by age, which is the trainee's first step.
        units.sort(key=lambda each: hashlib.sha256(str(each.age).encode()).digest())
        return Problem(tuple(units), self.unit)


# Lessons and exercises are each in the order of teaching, the easiest first.
LESSONS = {
    "shape": Activity(
        _("β and α"), _("Two numbers describe a part's life. Move them and watch its curves."), 15
    ),
    "bathtub": Activity(
        _("The bathtub curve"), _("Why parts fail at each age, and what to do about it."), 15
    ),
    "design": Activity(
        _("Design reliability"), _("The yardstick for a TCI, and what it reads at the TBO."), 10
    ),
    "suspensions": Activity(_("Failed or suspended"), _("A unit that has not failed is evidence too."), 10),
    "method": Activity(
        _("Why the method works"), _("Why ranks are adjusted, and why two logarithms make a line."), 20
    ),
    "samples": Activity(_("Small samples"), _("How far a few removals can mislead you about β and Δ."), 15),
    "answer": Activity(
        _("Reading FleetLife's answer"), _("What flying hours add, and what to do with each verdict."), 20
    ),
}

WORKED_EXERCISES = {
    "gearbox-failures": Exercise(
        _("Main gearbox, non-censored"),
        _("Three helicopter main gearboxes have failed. Five that have not are left out."),
        15,
        "main_gearbox",
        failures_only=True,
    ),
    "gearbox": Exercise(
        _("Main gearbox, censored"),
        _("Eight helicopters each have a main gearbox. Three have failed; five have not."),
        20,
        "main_gearbox",
    ),
    "rivets-failures": Exercise(
        _("Rivets, non-censored"),
        _("Five rivets failed in a test. Three that came loose are left out."),
        20,
        "rivets",
        "minutes",
        failures_only=True,
    ),
    "rivets": Exercise(
        _("Rivets, censored"),
        _("Eight rivets were tested. Five failed at the flare; three came loose and are suspended."),
        30,
        "rivets",
        "minutes",
    ),
    "specimens-failures": Exercise(
        _("Specimens, non-censored"),
        _("Five specimens failed in a test. Three that were taken off unbroken are left out."),
        20,
        "specimens",
        failures_only=True,
    ),
    "specimens": Exercise(
        _("Specimens, censored"),
        _("Eight specimens were tested. Five failed; three were taken off the test unbroken."),
        30,
        "specimens",
    ),
    "pump-housing": Exercise(
        _("Pump housing"),
        _("31 C-130H pump housings failed before their TBO of 5,000 hours. You work three of the rows."),
        20,
        "pump_housing",
    ),
}
EXERCISES: dict[str, Activity] = {
    **WORKED_EXERCISES,
    EXCEL: Activity(
        _("In Excel"), _("Download a sheet, fit it with SLOPE and INTERCEPT, and have each cell marked."), 35
    ),
    FINAL: Activity(
        _("Your own log"), _("From a squadron's log to the ten deliverables and their workbook."), 50
    ),
}
ACTIVITIES = (
    LESSONS | EXERCISES | {TEST: Activity(_("The test"), _("One problem, with your own numbers."), 45)}
)


def unit_name(unit: str) -> StrOrPromise:
    """The rivets were timed in minutes, which no log uses."""
    return _("minutes") if unit == "minutes" else _(unit)
