"""The contexts of the comparison and warranty pages."""

from typing import Any

import numpy as np
from django.http import QueryDict
from django.utils.translation import gettext as _

from analysis import Message
from fleet.charts.curves import overlaid_reliability
from fleet.charts.figure import BLUE, axis, figure
from fleet.charts.marks import Series, line
from fleet.charts.paper import overlaid_paper, warranty_paper
from fleet.results.tables import fits_table
from fleet.studies.comparison import Comparison
from fleet.studies.forms import WarrantyForm
from fleet.studies.models import Study
from fleet.studies.selectors import warranty_prediction
from fleet.studies.tables import ExpectedTable, PeriodTable, SignificanceTable


def comparison_context(comparison: Comparison) -> dict[str, Any]:
    names = [study.name for study in comparison.studies]
    if names[0] == names[1]:
        names = [f"{name} ({place})" for place, name in enumerate(names, 1)]
    series = [Series(name, each.fit) for name, each in zip(names, comparison.outcomes, strict=True)]
    context = {
        "comparison": comparison,
        "first_name": names[0],
        "second_name": names[1],
        "fits_table": fits_table("fits", list(zip(names, comparison.outcomes, strict=True)), comparison.unit),
        "paper": overlaid_paper(series, comparison.unit),
        "reliability": overlaid_reliability(series, comparison.unit),
    }
    test = comparison.test
    if isinstance(test, Message):
        context["no_comparison"] = test
    else:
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
