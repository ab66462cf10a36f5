from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.charts.marks import age_title
from fleet.results.tables import AgeColumn, table_of
from fleet.studies.columns import life_rows
from fleet.studies.models import Sharing, Study
from fleet.ui.tables import DateColumn, NumberColumn, PercentColumn, Table


class StudyTable(Table):
    name = tables.TemplateColumn(template_name="studies/name_cell.html", verbose_name=_("Name"))
    kind = tables.Column(_("Kind"))
    failures = NumberColumn(_("Failures"))
    suspensions = NumberColumn(_("Suspensions"))
    method = tables.Column(_("Method"), orderable=False)
    owner = tables.Column(_("Owner"), order_by=("owner__full_name", "owner__username"))
    sharing = tables.Column(_("Sharing"))
    changed_at = DateColumn(_("Changed"))

    def value_name(self, record: Study) -> str:
        return record.name

    def render_method(self, record: Study) -> str:
        return record.method.describe()

    def render_sharing(self, record: Study) -> str:
        return sharing_text(record)


def sharing_text(study: Study) -> str:
    """Who can really read it, which for copied records may be fewer than it is shared with."""
    if study.sharing == Sharing.PRIVATE:
        return gettext("Private")
    if study.from_records and not study.records_wing_id:
        return gettext("Shared with headquarters")
    if study.from_records or study.sharing == Sharing.WING:
        return gettext("Shared within the wing")
    return gettext("Shared with everyone")


def data_table(study: Study) -> Table:
    rows = [row | {"line": line} for line, row in enumerate(life_rows(study.columns), 1)]
    columns = {
        "line": NumberColumn(_("Line")),
        "time": AgeColumn(age_title(study.unit)),
        "state": tables.Column("F/S"),
        "count": NumberColumn(_("Count")),
        "last_inspected": AgeColumn(_("Last inspected")),
        "entry": AgeColumn(_("Entry age")),
        "mode": tables.Column(_("Failure mode")),
    }
    return table_of("data", rows, columns)


class PeriodTable(Table):
    months = NumberColumn(_("Months in service"))
    units = NumberColumn(_("Units"))
    failures = NumberColumn(_("Failures"))
    following = NumberColumn(_("Units following the suspensions"))
    increment = NumberColumn(_("Increment"), 3)
    order_number = NumberColumn(_("Order number"), 1)
    median_rank = PercentColumn("Median Rank", 3)


class ExpectedTable(Table):
    months = NumberColumn(_("Months in service"))
    share = PercentColumn(_("Percent failed"), 2)
    failures = NumberColumn(_("Expected failures"), 0)


class SignificanceTable(Table):
    confidence = PercentColumn(_("Confidence"), 0)
    threshold = NumberColumn(_("Ratio needed"), 2)
    significant = tables.Column(_("Difference in mean life"))

    def render_significant(self, value: Any) -> str:
        return gettext("Significant") if value else gettext("Not significant")
