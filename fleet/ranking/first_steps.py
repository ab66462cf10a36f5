"""The three steps to a first real result. They tick off from the data, and go once there is a result."""

from typing import NamedTuple

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from fleet.accounts.models import User
from fleet.counting import needs
from fleet.ranking.models import PartFit
from fleet.ranking.supply import wanted_for
from fleet.records.models import Origin
from fleet.ui.doubts import Doubt

_ABOUT_HOURS = (needs.PERIOD, needs.FLYING_HOURS, needs.AIRFRAME_HOURS)


class FirstSteps(NamedTuple):
    names: list[str]
    done: int
    next_step: Doubt


def first_steps(fits: QuerySet[PartFit], user: User) -> FirstSteps | None:
    """For someone who can take them. `fits` are all that the user may see."""
    real = fits.filter(origin=Origin.REAL, reported=False)
    if not user.can_upload or real.filter(mtbur__isnull=False, failures__gt=0).exists():
        return None
    names = [_("Upload a removal log"), _("Add the flying hours"), _("Give the quantities")]
    if not real.filter(failures__gt=0).exists():
        why = _("Take your squadron's Excel file as it is.")
        return FirstSteps(names, 0, Doubt(why, reverse("imports:list"), _("Upload a log")))
    wanted = [each for each in wanted_for(real, user, Origin.REAL, reverse("ranking:home")) if each.url]
    if last := next((each for each in wanted if each.kind == needs.QUANTITY), None):
        return FirstSteps(
            names, 2, Doubt(_("How many of each part does one aircraft carry?"), last.url, last.button)
        )
    if hours := next((each for each in wanted if each.kind in _ABOUT_HOURS), None):
        return FirstSteps(
            names, 1, Doubt(_("Removals alone do not show how often a part fails."), hours.url, hours.button)
        )
    return None
