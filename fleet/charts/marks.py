"""What the life charts share: named curves, the age axis, the TBO line and bands."""

from typing import Any, NamedTuple, Protocol

from django.utils.translation import gettext as _

from analysis import Estimate, Fit, LifeModel
from analysis.arrays import Floats
from fleet.charts.figure import PALETTE, RED, Trace, label
from fleet.ui.formats import number, quantity, unit_label

CHARACTERISTIC_SHARE = 0.6321205588285577  # 1 − 1/e: the share failed at α, whatever β is
WARRANTY_SHARE = 0.05
BAND_COLOUR = "rgba(31, 95, 168, 0.14)"
LEGEND_BELOW = {"orientation": "h", "x": 0, "yref": "container", "y": 0, "yanchor": "bottom"}
LAYOUT = {"legend": LEGEND_BELOW | {"traceorder": "normal"}, "margin": {"l": 10, "r": 16, "t": 26, "b": 10}}

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star")


class Series(NamedTuple):
    """One of several results on a chart. A fit has points; a bare distribution has only its line."""

    name: str
    result: Fit | LifeModel

    @property
    def model(self) -> LifeModel:
        return self.result.model if isinstance(self.result, Fit) else self.result


class Band(Protocol):
    """Bounds on reliability, such as `fit.bounds()` gives."""

    @property
    def confidence(self) -> float: ...

    @property
    def sides(self) -> str: ...

    def reliability(self, time: Floats) -> Estimate: ...


class Style(NamedTuple):
    colour: str
    dash: str
    symbol: str


def style_of(position: int) -> Style:
    """The three cycles differ in length, so no two of 210 series look alike."""
    return Style(*(choices[position % len(choices)] for choices in (PALETTE, _DASHES, _SYMBOLS)))


def age_title(unit: str) -> str:
    return _("Age (%(unit)s)") % {"unit": unit_label(unit)} if unit else _("Age")


def bounds_name(bounds: Band) -> str:
    names = {
        "two": _("%(confidence)s%% bounds"),
        "lower": _("%(confidence)s%% lower bound"),
        "upper": _("%(confidence)s%% upper bound"),
    }
    return names[bounds.sides] % {"confidence": number(100 * bounds.confidence)}


def line(name: str, x: Floats, y: Floats, colour: str, dash: str = "solid", **options: Any) -> Trace:
    stroke = {"color": colour, "dash": dash, "width": 2}
    return {"type": "scatter", "mode": "lines", "name": label(name), "x": x, "y": y, "line": stroke} | options


def band(name: str, x: Floats, lower: Floats | None, upper: Floats | None) -> list[Trace]:
    """Shaded between two sides, or a dotted line for one."""
    sides = [side for side in (lower, upper) if side is not None]
    traces = [
        line(name, x, side, PALETTE[0], hoverinfo="skip", legendgroup="bounds", showlegend=False)
        | {"line": {"color": PALETTE[0], "dash": "dot", "width": 1}}
        for side in sides
    ]
    if traces:
        traces[-1]["showlegend"] = True
    if len(traces) == 2:
        traces[-1] |= {"fill": "tonexty", "fillcolor": BAND_COLOUR}
    return traces


def interval_line(interval: float, unit: str, at: float, share_across: float) -> dict[str, Any]:
    return age_line(f"TBO {quantity(interval, unit)}", at, share_across)


def age_line(text: str, at: float, share_across: float) -> dict[str, Any]:
    """Its label stands above the plot, clear of curves and other labels; LAYOUT leaves room for it."""
    return {
        "type": "line",
        "x0": at,
        "x1": at,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": RED, "dash": "dash", "width": 1.5},
        "label": {
            "text": label(text),
            "font": {"color": RED, "size": 12},
            "textposition": "end",
            "textangle": 0,
            "xanchor": "right" if share_across > 0.75 else "left" if share_across < 0.25 else "center",
            "yanchor": "bottom",
            "padding": 0,
        },
    }
