"""Three simulated parts, judged by the product's own rules, with their flying hours and without."""

from datetime import date
from functools import cache

import numpy as np
from django.utils.translation import gettext as _

from analysis import Weibull
from analysis.decisions import bound_text, verdict_name
from fleet.charts.figure import BLUE, GREEN, ORANGE, axis
from fleet.charts.marks import age_title
from fleet.counting.assessment import Assessment
from fleet.counting.from_logs import LogSet
from fleet.logs import FlyingRow, ListedPart, Log, Period, Row
from fleet.ranking.notes import action, beta_bounds
from fleet.ui.formats import MISSING, number, quantity, say, share, span
from fleet.workshops.drawing import Shown, curve, legend, still_figure

TBO = 1000
# Under each, about 30 units in 100 fail before the TBO.
PARTS = {
    "A": Weibull(beta=0.5, alpha=7900),
    "B": Weibull(beta=1, alpha=2800),
    "C": Weibull(beta=3, alpha=1410),
}
_UNITS, _AIRCRAFT, _AIRFRAME_HOURS = 100, 12, 20_000
_PERIOD = Period(date(2015, 1, 1), date(2020, 12, 31))
_AGES = np.linspace(1, TBO, 80)


@cache
def assessed(part: str, with_hours: bool) -> Assessment:
    """An old fleet's log of the units that failed early, at evenly spread shares of the true life."""
    lives = PARTS[part].quantile((np.arange(_UNITS) + 0.5) / _UNITS)
    log = Log(
        "text",
        None,
        period=_PERIOD,
        rows=[Row(part, part, age, "hours", TBO) for age in lives[lives < TBO].tolist()],
    )
    if with_hours:
        flown = float(np.minimum(lives, TBO).sum()) / 2
        log.flying = [
            FlyingRow(_PERIOD, aircraft_count=_AIRCRAFT, hours=flown, airframe_hours=_AIRFRAME_HOURS)
        ]
        log.parts_list = [ListedPart(part, part, "hours", TBO, quantity_per_aircraft=2)]
    return LogSet([log]).ranking()[0].assessment


def answer(part: str, with_hours: bool) -> Shown:
    found = assessed(part, with_hours)
    life, dae = found.life, Weibull(beta=found.beta or 1, alpha=found.alpha or 1)
    traces = [
        curve(_("The truth"), _AGES, PARTS[part].cdf(_AGES), GREEN, "dash"),
        curve(_("DAE method"), _AGES, dae.cdf(_AGES), ORANGE),
    ]
    if life and life.model:
        traces.append(curve(_("With flying hours"), _AGES, life.model.cdf(_AGES), BLUE, "dot"))
    axes = axis(age_title("hours"), range=[0, TBO]), axis("", range=[0, 1.02], tickformat=".0%")
    failing = life.fails_before_tbo if life else None
    texts = {
        "beta": number(found.beta, 2),
        "delta": quantity(found.delta, "hours", 0),
        "verdict": say(verdict_name(found.verdict)),
        "bounds": span(*map(bound_text, beta_bounds(found) or ())),
        "share": share(failing.value) if failing else MISSING,
        "action": say(action(found)),
        "why": say(life.why if life else None, "hours"),
    }
    return {"figures": {"failed": still_figure(traces, *axes, **legend())}, "texts": texts}
