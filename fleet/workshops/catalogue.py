"""The lessons and exercises that a facilitator picks from. Their keys are stored, so they never change."""

import csv
import hashlib
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fleet.samples import EXAMPLES
from fleet.workshops.marking.problems import Problem, Unit

FINAL, TEST = "final", "test"


@dataclass(frozen=True)
class Activity:
    title: StrOrPromise
    summary: StrOrPromise


@dataclass(frozen=True)
class Exercise(Activity):
    example: str
    unit: str = "hours"
    failures_only: bool = False

    def problem(self) -> Problem:
        with (EXAMPLES / f"{self.example}.csv").open(encoding="utf-8", newline="") as file:
            units = [Unit(float(row["time"]), row["state"] == "F") for row in csv.DictReader(file)]
        # The examples are kept by age, which is the trainee's first step.
        units.sort(key=lambda each: hashlib.sha256(str(each.age).encode()).digest())
        return Problem(tuple(each for each in units if each.failed or not self.failures_only), self.unit)


LESSONS = {
    "shape": Activity(_("β and α"), _("Two numbers describe a part's life. Move them and watch its curves.")),
    "bathtub": Activity(_("The bathtub curve"), _("Why parts fail at each age, and what to do about it.")),
    "design": Activity(_("Design reliability"), _("The yardstick for a TCI, and what it reads at the TBO.")),
    "suspensions": Activity(_("Failed or suspended"), _("A unit that has not failed is evidence too.")),
    "samples": Activity(_("Small samples"), _("How far a few removals can mislead you about β and Δ.")),
}

_WITHOUT_SUSPENSIONS = _("The same units with the suspensions left out. See what that does to β and α.")
WORKED_EXERCISES = {
    "rivets": Exercise(
        _("Rivets, censored"),
        _("Eight rivets were tested. Five failed at the flare; three came loose and are suspended."),
        "rivets",
        "minutes",
    ),
    "rivets-failures": Exercise(_("Rivets, non-censored"), _WITHOUT_SUSPENSIONS, "rivets", "minutes", True),
    "specimens": Exercise(
        _("Specimens, censored"),
        _("Eight specimens were tested. Five failed; three were taken off the test unbroken."),
        "specimens",
    ),
    "specimens-failures": Exercise(
        _("Specimens, non-censored"), _WITHOUT_SUSPENSIONS, "specimens", failures_only=True
    ),
    "gearbox": Exercise(
        _("Main gearbox, censored"),
        _("Eight helicopters each have a main gearbox. Three have failed; five have not."),
        "main_gearbox",
    ),
    "gearbox-failures": Exercise(
        _("Main gearbox, non-censored"), _WITHOUT_SUSPENSIONS, "main_gearbox", failures_only=True
    ),
    "pump-housing": Exercise(
        _("Pump housing"),
        _("31 C-130H pump housings failed before their TBO of 5,000 hours. You work three of the rows."),
        "pump_housing",
    ),
}
EXERCISES: dict[str, Activity] = {
    **WORKED_EXERCISES,
    FINAL: Activity(
        _("Your own log"), _("From a squadron's log to the ten deliverables and their workbook.")
    ),
}
ACTIVITIES = LESSONS | EXERCISES | {TEST: Activity(_("The test"), _("One problem, with your own numbers."))}


def unit_name(unit: str) -> StrOrPromise:
    """The rivets were timed in minutes, which no log uses."""
    return _("minutes") if unit == "minutes" else _(unit)
