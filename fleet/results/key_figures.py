"""The figures at the head of a result, each with its bounds, as text."""

import math
from typing import NamedTuple

from django.utils.translation import gettext as _

from analysis import Estimate
from analysis.decisions.verdict_notes import bound_text
from fleet.results.outcome import Outcome
from fleet.ui.formats import FAR_PAST_THE_DATA, life, number, percent, say, unit_label


class KeyFigure(NamedTuple):
    name: str
    label: str
    value: str
    unit: str = ""
    detail: str = ""
    extrapolated: bool = False


def bounds_text(lower: str | None, upper: str | None) -> str:
    if lower and upper:
        return _("%(lower)s to %(upper)s") % {"lower": lower, "upper": upper}
    if lower:
        return _("at least %(lower)s") % {"lower": lower}
    return _("at most %(upper)s") % {"upper": upper} if upper else ""


def bounds_of(estimate: Estimate) -> str:
    return bounds_text(*(None if side is None else number(side) for side in (estimate.lower, estimate.upper)))


def key_figures(outcome: Outcome) -> list[KeyFigure]:
    unit = unit_label(outcome.subject.unit)

    def age(name: str, label: str, estimate: Estimate) -> KeyFigure:
        if estimate.value == math.inf and outcome.model.ever_failing < 1:
            sooner = estimate.lower is not None and estimate.lower < math.inf
            return KeyFigure(
                name,
                label,
                _("Not reached"),
                detail=bounds_text(number(estimate.lower), None) if sooner else "",
            )
        return _age(outcome, name, label, estimate)

    figures = [_parameter(outcome, name, unit) for name in outcome.parameters]
    if outcome.delta is not None:
        figures.append(_bounded("delta", "Δ = α − TBO", outcome.delta, unit))
    if outcome.fit.r_squared is not None:
        detail = _("1 is a straight line")
        figures.append(KeyFigure("r_squared", "R²", number(outcome.fit.r_squared, 3), detail=detail))
    return [
        *figures,
        age("b5", _("Warranty life (B5)"), outcome.b_life(5)),
        age("b10", _("B10 life"), outcome.b_life(10)),
        age("median", _("Median life"), outcome.b_life(50)),
        age("mean", _("Mean life"), outcome.mean_life),
    ]


def _age(outcome: Outcome, name: str, label: str, age: Estimate) -> KeyFigure:
    figure, oldest = (
        _bounded(name, label, age, unit_label(outcome.subject.unit)),
        outcome.subject.data.time.max(),
    )
    shown = age.lower if age.value is None else age.value
    if age.value is not None and age.value > FAR_PAST_THE_DATA * oldest > 0:
        figure = figure._replace(value=life(age.value, oldest=oldest))
    return figure._replace(extrapolated=shown is not None and bool(shown > oldest))


def _bounded(name: str, label: str, estimate: Estimate, unit: str) -> KeyFigure:
    value = f"≥ {number(estimate.lower)}" if estimate.value is None else number(estimate.value)
    return KeyFigure(name, label, value, unit, bounds_of(estimate))


def _parameter(outcome: Outcome, name: str, unit: str) -> KeyFigure:
    estimate, (symbol, meaning, kind) = outcome.parameters[name], outcome.model.terms[name]
    label, sides = f"{say(meaning)} {symbol}", (estimate.lower, estimate.upper)
    if kind == "share":
        value, *limits = (
            None if each is None else percent(each, 1 if each > 0.01 else 3)
            for each in vars(estimate).values()
        )
        return KeyFigure(name, label, str(value), detail=bounds_text(*limits))
    if kind == "age" and name != "sigma":
        return _age(outcome, name, label, estimate)
    if kind != "shape":
        return _bounded(
            name, label, estimate, {"age": unit, "rate": f"/ {unit}" if unit else ""}.get(kind, "")
        )
    detail = bounds_text(*(None if side is None else _beta_bound(side) for side in sides))
    if outcome.method.is_weibayes:
        detail = _("assumed")
    return KeyFigure(name, label, number(estimate.value, 2), detail=detail)


def _beta_bound(bound: float) -> str:
    """Written as the verdict writes it, so that a bound of 0.998 does not read as 1.00."""
    return bound_text(bound) if 1e-4 < bound < 1e4 else number(bound)
