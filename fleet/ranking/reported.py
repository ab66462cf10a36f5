"""Reported results: β and α from tables whose logs are lost."""

from typing import Any

import django_tables2 as tables
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import Weibull
from fleet.charts import curves
from fleet.charts.figure import Figure
from fleet.charts.paper import probability_paper
from fleet.ranking import cells
from fleet.ranking.fit_sets import Ranking
from fleet.ranking.selection import Selection
from fleet.ranking.tables import part_url
from fleet.records.models import ReportedResult
from fleet.ui.formats import unit_label
from fleet.ui.tables import NumberColumn, Table


def reported_results(selection: Selection) -> QuerySet[ReportedResult]:
    return selection.reported().select_related("part", "squadron", "source").order_by("beta", "source", "row")


def with_standing(results: QuerySet[ReportedResult], ranking: Ranking) -> QuerySet[ReportedResult]:
    """Adds `has_fit`: the part's records give a fit, which the ranking shows instead."""
    fits = ranking.fits.filter(part=OuterRef("part"), reported=False, beta__isnull=False)
    return results.annotate(has_fit=Exists(fits))


def reported_curves(result: ReportedResult) -> dict[str, Figure]:
    curve = Weibull(result.beta, result.alpha), result.part.unit, result.interval or result.part.interval
    return {
        gettext("Weibull paper"): probability_paper(*curve),
        gettext("Design against actual reliability"): curves.design_against_actual(*curve),
        gettext("Reliability calculator"): curves.reliability_calculator(*curve),
        gettext("PDF: the ages at which units fail"): curves.density(*curve),
        gettext("CDF: how many have failed by each age"): curves.cumulative(*curve),
        gettext("Hazard rate: the risk to a unit of each age"): curves.hazard_rate(*curve),
    }


class ReportedTable(Table):
    part = tables.Column(_("Part name"), order_by=("part__name",), attrs={"td": {"class": "part-name"}})
    part_number = tables.Column(_("P/N"))
    interval = NumberColumn(_("TBO"))
    unit = tables.Column(_("Unit"), accessor="part__unit")
    beta = NumberColumn("β", 2)
    alpha = NumberColumn("α", 2)
    delta = NumberColumn("Δ")
    squadron = tables.Column(_("Squadron"), order_by=("squadron__name",))
    source = tables.Column(_("From"), order_by=("source", "row"))
    has_fit = tables.Column(_("In the ranking"))

    def render_part(self, record: ReportedResult) -> str:
        marks = cells.marks(record.part.origin, reported=True)
        return format_html(
            '<a href="{}#reported">{}</a>{}', part_url(record.part_id), record.part.name, marks
        )

    def render_unit(self, record: ReportedResult) -> str:
        return unit_label(record.part.unit)

    def render_source(self, record: ReportedResult) -> str:
        return gettext("%(file)s, row %(row)s") % {"file": record.source.name, "row": record.row}

    def render_has_fit(self, value: Any) -> str:
        return gettext("Replaced by a fit from records") if value else gettext("As reported")
