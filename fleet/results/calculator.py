"""From an age to its reliability and back, and the ages that a result's table starts with."""

import math
from dataclasses import dataclass

from django.http import QueryDict
from django.utils.translation import gettext as _

from fleet.charts.curves import last_age_shown
from fleet.results.forms import AgesForm, CalculatorForm
from fleet.results.key_figures import bounds_of, bounds_text
from fleet.results.outcome import Outcome
from fleet.results.tables import share_text
from fleet.ui.formats import quantity, sentences, unit_label

_USUAL_ROWS = 12
_ALIKE = 0.05


@dataclass(frozen=True)
class Answer:
    sentence: str
    bounds: str
    beyond_data: bool


@dataclass(frozen=True)
class Calculator:
    form: CalculatorForm
    for_age: Answer | None
    for_reliability: Answer | None
    for_used_unit: Answer | None


def calculator(outcome: Outcome, query: QueryDict) -> Calculator:
    subject = outcome.subject
    typical = outcome.model.median if math.isfinite(outcome.model.median) else subject.data.time.max()
    usual_age = subject.interval or max(float(f"{typical:.2g}"), 0.0)
    form = CalculatorForm(
        query, {"at_age": usual_age, "at_reliability": 90.0, "already_run": None}, subject.unit
    )
    form.is_valid()
    age, reliability = form.cleaned_data.get("at_age"), form.cleaned_data.get("at_reliability")
    return Calculator(
        form,
        None if age is None else _reliability_at(outcome, age),
        None if reliability is None else _age_at(outcome, reliability),
        _used_unit(outcome, run, age) if age and (run := form.cleaned_data.get("already_run")) else None,
    )


def _reliability_at(outcome: Outcome, age: float) -> Answer:
    surviving = outcome.reliability(age)
    sentence = _("At %(age)s, reliability is %(reliability)s, and %(failed)s have failed.")
    if outcome.is_bound_only:
        sentence = _(
            "At %(age)s, reliability is at least %(reliability)s, and at most %(failed)s have failed."
        )
    values = {
        "age": f"{age:,.10g} {unit_label(outcome.subject.unit)}".strip(),
        "reliability": share_text(outcome.model.reliability(age)),
        "failed": share_text(outcome.model.cdf(age)),
    }
    sides = (None if side is None else share_text(side) for side in (surviving.lower, surviving.upper))
    return Answer(sentence % values, bounds_text(*sides), _is_beyond_data(outcome, age))


def _age_at(outcome: Outcome, reliability: float) -> Answer:
    age = outcome.model.b_life(100 - reliability)
    sentence = _("Reliability falls to %(reliability)s%% at %(age)s.")
    if outcome.is_bound_only:
        sentence = _("Reliability stays above %(reliability)s%% until at least %(age)s.")
    elif math.isinf(age):
        sentence = _("In this model reliability never falls to %(reliability)s%%.")
    values = {"reliability": f"{reliability:.10g}", "age": quantity(age, outcome.subject.unit)}
    if math.isinf(age):
        return Answer(sentence % values, "", False)
    bounds = bounds_of(outcome.b_life(100 - reliability))
    return Answer(sentence % values, bounds, _is_beyond_data(outcome, age))


def _used_unit(outcome: Outcome, run: float, further: float) -> Answer:
    """R(run + further) / R(run) against R(further): what burn-in gains, or what an overhaul does."""
    model, unit = outcome.model, outcome.subject.unit
    used = math.exp(min(model.cumulative_hazard(run) - model.cumulative_hazard(run + further), 0))
    used, new = used if model.reliability(run) else 0.0, model.reliability(further)
    sentence = _(
        "Of the units that have already run %(run)s, %(used)s last another %(further)s, "
        "against %(new)s of new ones."
    )
    values = {
        "run": quantity(run, unit),
        "further": quantity(further, unit),
        "used": share_text(used),
        "new": share_text(new),
    }
    if math.isclose(1 - used, 1 - new, rel_tol=_ALIKE) and math.isclose(used, new, rel_tol=_ALIKE):
        reading = _("By this fit a used unit is as good as new.")
    elif used > new:
        reading = _(
            "By this fit a burn-in of that length would help, at the cost of the %(lost)s that fail in it."
        )
        reading %= {"lost": share_text(model.cdf(run))}
    else:
        reading = _(
            "By this fit a repair that leaves the TSO running is as bad as old; "
            "only an overhaul makes it as good as new."
        )
    return Answer(sentences(sentence % values, reading), "", _is_beyond_data(outcome, run + further))


def _is_beyond_data(outcome: Outcome, age: float) -> bool:
    return age > outcome.subject.data.time.max()


def ages_form(outcome: Outcome, query: QueryDict) -> AgesForm:
    end = min(max(last_age_shown(outcome.model, outcome.subject.interval), 1e-99), 1e99)
    decade = math.floor(math.log10(end / _USUAL_ROWS))
    steps = (float(f"{digit}e{decade}") for digit in (1, 2, 2.5, 5, 10, 20))
    step = next(step for step in steps if step * _USUAL_ROWS >= end)
    last = float(f"{step * math.ceil(end / step):.6g}")
    return AgesForm(query, {"ages_from": 0.0, "ages_to": last, "ages_step": step}, outcome.subject.unit)
