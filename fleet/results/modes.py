"""Each named failure mode's share of the failures, and what curing it would gain."""

from dataclasses import replace
from typing import Any

import django_tables2 as tables
from django.http import QueryDict
from django.utils.translation import gettext as _

from analysis import ModesFit
from analysis.compound.named_modes import mode_title
from fleet.results.forms import link_with
from fleet.results.outcome import Outcome, outcome_or_reason
from fleet.results.tables import parameter_columns, table_of, with_unit
from fleet.ui.formats import percent, quantity, say
from fleet.ui.tables import NumberColumn, PercentColumn

_COMBINED = {"distribution": "weibull", "method": "mle", "mode": ""}


def failure_modes(outcome: Outcome, query: QueryDict) -> dict[str, Any]:
    """From the page's own fit if that combines the modes, else from Weibulls by maximum likelihood."""
    subject, is_combined = outcome.subject, isinstance(outcome.fit, ModesFit)
    if not subject.modes:
        return {}
    method = replace(outcome.method, distribution="weibull", method="mle", mode="", combine_modes=True)
    combined = outcome if is_combined else outcome_or_reason(subject, method)
    if not isinstance(combined, Outcome) or not isinstance(fit := combined.fit, ModesFit):
        return {"no_modes": combined}
    # Gains are taken at an age that units have reached.
    oldest = float(fit.data.time.max())
    horizon = min(subject.interval or min(oldest, fit.model.median), oldest)
    age, rows = quantity(horizon, subject.unit), []
    for place, (name, part) in enumerate(zip(fit.model.modes, fit.parts, strict=True)):
        row: dict[str, Any] = {
            "mode": say(mode_title(name)),
            "failures": part.failures,
            "share": part.failures / fit.failures,
        }
        if not combined.describes_failures_only:
            cured = fit.model.without(place)
            row |= part.parameters | {"failed": cured.cdf(horizon), "b10": cured.b_life(10)}
        rows.append(row)
    columns = {
        "mode": tables.Column(_("Failure mode")),
        "failures": NumberColumn(_("Failures")),
        "share": PercentColumn(_("Share of the failures"), 0),
        **parameter_columns(fit.model.parts, subject.unit),
        "failed": PercentColumn(_("If cured: failed by %(age)s") % {"age": age}),
        "b10": NumberColumn(with_unit(_("If cured: B10"), subject.unit)),
    }
    sentence = _("What curing a mode would gain can be told only with the survivors in the fit.")
    if not combined.describes_failures_only:
        best = min(
            (row for row, name in zip(rows, fit.model.modes, strict=True) if name),
            key=lambda row: row["failed"],
        )
        values = {
            "mode": best["mode"],
            "age": age,
            "now": percent(fit.model.cdf(horizon)),
            "then": percent(best["failed"]),
        }
        sentence = (
            _("Curing “%(mode)s” would gain most: %(then)s of units would fail by %(age)s, not %(now)s.")
            % values
        )
    return {
        "modes_sentence": sentence,
        "modes_table": table_of("modes", rows, columns),
        "modes_link": None if is_combined else link_with(query, **_COMBINED, combine_modes="1"),
    }
