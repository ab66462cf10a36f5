"""The contexts of the comparison and warranty pages."""

from typing import Any

import numpy as np
from django.http import QueryDict
from django.utils.translation import gettext as _

from analysis import Message, kaplan_meier
from fleet.charts.curves import observed_reliability, overlaid_reliability
from fleet.charts.figure import BLUE, axis, figure
from fleet.charts.marks import Series, line
from fleet.charts.paper import overlaid_paper, warranty_paper
from fleet.results.comparison import Comparison
from fleet.results.outcome import Outcome
from fleet.results.tables import fits_table
from fleet.studies.forms import WarrantyForm
from fleet.studies.models import Study
from fleet.studies.selectors import warranty_prediction
from fleet.studies.tables import ExpectedTable, PeriodTable, SignificanceTable


def comparison_context(comparison: Comparison) -> dict[str, Any]:
    names, unit = [design.name for design in comparison.designs], comparison.unit
    fits = list(zip(names, comparison.fits, strict=True))
    series = [Series(name, found.fit) for name, found in fits if isinstance(found, Outcome)]
    observed, test = comparison.observed, comparison.by_mean_life
    context: dict[str, Any] = {
        "comparison": comparison,
        "fits_table": fits_table("fits", fits, unit),
        "cautions": [caution for caution in comparison.cautions if caution != observed],
    }
    if series:
        context |= {"paper": overlaid_paper(series, unit), "reliability": overlaid_reliability(series, unit)}
    if isinstance(observed, Message):
        context["no_comparison"] = observed
    else:
        curves = {
            each.name: (kaplan_meier(each.data), float(each.data.time.max())) for each in comparison.designs
        }
        context |= {
            "observed": observed,
            "failed_shares": list(zip(names, observed.failed, strict=True)),
            "steps": observed_reliability(curves, unit),
        }
    if not isinstance(test, Message):
        context |= {
            "test": test,
            "longer_name": names[test.longer],
            "confirmed_at": max(
                (level.confidence for level in test.levels if level.significant), default=None
            ),
            "significance_table": SignificanceTable("significance", test.levels, orderable=False),
        }
    return context


def warranty_context(study: Study, query: QueryDict) -> dict[str, Any]:
    form = WarrantyForm(query, {"months": study.warranty_months})
    prediction = warranty_prediction(study, form.cleaned_data["months"] if form.is_valid() else None)
    months = np.arange(prediction.warranty_months + 1)
    shares, failures = prediction.model.cdf(months), prediction.failures_by(months)
    rows = [
        {"months": month, "share": share, "failures": count}
        for month, share, count in zip(months.tolist(), shares.tolist(), failures.tolist(), strict=True)
    ]
    curve = line(
        _("Expected failures"), months, failures, BLUE, hovertemplate="%{x}: %{y:,.0f}<extra></extra>"
    )
    return {
        "warranty_form": form,
        "prediction": prediction,
        "share_failed": shares[-1],
        "failures_seen": sum(period.failures for period in prediction.periods),
        "paper": warranty_paper(prediction),
        "expected_chart": figure(
            [curve], axis(_("Months in service")), axis(_("Expected failures"), rangemode="tozero")
        ),
        "expected_table": ExpectedTable("expected", rows[1:], orderable=False),
        "period_table": PeriodTable("periods", prediction.periods, orderable=False),
    }
