"""The fleet at a glance: every ranked part's β against α / TBO."""

import math
from collections import defaultdict
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from analysis.decisions import INCONCLUSIVE, INFANT_MORTALITY, WEAR_OUT, verdict_name
from fleet.charts.figure import BLUE, GREY, RED, Figure, axis, figure, label
from fleet.ranking.tables import part_url
from fleet.ui.formats import say

_MARKERS = {
    INFANT_MORTALITY: {"symbol": "triangle-down", "color": RED, "size": 13},
    WEAR_OUT: {"symbol": "triangle-up", "color": BLUE, "size": 13},
    INCONCLUSIVE: {"symbol": "circle", "color": GREY, "size": 10},
    "": {"symbol": "circle-open", "color": GREY, "size": 8},
}
_TICKS = [0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 1000]
_CROWD = 300


def glance(rows: QuerySet[Any], query: str) -> Figure | None:
    """A part with no TBO has no place on it."""
    points = rows.filter(beta__isnull=False, interval__gt=0)
    by_verdict = defaultdict(list)
    for point in points.values_list("verdict", "part", "name", "beta", "alpha", "interval", named=True):
        by_verdict[point.verdict].append(point)
    if not by_verdict:
        return None
    crowded = {"size": 6, "opacity": 0.6} if sum(map(len, by_verdict.values())) > _CROWD else {}
    traces: list[dict[str, Any]] = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": say(verdict_name(verdict)) if verdict else _("No verdict"),
            "x": [point.alpha / point.interval for point in by_verdict[verdict]],
            "y": [point.beta for point in by_verdict[verdict]],
            "hovertext": [label(point.name) for point in by_verdict[verdict]],
            "hovertemplate": "%{hovertext}<br>β %{y:.2f} · α/TBO %{x:.2f}<extra></extra>",
            "customdata": [part_url(point.part, query) for point in by_verdict[verdict]],
            "meta": {"links": True},
            "marker": marker | crowded,
        }
        for verdict, marker in reversed(_MARKERS.items())
        if verdict in by_verdict
    ]
    x, y = (
        _log_axis(title, [value for trace in traces for value in trace[name]])
        for name, title in (("x", "α / TBO"), ("y", "β"))
    )
    guide = {"type": "line", "line": {"color": GREY, "dash": "dash", "width": 1}}
    shapes = [
        guide | {"xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1},
        guide | {"yref": "paper", "y0": 0, "y1": 1, "x0": 1, "x1": 1},
    ]
    return figure(traces, x, y, shapes=shapes, showlegend=True)


def _log_axis(title: str, values: list[float]) -> dict[str, Any]:
    """Always with 1 inside it, however few the parts."""
    ends = [math.log10(min(*values, 0.5)) - 0.08, math.log10(max(*values, 1.2)) + 0.08]
    return axis(title, type="log", tickvals=_TICKS, range=ends)
