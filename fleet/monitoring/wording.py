"""The monthly round's figures in words, the same on every page and in the workbook."""

import math
from datetime import date
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from analysis import Estimate
from analysis.decisions import verdict_name
from analysis.monitoring import Outcome
from fleet.accounts.models import User
from fleet.counting import needs
from fleet.monitoring import trends
from fleet.monitoring.actions import Judged
from fleet.monitoring.models import StoredRogue, StoredTrend
from fleet.monitoring.rogues import SERIAL
from fleet.monitoring.steps import MONTH, QUARTER, YEAR
from fleet.monitoring.storing import Surveyed
from fleet.monitoring.survey import DATES, Lack
from fleet.records.models import Origin
from fleet.ui import formats
from fleet.ui.doubts import Doubt

KINDS = {
    trends.PART: gettext_lazy("Part"),
    trends.CHAPTER: gettext_lazy("Chapter"),
    trends.TYPE: gettext_lazy("Aircraft type"),
    trends.SQUADRON: gettext_lazy("Squadron"),
    trends.WING: gettext_lazy("Wing"),
}
STEPS = {MONTH: gettext_lazy("Month"), QUARTER: gettext_lazy("Quarter"), YEAR: gettext_lazy("Year")}
OUTCOMES = {
    Outcome.WORKED: (gettext_lazy("It worked"), "good"),
    Outcome.HELPED: (gettext_lazy("It helped"), "info"),
    Outcome.NO_EFFECT: (gettext_lazy("It has not worked"), "bad"),
    Outcome.TOO_EARLY: (gettext_lazy("Too early to tell"), "plain"),
    Outcome.NO_BASELINE: (gettext_lazy("Cannot be told"), "plain"),
}
_LACKS = {
    needs.PERIOD: (
        gettext_lazy("Removals left out because their log has no period: %(removals)s."),
        "flying:add-period",
        gettext_lazy("Give the period"),
    ),
    needs.FLYING_HOURS: (
        gettext_lazy("Removals left out for lack of flying hours: %(removals)s."),
        "flying:add-hours",
        gettext_lazy("Add flying hours"),
    ),
    DATES: (
        gettext_lazy(
            "Removals left out because their log gives too few install or removal dates: %(removals)s."
        ),
        "imports:list",
        gettext_lazy("Upload a log with dates"),
    ),
    needs.QUANTITY: (
        gettext_lazy(
            "Some parts have no quantity per aircraft. Their rates are for the aircraft, with no MTBUR."
        ),
        "flying:add-quantity",
        gettext_lazy("Give the quantity"),
    ),
    needs.HOURS_GAP: (
        gettext_lazy("Flying hours are missing for some months. The mean rate fills them."),
        "flying:add-hours",
        gettext_lazy("Add flying hours"),
    ),
}


def doubt_of(found: Surveyed, user: User) -> Doubt | None:
    """The one that concerns most removals."""
    lacks = [Lack(*each) for each in found.survey.lacks]
    if not lacks:
        return None
    alike = [each for each in lacks if each.kind == lacks[0].kind]
    template, page, button = _LACKS[lacks[0].kind]
    text = template % {"removals": formats.number(sum(each.removals for each in alike))}
    own = next((each for each in alike if user.is_administrator or each.squadron == user.squadron_id), None)
    if not (own and user.can_upload and found.subject.origin == Origin.REAL):
        return Doubt(text)
    query = urlencode({"squadron": own.squadron, "aircraft_type": own.aircraft_type})
    return Doubt(text, f"{reverse(page)}?{query}", button)


def name_of(trend: StoredTrend) -> str:
    if trend.kind == trends.CHAPTER:
        return _("Chapter %(chapter)s") % {"chapter": trend.name} if trend.name else _("No chapter")
    return trend.name or _("All parts")


def exposure_unit(trend: StoredTrend) -> str:
    unit = {"unit": formats.unit_label(trend.unit)}
    return _("unit %(unit)s") % unit if trend.per_unit else _("aircraft %(unit)s") % unit


def rate_unit(trend: StoredTrend) -> str:
    return _("per 1,000 %(unit)s") % {"unit": exposure_unit(trend)}


def has_mtbur(trend: StoredTrend) -> bool:
    return trend.per_unit or trend.kind != trends.PART


def mean_time_text(estimate: Estimate | None, unit: str = "") -> str:
    if estimate is None:
        return formats.MISSING
    return (
        formats.life(estimate.value, unit)
        if estimate.value
        else formats.span(formats.life(estimate.lower, unit), None)
    )


def bounds_text(estimate: Estimate | None) -> str:
    if estimate is None or estimate.value is None:
        return ""
    return formats.span(formats.rough(estimate.lower), estimate.upper and formats.rough(estimate.upper))


def step_name(start: date, step: str) -> str:
    if step == QUARTER:
        return _("Q%(quarter)s %(year)s") % {
            "quarter": (start.month + 2) // 3,
            "year": formats.year(start.year),
        }
    return formats.month(start) if step == MONTH else str(formats.year(start.year))


def alert_sentence(trend: StoredTrend) -> str:
    figures = {"removals": trend.alert_removals, "months": trend.alert_months}
    sentence = _(
        "%(removals)s removals in the last %(months)s months, where its past rate would give %(expected)s."
    )
    by_age = _("Age explains the rise: the part wears out, and its units are growing old together.")
    return formats.sentences(
        sentence % (figures | {"expected": formats.number(trend.alert_expected, 1)}),
        trend.alert_explained_by_age and by_age,
    )


def rogue_sentence(rogue: StoredRogue) -> str:
    if rogue.kind == SERIAL:
        ages = {
            "age": formats.life(rogue.figure, rogue.unit),
            "usual": formats.life(rogue.usual_age, rogue.unit),
        }
        sentence = _(
            "It failed %(failures)s times, typically at %(age)s. The others typically failed at %(usual)s."
        )
        return sentence % (ages | {"failures": rogue.failures})
    sentence = _("It had %(failures)s removals, where its hours would give %(expected)s.")
    return sentence % {"failures": rogue.failures, "expected": formats.number(rogue.figure, 1)}


def verdict_text(verdict: str) -> str:
    return formats.say(verdict_name(verdict)) if verdict else _("No verdict")


def effect_sentence(judged: Judged) -> str:
    effect, after_alert = judged.effect, judged.alert is not None
    if effect.outcome == Outcome.TOO_EARLY:
        more = f"{formats.rough(effect.more_exposure)} {exposure_unit(judged.trend)}"
        wait = _("It is too early to tell. If the action has worked, about %(more)s more will show it.")
        usual = judged.after if judged.after.months else judged.before
        months = math.ceil((effect.more_exposure or 0) * usual.months / usual.exposure)
        takes = ngettext(
            "That is about %(months)s month of flying.", "That is about %(months)s months of flying.", months
        )
        return formats.sentences(wait % {"more": more}, takes % {"months": months})
    if effect.outcome == Outcome.NO_BASELINE:
        return _("The months before hold too few removals to compare with.")
    return {
        (Outcome.WORKED, True): _("The action worked: the rate is back near its usual level, or below it."),
        (Outcome.WORKED, False): _("The action worked: the rate is lower than before."),
        (Outcome.HELPED, True): _("The action helped, but the rate is still above its usual level."),
        (Outcome.HELPED, False): _("The action helped: the rate is lower than before, but not by half."),
        (Outcome.NO_EFFECT, True): _("The action has not worked: the rate is still above its usual level."),
        (Outcome.NO_EFFECT, False): _(
            "The action has not worked: the rate has not halved, and may be unchanged."
        ),
    }[effect.outcome, after_alert]
