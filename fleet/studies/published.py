"""What each example's publisher prints, to stand beside FleetLife's figure with the reason for any gap."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fleet.results.outcome import Outcome, analyse
from fleet.results.tables import table_of
from fleet.studies.models import Kind, Study
from fleet.studies.selectors import warranty_prediction
from fleet.ui.formats import number
from fleet.ui.tables import NumberColumn, Table

_FROM_CHART = _("The publisher reads it from a chart.")
_ROUNDED = _("A small gap, as rounding on the way gives.")
_FROM_TABLE = _("The publisher reads it from a coarse table of ages.")
_ON_X = _("The publisher gives two results. This one is by regression on X.")
_WITHOUT_SUSPENSIONS = _("Without the suspensions.")


@dataclass(frozen=True)
class Published:
    """`read` takes the example's Outcome, or its prediction. `choices` are laid over the example's method."""

    label: StrOrPromise
    printed: str
    read: Callable[[Any], float]
    note: StrOrPromise = ""
    choices: dict[str, Any] = field(default_factory=dict)


def _parameters(
    note: StrOrPromise = "", choices: dict[str, Any] | None = None, **printed: str
) -> list[Published]:
    def reader(name: str) -> Callable[[Any], float]:
        return lambda found: found.model.parameters[name]

    symbols = {"beta": "β", "alpha": "α", "mu": "μ", "sigma": "σ"}
    return [
        Published(symbols[name], text, reader(name), note, choices or {}) for name, text in printed.items()
    ]


def _b10(printed: str, note: StrOrPromise = "") -> Published:
    return Published("B10", printed, lambda found: found.model.b_life(10), note)


def _censoring(beta: str, alpha: str, failures_beta: str, failures_alpha: str) -> list[Published]:
    alone = _parameters(
        _WITHOUT_SUSPENSIONS, {"failures_only": True}, beta=failures_beta, alpha=failures_alpha
    )
    return [*_parameters(beta=beta, alpha=alpha), *alone]


def _means(failed_at_mean: str, mean: str) -> list[Published]:
    def failed(found: Outcome) -> float:
        return 100 * found.model.cdf(found.model.mean)

    return [
        Published(_("Percent failed at the mean"), failed_at_mean, failed, _FROM_CHART),
        Published(
            _("Mean life"),
            mean,
            lambda found: found.model.mean,
            _("The publisher works it out from the percentage above."),
        ),
    ]


def _rank(place: int, side: int) -> Callable[[Outcome], float]:
    return lambda found: 100 * found.fit.points.rank_bounds()[side][place - 1]


def _bound(name: str, side: str) -> Callable[[Outcome], float]:
    return lambda found: getattr(found.parameters[name], side)


PUBLISHED: dict[str, list[Published]] = {
    "pump-housing": [
        *_parameters(beta="1.214831", alpha="2456.22"),
        Published(_("Warranty life (B5)"), "230", lambda found: found.model.b_life(5), _FROM_TABLE),
    ],
    "rivets": [
        *_censoring("1.929", "96.89", "2.015", "81.16"),
        *_parameters(_ON_X, {"method": "rrx"}, beta="2.024", alpha="94.998"),
    ],
    "specimens": _censoring("0.7572", "29.54", "0.6807", "19.53"),
    "main-gearbox": _censoring("3.8469", "849.25", "4.113", "746.70"),
    "grinder-wheels": [
        *_parameters(_FROM_CHART, beta="1.1", alpha="84000"),
        _b10("8800", _FROM_CHART),
        Published(_("5 percent rank of the first failure"), "0.5", _rank(1, 0)),
        Published(_("95 percent rank of the first failure"), "25.89", _rank(1, 1)),
        Published(
            _("95 percent rank of the seventh failure"),
            "87.0",
            _rank(7, 1),
            _("The publisher's table has a misprint."),
        ),
    ],
    "press-dies": [*_parameters(_ROUNDED, beta="1.545", alpha="7430"), _b10("1731", _ROUNDED)],
    "sensor-a": [*_parameters(_ROUNDED, beta="1.4667", alpha="528"), _b10("114"), *_means("57.5", "474")],
    "sensor-b": [*_parameters(_ROUNDED, beta="0.8658", alpha="609"), _b10("45"), *_means("63.5", "614")],
    "tv-warranty": [
        *_parameters(_ROUNDED, beta="1.1206"),
        Published(_("Expected failures"), "744", lambda found: found.expected_failures, _ROUNDED),
    ],
    "normal-fourteen": _parameters(_ROUNDED, mu="45", sigma="33.5367"),
    "normal-five": [
        *_parameters(mu="28.8", sigma="11.2143"),
        Published(_("Lower bound on μ"), "21.807", _bound("mu", "lower")),
        Published(_("Upper bound on μ"), "35.793", _bound("mu", "upper")),
    ],
    "normal-eight": _parameters(mu="26.13", sigma="18.57"),
    "normal-suspended": _parameters(mu="48.07", sigma="28.41"),
    "normal-intervals": _parameters(mu="41.40", sigma="7.740"),
    "mixed-censoring": [
        *_parameters(_("The last digit depends on when the passes stop."), beta="1.82890", alpha="41.69774"),
        *_parameters(_("Maximum likelihood"), {"method": "mle"}, beta="2.10432", alpha="42.31535"),
    ],
}


def published_rows(slug: str, example: Study) -> list[dict[str, Any]]:
    """Always by the example's own method, whichever the page shows."""
    rows = []
    for figure in PUBLISHED.get(slug, ()):
        if example.kind == Kind.WARRANTY:
            ours = figure.read(warranty_prediction(example))
        else:
            ours = figure.read(analyse(example.subject, replace(example.method, **figure.choices)))
        decimals = -int(Decimal(figure.printed).as_tuple().exponent)
        same = abs(ours - float(figure.printed)) <= 0.5001 * 10**-decimals
        note = figure.note if figure.choices or not same else _("The same.")
        shown = {
            "printed": number(float(figure.printed), decimals),
            "ours": number(ours, decimals + (not same)),
        }
        rows.append({"label": figure.label, "same": same, "note": note} | shown)
    return rows


def published_table(slug: str, example: Study) -> Table | None:
    columns = {
        "label": tables.Column(_("Figure")),
        "printed": NumberColumn(_("Publisher")),
        "ours": NumberColumn("FleetLife"),
        "note": tables.Column(_("Why they differ")),
    }
    rows = published_rows(slug, example)
    return table_of("published", rows, columns) if rows else None
