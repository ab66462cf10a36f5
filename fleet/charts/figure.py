"""The wrapper that every chart goes through. Figures are plain Plotly JSON."""

import html
import math
from typing import Any

import numpy as np
from django.utils.functional import Promise

Figure = dict[str, Any]
Trace = dict[str, Any]

# Told apart with the common kinds of colour blindness; marks and dashes carry the meaning too.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = (
    "#1f5fa8", "#d98300", "#00845f", "#c4400a", "#a8508a", "#3d9fd6", "#66717e",
)  # fmt: skip
PALETTE = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY]
AXIS = {
    "gridcolor": "#e4e8ed",
    "linecolor": "#aab4c0",
    "showline": True,
    "zeroline": False,
    "automargin": True,
}


def label(text: object) -> str:
    """Users' text for a name, annotation or `hovertext`, where Plotly would read tags and templates."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


def axis(title: object, **options: Any) -> dict[str, Any]:
    return AXIS | {"title": {"text": label(title), "standoff": 8}, "separatethousands": True} | options


def figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    """A trace with `meta={"links": True}` opens the address in a point's `customdata` when clicked."""
    defaults = {
        "font": {"family": "Sarabun, Tahoma, sans-serif", "size": 13, "color": "#1b2633"},
        "margin": {"l": 10, "r": 16, "t": 16, "b": 10},
        "colorway": PALETTE,
        "hovermode": "closest",
        "dragmode": False,  # a finger on a chart scrolls the page
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
    }
    return plain({"data": traces, "layout": defaults | {"xaxis": x, "yaxis": y} | layout})


def plain(value: Any) -> Any:
    """What JSON can hold: lists for arrays, and null, a gap in the line, for NaN and infinity."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [plain(inner) for inner in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return str(value) if isinstance(value, Promise) else value
