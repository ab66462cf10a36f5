"""What the lessons draw. Whatever is fitted comes from the engine; lessons.js fills in plain formulas."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from analysis import MINIMUM_FAILURES_TO_RANK, Fit, LifeData, Weibull, fit, fit_groups
from analysis.arrays import Floats
from analysis.decisions import simulate_histories
from fleet.charts.figure import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Figure, Trace, axis, figure
from fleet.charts.marks import CHARACTERISTIC_SHARE, LEGEND_BELOW, age_title, line
from fleet.charts.paper_axes import Paper
from fleet.ui.formats import MISSING, number, quantity
from fleet.workshops.catalogue import WORKED_EXERCISES, unit_name
from fleet.workshops.marking.problems import Unit

Shown = dict[str, Any]
"""Holds "figures" by the name of their chart, and "texts" by the name of their place in the page."""

# An imaginary part's zones, in the order of FAILURE_PATTERNS: the β of each, and the ages between them.
BATHTUB_SHAPES, BATHTUB_BORDERS = np.array([0.5, 1, 2.5, 6]), (700, 2200, 3300)
BATHTUB_AGES = np.arange(25.0, 4001, 25)
KNOWN_PART, KNOWN_TBO = Weibull(beta=2, alpha=1500), 1000
FEWEST_UNITS, MOST_UNITS, MOST_DRAWS = 10, 200, 50
_NONE = np.empty(0)
_SHARES_SHOWN = np.array([0.01, 0.99])


def _figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    """Still axes and no hover, so that only what the finger moves changes."""
    defaults = {"hovermode": False, "showlegend": False, "margin": {"l": 4, "r": 8, "t": 6, "b": 4}}
    return figure(traces, x, y, **defaults | layout)


def _curve(name: str, x: Floats, y: Floats, colour: str = BLUE, dash: str = "solid") -> Trace:
    return line(name, x, y, colour, dash) | {"line": {"color": colour, "dash": dash, "width": 3}}


def _dots(name: str, x: Any, y: Any, colour: str = ORANGE, size: int = 11, symbol: str = "circle") -> Trace:
    marker = {"color": colour, "size": size, "symbol": symbol, "line": {"color": "#1b2633", "width": 1}}
    return {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": marker}


def _rule(**place: Any) -> dict[str, Any]:
    return {"type": "line", "line": {"color": GREY, "dash": "dot", "width": 1.5}} | place


def _level(height: float) -> dict[str, Any]:
    return _rule(xref="paper", x0=0, x1=1, y0=height, y1=height)


def _upright(place: float) -> dict[str, Any]:
    return _rule(yref="paper", y0=0, y1=1, x0=place, x1=place)


def _legend() -> dict[str, Any]:
    return {"showlegend": True, "legend": LEGEND_BELOW}


def _percent_axis(paper: Paper) -> dict[str, Any]:
    """A small chart has room for few labels."""
    percents = np.array([1, 10, 63.2, 99])
    labels = {"tickvals": paper.y(percents / 100), "ticktext": [f"{each:g}%" for each in percents]}
    return paper.percent_axis() | labels


def shape() -> Shown:
    traces = [_curve("", _NONE, _NONE), _dots("α", [], [])]
    ages = axis(age_title("hours"), range=[0, 3000], dtick=1000)
    shares = axis("", range=[0, 1.03], tickvals=[0, 0.25, CHARACTERISTIC_SHARE, 1], tickformat=".1~%")
    paper = Paper.holding(KNOWN_PART, np.array([100.0, 3000.0]), _SHARES_SHOWN)
    log_ages = paper.age_axis("hours") | {"tickvals": [100, 1000], "ticktext": ["100", "1,000"]}
    figures = {
        "density": _figure(traces, ages, axis("", range=[0, 0.0031], dtick=0.001, tickformat=".1%")),
        "cumulative": _figure(traces, ages, shares, shapes=[_level(CHARACTERISTIC_SHARE)]),
        "hazard": _figure(traces, ages, axis("", range=[0, 0.008], dtick=0.002, tickformat=".1%")),
        "paper": _figure(traces, log_ages, _percent_axis(paper) | {"title": ""}, shapes=[_level(0)]),
    }
    return {"figures": figures}


def bathtub() -> Shown:
    zones = np.searchsorted(BATHTUB_BORDERS, BATHTUB_AGES)
    # A Weibull's hazard goes as age^(β − 1). Multiplying up the steps joins each zone's to the next.
    growth = (BATHTUB_AGES[1:] / BATHTUB_AGES[:-1]) ** (BATHTUB_SHAPES[zones[1:]] - 1)
    total = np.append(1, growth.cumprod())
    traces = [
        _curve("", BATHTUB_AGES[within], total[within], colour) | {"fill": "tozeroy"}
        for zone, colour in enumerate((RED, GREEN, BLUE, PURPLE))
        # One point more joins each zone to the one before.
        for within in [(zones == zone) | (np.append(zones[1:], -1) == zone)]
    ]
    chart = _figure(
        [*traces, _dots("", [], [], size=18)],
        axis(age_title("hours"), range=[-60, 4100]),
        axis(_("Hazard rate"), range=[0, 1.06], showticklabels=False, showgrid=False),
    )
    return {"figures": {"bathtub": chart}, "rates": total.tolist(), "zones": zones.tolist()}


def design() -> Shown:
    traces = [
        _curve(_("Design reliability"), _NONE, _NONE, GREEN),
        _curve("TBO", _NONE, _NONE, RED, "dash"),
        _dots(_("This unit"), [], [], size=15),
    ]
    at_interval = 1 - CHARACTERISTIC_SHARE
    shares = axis("", range=[0, 1.04], tickvals=[0, at_interval, 0.5, 0.75, 1], tickformat=".0%")
    ages = axis(age_title("hours"), range=[0, 8100])
    return {"figures": {"design": _figure(traces, ages, shares, shapes=[_level(at_interval)], **_legend())}}


def rivets() -> list[Unit]:
    return sorted(WORKED_EXERCISES["rivets"].problem().units)


def suspensions(failed: list[bool]) -> Shown:
    ages, as_tested = (np.array(column) for column in zip(*rivets(), strict=True))
    minutes = str(unit_name("minutes"))
    result = fit(LifeData(ages, failed)) if sum(failed) >= MINIMUM_FAILURES_TO_RANK else None
    original = fit(LifeData(ages, as_tested)).model
    paper = Paper.holding(original, np.array([8.0, 200.0]), _SHARES_SHOWN)
    chart = _on_paper(paper, minutes, (_("As tested"), original), result, ages[~np.array(failed)])
    return {"figures": {"paper": chart}, "texts": _parameters(result, minutes)}


def samples(units: int, draws: int, seed: int, *, with_survivors: bool) -> Shown:
    """Each draw runs `units` new units to failure or to the TBO. A further draw keeps the earlier ones."""
    histories = simulate_histories(
        MOST_DRAWS * units,
        beta=KNOWN_PART.beta,
        alpha=KNOWN_PART.alpha,
        interval=KNOWN_TBO,
        usage_per_month=KNOWN_TBO,
        months=1.01,
        seed=seed,
    )
    first_units = np.unique(histories.position, return_index=True)[1][: draws * units]
    data, draw = histories.life_data.select(first_units), np.arange(draws * units) // units
    fits = fit_groups(data, draw, failures_only=not with_survivors, minimum_failures=MINIMUM_FAILURES_TO_RANK)
    last = data.select(draw == draws - 1)
    result = (
        fit(last, failures_only=not with_survivors) if last.failures >= MINIMUM_FAILURES_TO_RANK else None
    )
    betas, deltas = fits.beta[fits.fitted], fits.alpha[fits.fitted] - KNOWN_TBO

    paper = Paper.holding(KNOWN_PART, np.array([80.0, 3000.0]), _SHARES_SHOWN)
    survivors = np.unique(last.time[~last.failed]) if with_survivors else _NONE
    figures = {
        "paper": _on_paper(paper, "hours", (_("The truth"), KNOWN_PART), result, survivors),
        "draws": _draws_chart(betas, deltas, result is not None),
    }
    texts = _parameters(result, "hours") | {"failures": number(last.failures), "delta": MISSING, "so_far": ""}
    if result:
        texts["delta"] = quantity(result.parameters["alpha"] - KNOWN_TBO, "hours", 0)
    if len(betas):
        texts["so_far"] = _(
            "Samples fitted: %(count)s. β ran from %(least)s to %(most)s, and Δ was negative in %(negative)s."
        ) % {
            "count": len(betas),
            "least": number(betas.min(), 2),
            "most": number(betas.max(), 2),
            "negative": int((deltas < 0).sum()),
        }
    return {"figures": figures, "texts": texts}


def _draws_chart(betas: Floats, deltas: Floats, last_is_fitted: bool) -> Figure:
    true_delta, latest = KNOWN_PART.alpha - KNOWN_TBO, slice(-1, None) if last_is_fitted else slice(0)
    # A wild sample is held at the edge, where it can still be seen.
    x, y = betas.clip(max=5.9), deltas.clip(max=2400)
    traces = [
        _dots(_("Samples"), x, y, "#c9d3df", 8),
        _dots(_("The latest"), x[latest], y[latest], size=13),
        _dots(_("The truth"), [KNOWN_PART.beta], [true_delta], GREEN, 17, "star"),
    ]
    axes = axis("β", range=[0, 6]), axis("Δ = α − TBO", range=[-800, 2500])
    return _figure(traces, *axes, shapes=[_level(0), _upright(1)], **_legend())


def _on_paper(
    paper: Paper, unit: str, reference: tuple[str, Any], result: Fit | None, suspended: Floats
) -> Figure:
    ends = paper.even_ages(2)
    name, model = reference
    traces = [_curve(name, ends, model.standardise(ends), GREEN, "dash")]
    if result:
        traces.append(_curve(_("Fitted line"), ends, result.model.standardise(ends)))
        traces.append(_dots(_("Failures"), result.points.time, paper.y(result.points.probability), size=9))
    foot = np.full(len(suspended), paper.bottom + 0.25)
    traces.append(_dots(_("Suspensions"), suspended, foot, "#1b2633", 13, "line-ns"))
    return _figure(traces, paper.age_axis(unit), _percent_axis(paper), shapes=[_level(0)], **_legend())


def _parameters(result: Fit | None, unit: str) -> dict[str, str]:
    if result is None:
        return {"beta": MISSING, "alpha": MISSING, "note": _("With fewer than 3 failures there is no fit.")}
    beta, alpha = result.parameters["beta"], result.parameters["alpha"]
    return {"beta": number(beta, 2), "alpha": quantity(alpha, unit), "note": ""}
