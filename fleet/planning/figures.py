"""The charts of a forecast, and the figures and chart of an interval review."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.decisions import CostCurve, IntervalReview
from analysis.decisions.planning import age_text
from fleet.charts.figure import BLUE, GREEN, ORANGE, Figure, axis, figure
from fleet.charts.marks import age_title, band, interval_line, line
from fleet.planning.tables import month_label, shown_range
from fleet.ranking.cells import estimate_texts
from fleet.ranking.part_summary import Tile
from fleet.ui.formats import far_limit, life, number, rough, share, unit_label

_MONTHS_NAMED = 6
_HOVER = "%{hovertext}: %{y:,.1f}"


def monthly_removals(months: list[dict[str, Any]]) -> Figure:
    def bars(name: str, label: str, marker: dict[str, Any]) -> dict[str, Any]:
        value, lower, upper = _series(months, name)
        spread = {
            "array": np.maximum(upper - value, 0),
            "arrayminus": np.maximum(value - lower, 0),
            "thickness": 1,
        }
        about = {"type": "bar", "name": label, "marker": marker, "hovertemplate": _HOVER}
        return about | {
            "hovertext": [month_label(each) for each in months],
            "x": _numbers(months),
            "y": value,
            "error_y": spread | {"color": "#1b2633", "width": 2},
        }

    traces = [
        bars("failures", _("Failures"), {"color": ORANGE}),
        bars("scheduled", _("Scheduled removals"), {"color": BLUE, "pattern": {"shape": "/"}}),
    ]
    return figure(traces, _month_axis(months), axis(_("Units"), rangemode="tozero"))


def removals_so_far(months: list[dict[str, Any]]) -> Figure:
    value, lower, upper = _series(months, "cumulative")
    expected = line(
        _("Expected"), _numbers(months), value, BLUE, mode="lines+markers", hovertemplate=_HOVER
    ) | {"hovertext": [month_label(each) for each in months]}
    traces = [*band(_("90% range"), _numbers(months), lower, upper), expected]
    return figure(traces, _month_axis(months), axis(_("Units"), rangemode="tozero"))


def cost_curve(costs: CostCurve, unit: str) -> Figure:
    # The dashed part starts at the last supported point, so that the curve has no gap.
    supported = np.flatnonzero(~costs.extrapolated)
    beyond = slice(supported[-1] if len(supported) else 0, None)
    traces = [line(_("Cost"), costs.age[supported], costs.cost[supported], BLUE)]
    if costs.extrapolated.any():
        traces.append(line(_("Extrapolated"), costs.age[beyond], costs.cost[beyond], BLUE, "dot"))
    if costs.best_age:
        point = {"type": "scatter", "mode": "markers", "x": [costs.best_age], "y": [costs.best_cost]}
        traces.append(point | {"name": _("Best replacement age"), "marker": {"color": GREEN, "size": 12}})
    shapes = []
    if np.isfinite(costs.interval):
        shapes.append(interval_line(costs.interval, unit, costs.interval, costs.interval / costs.age[-1]))
    cost_axis = axis(_("Cost / %(unit)s") % {"unit": unit_label(unit)}, rangemode="tozero")
    return figure(
        traces, axis(age_title(unit), rangemode="tozero"), cost_axis, shapes=shapes, showlegend=True
    )


def review_tiles(review: IntervalReview, unit: str) -> list[Tile]:
    def age(name: str, term: str, label: str, value: float, detail: str = "") -> Tile:
        beyond = _("Extrapolated") if value > review.oldest_age else ""
        # Rounded down, as in the sentences of advice.
        text = (
            life(value, "", review.oldest_age)
            if far_limit(value, review.oldest_age)
            else age_text(value, down=name != "best-age")
        )
        return Tile(name, term, label, text, unit, " · ".join(filter(None, [detail, beyond])))

    tiles = []
    if review.reliability_at_interval:
        value, bounds = estimate_texts(review.reliability_at_interval, share)
        tiles.append(Tile("reliability", "fail-before-tbo", _("Reliability at the TBO"), value, "", bounds))
    if review.b_life:
        value, bounds = estimate_texts(review.b_life, rough)
        label = f"B{number(review.b_percent)}"
        has_value = review.b_life.value is not None
        tiles.append(
            age("b-life", "b-life", label, review.b_life.value, bounds)
            if has_value
            else Tile("b-life", "b-life", label, value, unit)
        )
    if review.inspection_threshold:
        label, detail = _("Inspection threshold"), _("The B-life's lower bound")
        tiles.append(age("threshold", "", label, review.inspection_threshold, detail))
    if review.costs and review.costs.best_age:
        tiles.append(age("best-age", "", _("Best replacement age"), review.costs.best_age))
    return tiles


def _series(months: list[dict[str, Any]], name: str) -> np.ndarray:
    return np.array([(month[name]["value"], *shown_range(month[name])) for month in months]).T


def _numbers(months: list[dict[str, Any]]) -> np.ndarray:
    return np.arange(1, len(months) + 1)


def _month_axis(months: list[dict[str, Any]]) -> dict[str, Any]:
    step = -(-len(months) // _MONTHS_NAMED)
    return axis(
        "", tickvals=_numbers(months)[::step], ticktext=[month_label(each) for each in months[::step]]
    )
