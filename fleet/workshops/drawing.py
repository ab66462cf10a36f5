"""Plain, large charts for a phone or a projector."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis import Fit
from analysis.arrays import Floats
from fleet.charts.figure import BLUE, GREEN, GREY, ORANGE, Figure, Trace, figure
from fleet.charts.marks import LEGEND_BELOW, line
from fleet.charts.paper_axes import Paper

Shown = dict[str, Any]
"""What a lesson draws: "figures" by the name of their chart, and "texts" by their place in the page."""

NOTHING = np.empty(0)
SHARES_SHOWN = np.array([0.01, 0.99])


def still_figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    """Still axes and no hover, so that only what the finger moves changes."""
    defaults = {"hovermode": False, "showlegend": False, "margin": {"l": 4, "r": 8, "t": 6, "b": 4}}
    return figure(traces, x, y, **defaults | layout)


def curve(name: str, x: Floats, y: Floats, colour: str = BLUE, dash: str = "solid") -> Trace:
    return line(name, x, y, colour, dash) | {"line": {"color": colour, "dash": dash, "width": 3}}


def dots(name: str, x: Any, y: Any, colour: str = ORANGE, size: int = 11, symbol: str = "circle") -> Trace:
    marker = {"color": colour, "size": size, "symbol": symbol, "line": {"color": "#1b2633", "width": 1}}
    return {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": marker}


def _rule(**place: Any) -> dict[str, Any]:
    return {"type": "line", "line": {"color": GREY, "dash": "dot", "width": 1.5}} | place


def level(height: float) -> dict[str, Any]:
    return _rule(xref="paper", x0=0, x1=1, y0=height, y1=height)


def upright(place: float) -> dict[str, Any]:
    return _rule(yref="paper", y0=0, y1=1, x0=place, x1=place)


def legend() -> dict[str, Any]:
    return {"showlegend": True, "legend": LEGEND_BELOW}


def percent_axis(paper: Paper) -> dict[str, Any]:
    """A small chart has room for few labels."""
    percents = np.array([1, 10, 63.2, 99])
    labels = {"tickvals": paper.y(percents / 100), "ticktext": [f"{each:g}%" for each in percents]}
    return paper.percent_axis() | labels


def on_paper(
    paper: Paper, unit: str, reference: tuple[str, Any], result: Fit | None, suspended: Floats
) -> Figure:
    ends = paper.even_ages(2)
    name, model = reference
    traces = [curve(name, ends, model.standardise(ends), GREEN, "dash")]
    if result:
        traces.append(curve(_("Fitted line"), ends, result.model.standardise(ends)))
        traces.append(dots(_("Failures"), result.points.time, paper.y(result.points.probability), size=9))
    foot = np.full(len(suspended), paper.bottom + 0.25)
    traces.append(dots(_("Suspensions"), suspended, foot, "#1b2633", 13, "line-ns"))
    return still_figure(traces, paper.age_axis(unit), percent_axis(paper), shapes=[level(0)], **legend())
