"""Probability paper, on which the fitted distribution is a straight line."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis import CombinedModes, Fit, LifeModel, StepCurve, WarrantyPrediction
from analysis.arrays import Floats, Integers
from analysis.compound.models import Curve
from analysis.compound.named_modes import mode_title
from analysis.ranks import PlotPoints
from fleet.charts.figure import BLUE, GREEN, GREY, ORANGE, PURPLE, Figure, Trace, figure, label
from fleet.charts.marks import (
    CHARACTERISTIC_SHARE,
    LAYOUT,
    Band,
    Series,
    age_line,
    age_title,
    band,
    bounds_name,
    interval_line,
    line,
    style_of,
)
from fleet.charts.paper_axes import Paper
from fleet.ui.formats import number, percent, quantity, say

MOST_POINTS = 600
_MOST_TICKS = 300
_LINE_POINTS, _CURVE_POINTS = 60, 200
_MODE_DASHES = ("dot", "dashdot", "longdash")
_LONGEST_LABEL_LINE = 90


def probability_paper(
    result: Fit | LifeModel,
    unit: str = "",
    interval: float | None = None,
    *,
    name: str = "",
    beside: Series | None = None,
    bounds: Band | None = None,
    labels: Sequence[str] | None = None,
    rank_confidence: float | None = None,
    steps: StepCurve | None = None,
    steps_shown: bool = False,
) -> Figure:
    """`labels` holds the hover text of each input row; only those of the points drawn are read.

    `name` is that of the fitted line, and `beside` a second line with a name of its own.
    Rank bounds (at `rank_confidence`) and the Kaplan-Meier `steps` appear when chosen in the legend,
    or from the start if `steps_shown`.
    """
    series = Series(name or _("Fitted line"), result)
    paper = _paper_for([series], interval, beside)
    traces = _bounds_band(paper, bounds) if bounds else []
    traces.append(_fitted_line(paper, series, unit, BLUE, "solid"))
    if isinstance(model := series.model, CombinedModes):
        for position, (mode, part) in enumerate(zip(model.modes, model.parts, strict=True), 3):
            own = Series(say(mode_title(mode)), part)
            traces.append(
                _fitted_line(paper, own, unit, style_of(position).colour, _MODE_DASHES[position % 3])
            )
    if beside:
        traces.append(_fitted_line(paper, beside, unit, GREEN, "dash"))
    if isinstance(result, Fit):
        points = _thinned(paper, result.points, MOST_POINTS)
        name = _("Failures")
        if len(result.points) > MOST_POINTS:
            counts = {"shown": number(len(points)), "all": number(len(result.points))}
            name = _("Failures (%(shown)s of %(all)s points drawn)") % counts
        if len(points):
            traces.append(_failures(paper, points, name, unit, labels, {"color": ORANGE}))
        traces += _suspension_ticks(paper, result, unit, labels)
        if rank_confidence:
            traces += _rank_bounds(paper, points, rank_confidence)
    if steps:
        traces.append(_kaplan_meier(paper, steps, result, steps_shown))
    return _on_paper(paper, traces, unit, interval)


def overlaid_paper(several: Sequence[Series], unit: str = "", interval: float | None = None) -> Figure:
    """On the paper of the first. A line of another distribution, or another minimum life, is curved."""
    paper = _paper_for(several, interval)
    traces = []
    for position, series in enumerate(several):
        style, group = style_of(position), {"legendgroup": str(position)}
        traces.append(_fitted_line(paper, series, unit, style.colour, style.dash) | group)
        if isinstance(series.result, Fit):
            points = _thinned(paper, series.result.points, max(MOST_POINTS // len(several), 50))
            marker = {"color": style.colour, "symbol": style.symbol}
            trace = _failures(paper, points, series.name, unit, None, marker)
            traces.append(trace | group | {"showlegend": False})
    return _on_paper(paper, traces, unit, interval)


def warranty_paper(prediction: WarrantyPrediction) -> Figure:
    """The periods' points, and their line carried on to the end of the warranty."""
    model, points, end = prediction.model, prediction.points, prediction.warranty_months
    shares = np.append(points.probability, np.clip(model.cdf(end), 1e-9, 0.999))
    paper = Paper.holding(model, np.append(points.time, end), np.append(shares, shares.min() / 2))
    traces = [
        _fitted_line(paper, Series(_("Fitted line"), model), "months", BLUE, "solid"),
        _failures(paper, points, _("Failures"), "months", None, {"color": ORANGE}),
    ]
    drawn = _on_paper(paper, traces, "months", None)
    drawn["layout"]["shapes"].append(age_line(_("End of warranty"), end, float(paper.across(end))))
    return drawn


