"""The first screen of a part's page: four figures, the second fit, and the log year by year."""

from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from analysis import Message, fit
from analysis.decisions import INFANT_MORTALITY, WEAR_OUT, Life
from analysis.decisions.advice import DEFAULT_B_PERCENT
from fleet.charts.figure import GREEN, Figure, axis, figure
from fleet.charts.marks import Series
from fleet.charts.paper import probability_paper
from fleet.ranking import cells, notes
from fleet.ranking.models import RankedPart
from fleet.ranking.part import FittedPart
from fleet.ui import formats

_SHORTER_FOR_RELIABILITY = ("shorten-for-reliability", "set-an-interval")
_PALE_BLUE = "#a9c4e4"
_EXPECTED = {"color": GREEN, "symbol": "diamond", "size": 11}


class Tile(NamedTuple):
    name: str
    term: str
    label: str
    value: str
    unit: str = ""
    detail: str = ""


def why(row: RankedPart) -> str:
    """One sentence under the action."""
    life = row.life
    if life is None:
        return ""
    if life.rule in _SHORTER_FOR_RELIABILITY and not life.misfit:
        # The action gives both TBOs already.
        text = _(
            "The part wears out. At the suggested TBO, about %(percent)s%% of units would fail before it."
        )
        return text % {"percent": formats.number(DEFAULT_B_PERCENT)}
    if life.advice or life.misfit:
        return formats.say(life.why, row.unit)
    if not life.verdict or not life.beta:
        return formats.say(life.sentence)
    if life.verdict == INFANT_MORTALITY:
        return _("New units fail more often than old ones, so a shorter TBO would make it worse.")
    if life.verdict == WEAR_OUT:
        return _("Old units fail more often than new ones, so a shorter TBO may prevent failures.")
    return _("So far, nothing shows that a unit's age changes its chance of failing.")


def four_figures(fitted: FittedPart) -> list[Tile]:
    """The most telling four that the part's basis can give."""
    row, units = fitted.row, fitted.evidence.units
    life, tiles = row.life, []
    if life and life.fails_before_tbo:
        value, bounds = cells.estimate_texts(life.fails_before_tbo, formats.share)
        tiles.append(Tile("fails-before-tbo", "fail-before-tbo", _("Fail before TBO"), value, "", bounds))
    if life and life.mtbur:
        value, bounds = cells.estimate_texts(life.mtbur, formats.rough)
        tiles.append(Tile("mtbur", "mtbur", _("MTBUR"), value, row.unit, bounds))
    if life and life.beta and life.beta.value:
        value = formats.number(life.beta.value, 2)
        tiles.append(Tile("supported-beta", "beta", _("Shape β"), value, "", cells.bounds_text(row)))
    if life and life.alpha:
        value, bounds = cells.estimate_texts(life.alpha, lambda age: formats.life(age, "", life.oldest_age))
        far = formats.far_limit(life.alpha.upper, life.oldest_age)
        if far and bounds and life.alpha.lower:
            bounds = formats.span(formats.rough(life.alpha.lower), None)
        tiles.append(Tile("supported-alpha", "alpha", _("Life α"), value, row.unit, bounds))
    tiles.append(Tile("removals", "early-removal", _("Early removals"), formats.number(row.failures)))
    if row.failures_a_year:
        tiles.append(Tile("a-year", "period", _("Removals a year"), formats.number(row.failures_a_year, 1)))
    if row.failures:
        median = np.quantile(
            units.age[units.failed], 0.5, weights=units.count[units.failed], method="inverted_cdf"
        )
        tiles.append(
            Tile("median", "tso", _("Median TSO at removal"), formats.number(float(median)), row.unit)
        )
    if life and life.oldest_age:
        tiles.append(Tile("oldest", "tso", _("Highest TSO"), formats.number(life.oldest_age), row.unit))
    tiles.append(Tile("suspensions", "suspension", _("Suspensions"), formats.number(row.suspensions)))
    return tiles[:4]


def basis(row: RankedPart) -> str:
    return formats.say(notes.basis_name(row.life.basis)) if row.life else ""


def grounds(fitted: FittedPart) -> list[Message]:
    """What the result rests on. Missing survivors come last, for the page to add whose they are."""
    found = dict.fromkeys([*notes.verdict_notes(fitted.row), *fitted.gaps, *notes.cautions(fitted.row)])
    return sorted(found, key=lambda note: note == notes.SURVIVORS_MISSING)


def supported_line(row: RankedPart) -> Series | None:
    model = row.life and row.life.model
    return Series(_("What the records support"), model) if model else None


def two_fits(fitted: FittedPart) -> Figure | None:
    """The DAE line and the supported one. The bounds, which are slow to find, are left to the curves' tab."""
    row, subject = fitted.row, fitted.subject
    if row.beta is None or row.reported:
        return None
    lines: dict[str, Any] = {"name": _("DAE method"), "beside": supported_line(row)}
    return probability_paper(
        fit(subject.data, ungroup=True), row.unit, row.interval, labels=subject.labels, **lines
    )


def why_the_fits_differ(row: RankedPart) -> str:
    if not row.life or not row.life.beta or row.beta is None:
        return ""
    if not row.life.model:
        return _("The DAE line leaves out the units that did not fail, so its β differs from the verdict's.")
    if not row.survivors_known:
        return _(
            "The DAE line misses units that did not fail. The dashed line counts the hours that they flew."
        )
    if row.counted_from_new:
        return _("Both lines use the same units, but the DAE line gives the earliest failures more weight.")
    return _(
        "The DAE line counts every unit from new. The dashed line counts only the hours in the log's period."
    )


def years_chart(life: Life | None) -> Figure | None:
    if not life or len(life.years) < 2:
        return None
    years = [str(formats.year(each.year)) for each in life.years]
    logged: dict[str, Any] = {"type": "bar", "name": _("Logged"), "y": [each.logged for each in life.years]}
    expected: dict[str, Any] = {
        "type": "scatter",
        "name": _("Expected by the fit"),
        "y": [each.expected for each in life.years],
    }
    traces: list[dict[str, Any]] = [
        logged | {"x": years, "marker": {"color": _PALE_BLUE}, "width": 0.5},
        expected | {"x": years, "mode": "markers", "marker": _EXPECTED, "hovertemplate": "%{y:,.1f}"},
    ]
    return figure(traces, axis(_("Year"), type="category"), axis(_("Failures"), rangemode="tozero"))
