"""A trend against its alert level, and the Pareto chart."""

from collections.abc import Sequence
from datetime import date
from itertools import accumulate, dropwhile

from django.utils.translation import gettext as _

from fleet.charts.figure import BLUE, GREY, ORANGE, RED, Figure, Trace, axis, figure, label
from fleet.monitoring import wording
from fleet.monitoring.models import StoredTrend
from fleet.monitoring.steps import Figures, familiar_level

PARETO_BARS = 12
_LONGEST_LABEL = 24


def trend_chart(trend: StoredTrend, steps: list[Figures], step: str, current: date) -> Figure:
    # The survey starts with the oldest log, which may be years before this trend has any usage.
    steps = list(dropwhile(lambda each: not each.exposure, steps)) or steps
    names = [wording.step_name(each.start, step) for each in steps]
    counts = [_("Removals: %(removals)s") % {"removals": each.removals} for each in steps]
    traces: list[Trace] = []
    for is_estimated, name in ((False, _("Removal rate")), (True, _("Some dates are estimated"))):
        rates = [each.rate if bool(each.estimated) == is_estimated else None for each in steps]
        if any(rate is not None for rate in rates):
            marker: dict[str, object] = {
                "color": BLUE,
                "pattern": {"shape": "/" if is_estimated else "", "size": 5, "solidity": 0.6},
            }
            bars = {
                "type": "bar",
                "x": names,
                "y": rates,
                "name": name,
                "marker": marker,
                "hovertext": counts,
            }
            traces.append(bars | {"hovertemplate": "%{x}: %{y:.3~r}<br>%{hovertext}<extra></extra>"})
    if missing := [name for name, each in zip(names, steps, strict=True) if each.rate is None]:
        marker = {"symbol": "x-thin", "size": 8, "line": {"color": GREY, "width": 2}}
        gaps = {
            "x": missing,
            "y": [0] * len(missing),
            "mode": "markers",
            "marker": marker,
            "cliponaxis": False,
        }
        traces.append(gaps | {"name": _("Missing"), "hoverinfo": "x+name"})
    for deviations, colour, dash in ((2, ORANGE, "dash"), (3, RED, "dot")):
        if level := familiar_level(steps, step, current, deviations):
            name = _("Alert level: mean + %(deviations)s SD") % {"deviations": deviations}
            line = {"x": [names[0], names[-1]], "y": [level] * 2, "mode": "lines", "name": name}
            traces.append(line | {"line": {"color": colour, "dash": dash}, "hoverinfo": "y+name"})
    x = axis("", type="category", categoryorder="array", categoryarray=names, nticks=9, showgrid=False)
    y = axis(_("Removals %(per)s") % {"per": wording.rate_unit(trend)}, rangemode="tozero")
    return figure(traces, x, y, barmode="overlay", showlegend=True)


def pareto_chart(leaders: Sequence[StoredTrend], total: int) -> Figure:
    """`total` is of all the removals, also those of the rows that are not drawn."""
    names, places = [wording.name_of(each) for each in leaders], list(range(len(leaders)))
    removals = [each.removals for each in leaders]
    bars = {"type": "bar", "x": places, "y": removals, "name": _("Removals"), "marker": {"color": BLUE}}
    shares = {
        "x": places,
        "y": [each / total for each in accumulate(removals)],
        "yaxis": "y2",
        "cliponaxis": False,
    }
    short = [name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…" for name in names]
    return figure(
        [
            bars | {"hovertext": list(map(label, names)), "hoverinfo": "text+y"},
            shares
            | {
                "name": _("Running share"),
                "line": {"color": ORANGE},
                "mode": "lines+markers",
                "hoverinfo": "y",
            },
        ],
        axis("", tickvals=places, ticktext=list(map(label, short)), showgrid=False),
        axis(_("Removals")),
        yaxis2=axis(
            "",
            overlaying="y",
            side="right",
            range=[0, 1],
            tickmode="linear",
            dtick=0.25,
            tickformat=".0%",
            showgrid=False,
        ),
    )
