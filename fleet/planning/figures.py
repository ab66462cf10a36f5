"""The charts of a forecast and of an interval review."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis.decisions import CostCurve
from fleet.charts.figure import BLUE, GREEN, ORANGE, Figure, axis, figure
from fleet.charts.marks import age_title, band, interval_line, line
from fleet.ui.formats import unit_label


def monthly_removals(months: list[dict[str, Any]]) -> Figure:
    def bars(name: str, label: str, marker: dict[str, Any]) -> dict[str, Any]:
        value, lower, upper = _series(months, name)
        spread = {
            "array": np.maximum(upper - value, 0),
            "arrayminus": np.maximum(value - lower, 0),
            "thickness": 1,
        }
        about = {"type": "bar", "name": label, "marker": marker, "hovertemplate": "%{y:,.1f}"}
        return about | {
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
        _("Expected"), _numbers(months), value, BLUE, mode="lines+markers", hovertemplate="%{y:,.1f}"
    )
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


def _series(months: list[dict[str, Any]], name: str) -> np.ndarray:
    return np.array([[month[name][figure] for month in months] for figure in ("value", "lower", "upper")])


def _numbers(months: list[dict[str, Any]]) -> np.ndarray:
    return np.arange(1, len(months) + 1)


def _month_axis(months: list[dict[str, Any]]) -> dict[str, Any]:
    return axis(_("Month"), dtick=1 if len(months) <= 24 else 6)
