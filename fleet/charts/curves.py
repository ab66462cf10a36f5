"""A life distribution against age. Each needs only the distribution, such as `Weibull(beta, alpha)`."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis import Exponential, LifeModel, StepCurve, Weibull
from analysis.arrays import Floats
from fleet.charts.figure import BLUE, GREEN, GREY, ORANGE, Figure, Trace, axis, figure, label
from fleet.charts.marks import (
    BAND_COLOUR,
    CHARACTERISTIC_SHARE,
    LAYOUT,
    WARRANTY_SHARE,
    Band,
    Series,
    age_title,
    band,
    bounds_name,
    interval_line,
    line,
    style_of,
)
from fleet.ui.formats import quantity, unit_label

_SHARE_HOVER = "%{y:.1%}"
_OLDEST = 1e300
_MOST_STEPS = 500


def design_against_actual(
    model: LifeModel,
    unit: str = "",
    interval: float | None = None,
    *,
    bounds: Band | None = None,
    safe_zone: bool = False,
) -> Figure:
    """Reliability with the warranty life, median and α marked; with a TBO, also exp(−t / TBO).

    `safe_zone` underlines the ages up to the median, which the DAE calls so, but never past the TBO.
    """
    ages = _ages([model], interval)
    traces = _share_band(bounds, ages)
    traces.append(_share_line(_("Actual reliability"), ages, model.reliability(ages), BLUE))
    if interval:
        traces.append(_design_line(ages, interval))
    marks = {
        name: share for name, share in _marked_shares(model).items() if 0 <= model.quantile(share) <= ages[-1]
    }
    shares = np.array(list(marks.values()))
    dots = {"x": model.quantile(shares), "y": 1 - shares, "marker": {"color": ORANGE, "size": 9}}
    traces.append({"type": "scatter", "mode": "markers", "showlegend": False, "hoverinfo": "skip"} | dots)
    notes = [_mark_label(name, model.quantile(share), share, ages[-1], unit) for name, share in marks.items()]
    drawn = _against_age(traces, ages, unit, interval, _share_axis(_("Reliability")), annotations=notes)
    if safe_zone and 0 < model.median <= ages[-1]:
        drawn["layout"]["shapes"].append(_safe_zone(min(model.median, interval or np.inf)))
    return drawn


def design_alone(interval: float, unit: str = "") -> Figure:
    """exp(−t / TBO), which needs no fit."""
    ages = np.linspace(0, 1.5 * interval, 76)
    return _against_age([_design_line(ages, interval)], ages, unit, interval, _share_axis(_("Reliability")))


def reliability_calculator(model: LifeModel, unit: str = "", interval: float | None = None) -> Figure:
    ages = _ages([model], interval)
    traces = [
        _share_line(_("Reliability"), ages, model.reliability(ages), BLUE),
        _share_line(_("Failure"), ages, model.cdf(ages), ORANGE, "dash"),
    ]
    return _against_age(traces, ages, unit, interval, _share_axis(_("Share of units")))


def cumulative(
    model: LifeModel, unit: str = "", interval: float | None = None, *, bounds: Band | None = None
) -> Figure:
    ages = _ages([model], interval)
    traces = _share_band(bounds, ages, failed=True)
    traces.append(_share_line("CDF", ages, model.cdf(ages), BLUE))
    return _against_age(traces, ages, unit, interval, _share_axis(_("Percent failed")))


def density(model: LifeModel, unit: str = "", interval: float | None = None) -> Figure:
    title = _("Share of all units failing")
    return _rate(model, model.pdf, "PDF", title, unit, interval, fill="tozeroy", fillcolor=BAND_COLOUR)


def hazard_rate(model: LifeModel, unit: str = "", interval: float | None = None) -> Figure:
    return _rate(model, model.hazard, _("Hazard rate"), _("Share of survivors failing"), unit, interval)


def overlaid_reliability(
    several: Sequence[Series],
    unit: str = "",
    interval: float | None = None,
    *,
    steps: StepCurve | None = None,
) -> Figure:
    """With the design reliability where there is a TBO, and the Kaplan-Meier `steps` if given."""
    ages = _ages([series.model for series in several], interval)
    traces = [
        _share_line(series.name, ages, series.model.reliability(ages), *style_of(position)[:2])
        for position, series in enumerate(several)
    ]
    if interval:
        traces.append(_design_line(ages, interval) | {"line": {"color": GREY, "dash": "dot", "width": 1}})
    if steps and len(steps.time):
        kept = np.unique(np.linspace(0, len(steps.time) - 1, _MOST_STEPS).astype(int))
        x, y = np.append(0, steps.time[kept]), np.append(1, steps.reliability[kept])
        stroke = {"color": "#1b2633", "width": 1.5, "shape": "hv"}
        traces.append(_share_line("Kaplan-Meier", x, y, GREY) | {"line": stroke})
    return _against_age(traces, ages, unit, interval, _share_axis(_("Reliability")))


def observed_reliability(several: Mapping[str, tuple[StepCurve, float]], unit: str = "") -> Figure:
    """Kaplan-Meier curves by name, each carried on to its oldest unit."""
    traces = []
    for position, (name, (steps, oldest)) in enumerate(several.items()):
        ages = np.concatenate([[0], steps.time[:: len(steps.time) // _MOST_STEPS + 1], [oldest]])
        traces.append(_share_line(name, ages, steps.at(ages), *style_of(position)[:2]))
        traces[-1]["line"]["shape"] = "hv"
    end = 1.02 * max(oldest for _steps, oldest in several.values()) or 1.0
    return _against_age(traces, np.array([end]), unit, None, _share_axis(_("Reliability")))


def last_age_shown(model: LifeModel, interval: float | None = None) -> float:
    """Past α and the TBO, but not along the endless tail of a small β."""
    characteristic, nearly_all = model.quantile(
        np.array([CHARACTERISTIC_SHARE, 0.995]) * model.ever_failing
    ).tolist()
    own = min(nearly_all, 3 * characteristic) if characteristic > 0 else abs(nearly_all) or 1.0
    if model.ever_failing < 1:
        # Long enough to show that the curve levels off.
        own *= 3
    if interval and own > 1.2 * interval:
        own = min(own, max(1.25 * characteristic, 2 * interval))
    return min(max(own, 1.2 * (interval or 0)), _OLDEST)


def _ages(models: Sequence[LifeModel], interval: float | None) -> Floats:
    """Even steps, and more wherever a curve moves fast."""
    end = max(last_age_shown(model, interval) for model in models)
    shares = np.concatenate([[0, 0.001, 0.003, 0.01], np.linspace(0.025, 0.975, 39), [0.99, 0.997, 0.9999]])
    steep = [model.quantile(shares * model.ever_failing) for model in models[:8]]
    ages = np.unique(np.concatenate([np.linspace(0, end, 101), *steep]))
    return ages[(ages >= 0) & (ages <= end)]


def _rate(
    model: LifeModel,
    rate_at: Callable[[Floats], Floats],
    name: str,
    title: str,
    unit: str,
    interval: float | None,
    **options: Any,
) -> Figure:
    # Beyond the age that all but a few units miss, a steep hazard would flatten everything before it.
    within_life = interval if interval and model.reliability(interval) > 1e-4 else None
    ages = _ages([model], within_life)
    ages = ages[ages <= max(model.quantile(0.9999), ages[1])]
    rates = rate_at(ages)
    # A β below 1 starts from infinity, so the axis is scaled to what follows the start.
    settled = ages >= model.minimum_life + 0.02 * (ages[-1] - model.minimum_life)
    scaled_to = rates if np.isfinite(rates).all() else rates[settled]
    top = 1.1 * scaled_to[np.isfinite(scaled_to)].max(initial=0) or 1.0
    trace = line(name, ages, np.minimum(rates, 100 * top), BLUE, hovertemplate="%{y:.3~g}", **options)
    if unit:
        title = _("%(rate)s (1 / %(unit)s)") % {"rate": title, "unit": unit_label(unit)}
    heights = axis(title, range=[0, top], tickformat=".3~g")
    return _against_age([trace | {"showlegend": False}], ages, unit, within_life, heights)


def _marked_shares(model: LifeModel) -> dict[str, float]:
    marks = {_("Warranty life (B5)"): WARRANTY_SHARE, _("Median"): 0.5}
    if isinstance(model, Weibull):
        marks["γ + α" if model.minimum_life else "α"] = CHARACTERISTIC_SHARE
    return marks


def _mark_label(name: str, age: float, share: float, end: float, unit: str) -> dict[str, Any]:
    """Each mark has its own height and a label one line high, so labels cannot meet at any width."""
    on_right = age < 0.5 * end
    # The curve falls, so above and to the right of it, or to its left, is clear.
    place = {"xanchor": "left", "xshift": 6, "yshift": 9} if on_right else {"xanchor": "right", "xshift": -8}
    if share == WARRANTY_SHARE and age > 0.2 * end:
        # The longest label would run off a phone's chart, so it stands over its point.
        place = {"xanchor": "center" if age < 0.7 * end else "right", "yshift": 16}
    text = label(f"{name}: {quantity(age, unit)}")
    look = {"showarrow": False, "bgcolor": "rgba(255, 255, 255, 0.85)", "font": {"size": 12}}
    return {"x": age, "y": 1 - share, "text": text} | place | look


def _safe_zone(median: float) -> dict[str, Any]:
    place = {"type": "rect", "x0": 0, "x1": median, "yref": "paper", "y0": 0, "y1": 0.04, "layer": "below"}
    look = {"fillcolor": "rgba(0, 132, 95, 0.45)", "line": {"width": 0}}
    return place | look | {"showlegend": True, "name": label(_("The DAE's safe zone: half or more survive"))}


def _design_line(ages: Floats, interval: float) -> Trace:
    return _share_line(
        _("Design reliability"), ages, Exponential(1 / interval).reliability(ages), GREEN, "dash"
    )


def _share_band(bounds: Band | None, ages: Floats, *, failed: bool = False) -> list[Trace]:
    if not bounds:
        return []
    # Taken on reliability, so that a "lower" bound is the cautious side on every chart.
    surviving = bounds.reliability(ages)
    least, most = surviving.lower, surviving.upper
    if failed:
        least, most = (None if side is None else 1 - side for side in (most, least))
    return band(bounds_name(bounds), ages, least, most)


def _share_line(name: str, ages: Floats, shares: Floats, colour: str, dash: str = "solid") -> Trace:
    return line(name, ages, shares, colour, dash, hovertemplate=_SHARE_HOVER)


def _share_axis(title: str) -> dict[str, Any]:
    return axis(title, range=[0, 1.06], tickformat=".0%", dtick=0.2)


def _against_age(
    traces: list[Trace], ages: Floats, unit: str, interval: float | None, y: dict[str, Any], **layout: Any
) -> Figure:
    end = float(ages[-1])
    shapes = [interval_line(interval, unit, interval, interval / end)] if interval and interval <= end else []
    notation = "none" if 1e-4 < end < 1e9 else "e"
    x = axis(age_title(unit), range=[0, end], exponentformat=notation, hoverformat=",.6~r")
    return figure(traces, x, y, shapes=shapes, hovermode="x unified", **LAYOUT, **layout)