def _paper_for(several: Sequence[Series], interval: float | None, beside: Series | None = None) -> Paper:
    # On exponential paper the step from 90% to 99% would take half the height.
    usual_shares = np.array([0.01, 0.99 if several[0].model.free_scale else 0.9])
    ages, shares = [np.array([interval] if interval else [])], [usual_shares]
    for series in several:
        if isinstance(series.result, Fit) and len(series.result.points):
            ages += [series.result.points.time, series.model.quantile([0.1, CHARACTERISTIC_SHARE])]
            shares.append(series.result.points.probability)
        else:
            ages.append(series.model.quantile([0.01, 0.99]))
        if isinstance(series.result, Fit):
            data, points = series.result.data, series.result.points
            # A very young suspension would stretch a log axis over empty decades.
            youngest = points.time.min() / 3 if len(points) and series.model.log_paper else 0
            ages.append(np.maximum(data.time[~data.failed & (data.time > 0)], youngest))
    if beside:
        # A life far longer than the points' would pass under the paper: make room where they end.
        shares.append(np.clip(beside.model.cdf([interval or np.concatenate(ages).max()]) / 4, 1e-5, 0.01))
    return Paper.holding(several[0].model, np.concatenate(ages), np.concatenate(shares))


def _on_paper(paper: Paper, traces: list[Trace], unit: str, interval: float | None) -> Figure:
    shapes: list[dict[str, Any]] = []
    if paper.model.on_weibull_paper:
        height = paper.model.paper_y(CHARACTERISTIC_SHARE)
        place = {"xref": "paper", "x0": 0, "x1": 1, "y0": height, "y1": height}
        shapes.append({"type": "line", "line": {"color": GREY, "dash": "dash", "width": 1}} | place)
    if interval and paper.across(interval) >= 0:
        shapes.append(interval_line(interval, unit, paper.x(interval), paper.across(interval)))
    return figure(
        traces, paper.age_axis(unit), paper.percent_axis(), shapes=shapes, showlegend=True, **LAYOUT
    )


def _fitted_line(paper: Paper, series: Series, unit: str, colour: str, dash: str) -> Trace:
    ages = paper.even_ages(_CURVE_POINTS if isinstance(series.model, Curve) else _LINE_POINTS)
    shares = series.model.cdf(ages)
    # Far off the paper the share rounds to 0 or 1, which would bend the line.
    heights = series.model.standardise(ages) if _is_straight(paper, series.model) else paper.y(shares)
    hover = _readings(ages, shares, unit)
    return line(series.name, paper.x(ages), heights, colour, dash, hovertext=hover, hoverinfo="text")


def _is_straight(paper: Paper, model: LifeModel) -> bool:
    ruled_for = paper.model
    return (
        type(model) is type(ruled_for) and model.free_scale and model.minimum_life == ruled_for.minimum_life
    )


def _bounds_band(paper: Paper, bounds: Band) -> list[Trace]:
    # Taken on reliability, so that a "lower" bound is the cautious side here as it is in the figures.
    ages = paper.even_ages(_LINE_POINTS)
    surviving = bounds.reliability(ages)
    lower, upper = (
        None if side is None else paper.y(1 - side) for side in (surviving.upper, surviving.lower)
    )
    return band(bounds_name(bounds), paper.x(ages), lower, upper)


def _one_in_each_cell(places: Floats, cells: int) -> Integers:
    """Thin by position on the paper, not by count, so that the sparse tails keep every point."""
    if len(places) <= cells:
        return np.arange(len(places))
    spread = np.ptp(places) or 1.0
    cell = np.floor((places - places.min()) / spread * (cells - 1))
    return np.unique(cell, return_index=True)[1]


def _thinned(paper: Paper, points: PlotPoints, most: int) -> PlotPoints:
    across = paper.across(points.time)
    shown = np.flatnonzero(across >= 0)
    along = across[shown] + paper.y(points.probability[shown]) / (paper.top - paper.bottom)
    kept = shown[_one_in_each_cell(along, most)]
    return PlotPoints(
        points.time[kept],
        points.probability[kept],
        points.adjusted_rank[kept],
        points.count[kept],
        points.row[kept],
        points.units,
    )


