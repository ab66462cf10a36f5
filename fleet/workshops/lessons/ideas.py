"""The lessons on the ideas behind a Weibull fit. lessons.js fills in their plain formulas."""

import numpy as np
from django.utils.translation import gettext as _

from analysis import (
    FAILURE_PATTERNS,
    MINIMUM_FAILURES_TO_RANK,
    FailurePattern,
    Fit,
    LifeData,
    Weibull,
    fit,
    fit_groups,
)
from analysis.arrays import Floats
from analysis.decisions import simulate_histories
from fleet.charts.figure import BLUE, GREEN, PURPLE, RED, Figure, axis
from fleet.charts.marks import CHARACTERISTIC_SHARE, age_title
from fleet.charts.paper_axes import Paper
from fleet.ui.formats import MISSING, number, quantity, say
from fleet.workshops.catalogue import WORKED_EXERCISES, unit_name
from fleet.workshops.drawing import (
    NOTHING,
    SHARES_SHOWN,
    Shown,
    curve,
    dots,
    legend,
    level,
    on_paper,
    percent_axis,
    still_figure,
    upright,
)
from fleet.workshops.marking.problems import Unit

# An imaginary part's zones, in the order of FAILURE_PATTERNS: the β of each, and the ages between them.
BATHTUB_SHAPES, BATHTUB_BORDERS = np.array([0.5, 1, 2.5, 6]), (700, 2200, 3300)
BATHTUB_AGES = np.arange(25.0, 4001, 25)
_ZONE_MIDDLES = np.convolve([0, *BATHTUB_BORDERS, BATHTUB_AGES[-1]], [0.5, 0.5], "valid").tolist()
KNOWN_PART, KNOWN_TBO = Weibull(beta=2, alpha=1500), 1000
FEWEST_UNITS, MOST_UNITS, MOST_DRAWS = 10, 200, 50


def shape() -> Shown:
    traces = [curve("", NOTHING, NOTHING), dots("α", [], [])]
    ages = axis(age_title("hours"), range=[0, 3000], dtick=1000)
    shares = axis("", range=[0, 1.03], tickvals=[0, 0.25, CHARACTERISTIC_SHARE, 1], tickformat=".1~%")
    paper = Paper.holding(KNOWN_PART, np.array([100.0, 3000.0]), SHARES_SHOWN)
    log_ages = paper.age_axis("hours") | {"tickvals": [100, 1000], "ticktext": ["100", "1,000"]}
    figures = {
        "density": still_figure(traces, ages, axis("", range=[0, 0.0031], dtick=0.001, tickformat=".1%")),
        "cumulative": still_figure(traces, ages, shares, shapes=[level(CHARACTERISTIC_SHARE)]),
        "hazard": still_figure(traces, ages, axis("", range=[0, 0.008], dtick=0.002, tickformat=".1%")),
        "paper": still_figure(traces, log_ages, percent_axis(paper) | {"title": ""}, shapes=[level(0)]),
    }
    return {"figures": figures}


def bathtub() -> Shown:
    zones = np.searchsorted(BATHTUB_BORDERS, BATHTUB_AGES)
    # A Weibull's hazard goes as age^(β − 1). Multiplying up the steps joins each zone's to the next.
    growth = (BATHTUB_AGES[1:] / BATHTUB_AGES[:-1]) ** (BATHTUB_SHAPES[zones[1:]] - 1)
    total = np.append(1, growth.cumprod())
    traces = [
        curve("", BATHTUB_AGES[within], total[within], colour) | {"fill": "tozeroy"}
        for zone, colour in enumerate((RED, GREEN, BLUE, PURPLE))
        # One point more joins each zone to the one before.
        for within in [(zones == zone) | (np.append(zones[1:], -1) == zone)]
    ]
    chart = still_figure(
        [*traces, dots("", [], [], size=18)],
        axis(age_title("hours"), range=[-60, 4100]),
        axis(_("Hazard rate"), range=[0, 1.3], showticklabels=False, showgrid=False),
        annotations=[
            {
                "text": _zone_name(pattern),
                "x": middle,
                "y": 1,
                "yref": "paper",
                "yanchor": "top",
                "showarrow": False,
            }
            for pattern, middle in zip(FAILURE_PATTERNS, _ZONE_MIDDLES, strict=True)
        ],
        shapes=[upright(age) for age in BATHTUB_BORDERS],
    )
    return {"figures": {"bathtub": chart}, "rates": total.tolist(), "zones": zones.tolist()}


def _zone_name(pattern: FailurePattern) -> str:
    """On two lines, so that four fit across a phone."""
    return "<br>".join(say(pattern.name).rsplit(" ", 1))


def design() -> Shown:
    traces = [
        curve(_("Design reliability"), NOTHING, NOTHING, GREEN),
        curve("TBO", NOTHING, NOTHING, RED, "dash"),
        dots(_("This unit"), [], [], size=15),
    ]
    at_interval = 1 - CHARACTERISTIC_SHARE
    shares = axis("", range=[0, 1.04], tickvals=[0, at_interval, 0.5, 0.75, 1], tickformat=".0%")
    ages = axis(age_title("hours"), range=[0, 8100])
    return {
        "figures": {"design": still_figure(traces, ages, shares, shapes=[level(at_interval)], **legend())}
    }


def rivets() -> list[Unit]:
    return sorted(WORKED_EXERCISES["rivets"].problem().units)


def suspensions(failed: list[bool]) -> Shown:
    ages, as_tested = (np.array(column) for column in zip(*rivets(), strict=True))
    minutes = str(unit_name("minutes"))
    result = fit(LifeData(ages, failed)) if sum(failed) >= MINIMUM_FAILURES_TO_RANK else None
    original = fit(LifeData(ages, as_tested)).model
    paper = Paper.holding(original, np.array([8.0, 200.0]), SHARES_SHOWN)
    chart = on_paper(paper, minutes, (_("As tested"), original), result, ages[~np.array(failed)])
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

    paper = Paper.holding(KNOWN_PART, np.array([80.0, 3000.0]), SHARES_SHOWN)
    survivors = np.unique(last.time[~last.failed]) if with_survivors else NOTHING
    figures = {
        "paper": on_paper(paper, "hours", (_("The truth"), KNOWN_PART), result, survivors),
        "draws": _draws_chart(betas, deltas, result is not None),
    }
    texts = _parameters(result, "hours") | {"failures": number(last.failures), "delta": MISSING, "so_far": ""}
    if result:
        texts["delta"] = quantity(result.parameters["alpha"] - KNOWN_TBO, "hours", 0)
    if len(betas) > 1:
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
        dots(_("Samples"), x, y, "#c9d3df", 8),
        dots(_("The latest"), x[latest], y[latest], size=13),
        dots(_("The truth"), [KNOWN_PART.beta], [true_delta], GREEN, 17, "star"),
    ]
    axes = axis("β", range=[0, 6]), axis("Δ = α − TBO", range=[-800, 2500])
    return still_figure(traces, *axes, shapes=[level(0), upright(1)], **legend())


def _parameters(result: Fit | None, unit: str) -> dict[str, str]:
    if result is None:
        return {"beta": MISSING, "alpha": MISSING, "note": _("With fewer than 3 failures there is no fit.")}
    beta, alpha = result.parameters["beta"], result.parameters["alpha"]
    return {"beta": number(beta, 2), "alpha": quantity(alpha, unit), "note": ""}