def _failures(
    paper: Paper, points: PlotPoints, name: str, unit: str, labels: Sequence[str] | None, marker: Trace
) -> Trace:
    readings = zip(_readings(points.time, points.probability, unit), points.row, points.count, strict=True)
    hover = [reading + _about(row, count, labels) for reading, row, count in readings]
    size = {"size": 8 if len(points) < 100 else 5, "line": {"color": "#1b2633", "width": 0.5}}
    return _markers(name, paper.x(points.time), paper.y(points.probability), hover, marker | size)


def _suspension_ticks(paper: Paper, fit: Fit, unit: str, labels: Sequence[str] | None) -> list[Trace]:
    suspended = fit.data.select(~fit.data.failed & (fit.data.time > paper.model.minimum_life))
    if not len(suspended):
        return []
    ticks = suspended.select(_one_in_each_cell(paper.across(suspended.time).clip(0), _MOST_TICKS))
    # Those younger than the paper stand at its edge.
    places = np.maximum(paper.x(ticks.time), paper.x(paper.even_ages(200)[1]))
    hover = [
        label(_("Suspended at %(age)s") % {"age": quantity(age, unit)}) + _about(row, count, labels)
        for age, row, count in zip(ticks.time, ticks.row, ticks.count, strict=True)
    ]
    heights = np.full(len(ticks), paper.bottom + 0.025 * (paper.top - paper.bottom))
    marker = {"symbol": "line-ns-open", "size": 12, "color": "#1b2633", "line": {"width": 1.5}}
    return [_markers(_("Suspensions"), places, heights, hover, marker)]


def _markers(name: str, x: Floats, y: Floats, hover: list[str], marker: Trace) -> Trace:
    shown = {"x": x, "y": y, "marker": marker, "hovertext": hover, "hoverinfo": "text"}
    return {"type": "scatter", "mode": "markers", "name": label(name)} | shown


def _rank_bounds(paper: Paper, points: PlotPoints, confidence: float) -> list[Trace]:
    name = _("%(confidence)s%% rank bounds") % {"confidence": number(100 * confidence)}
    options = {"legendgroup": "ranks", "visible": "legendonly", "hoverinfo": "text"}
    return [
        line(name, paper.x(points.time), paper.y(shares), GREY, "dashdot", showlegend=not side, **options)
        | {"hovertext": [percent(share) for share in shares]}
        for side, shares in enumerate(points.rank_bounds(confidence))
    ]


def _kaplan_meier(paper: Paper, steps: StepCurve, result: Fit | LifeModel, shown: bool) -> Trace:
    """Carried on to the oldest unit, so that the survivors are seen against the line."""
    on_paper = np.flatnonzero(paper.across(steps.time) >= 0)
    ages = steps.time[on_paper[_one_in_each_cell(paper.across(steps.time[on_paper]), MOST_POINTS)]]
    if isinstance(result, Fit):
        ages = np.append(ages, result.data.time.max())
    surviving = steps.at(ages) * (Series("", result).model.reliability(steps.start) if steps.start else 1)
    heights = paper.y(np.clip(1 - surviving, 0, 1))
    trace = line("Kaplan-Meier", paper.x(ages), heights, PURPLE, visible=shown or "legendonly")
    trace["line"]["shape"] = "hv"
    return trace | {"hoverinfo": "skip"}


def _readings(ages: Floats, shares: Floats, unit: str) -> list[str]:
    age_name, share_name = label(age_title(unit)), label(_("Percent failed"))
    return [
        f"{age_name}: {age:,.7g}<br>{share_name}: {percent(share, 1 if share >= 0.001 else 4)}"
        for age, share in zip(ages.tolist(), shares.tolist(), strict=True)
    ]


def _about(row: int, count: float, labels: Sequence[str] | None) -> str:
    lines = [_("Units: %(count)s") % {"count": number(count)}] if count != 1 else []
    if labels is not None:
        lines += labels[int(row)].splitlines()[:6]
    short = (text if len(text) <= _LONGEST_LABEL_LINE else f"{text[:_LONGEST_LABEL_LINE]}…" for text in lines)
    return "".join(f"<br>{label(text)}" for text in short)
