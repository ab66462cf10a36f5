"""The tables of the monthly round. A download has the plain figures of what a page says in words."""

from collections.abc import Iterator
from datetime import date
from typing import Any
from urllib.parse import urlencode

import django_tables2 as tables
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import Estimate
from fleet.monitoring import wording
from fleet.monitoring.actions import Judged
from fleet.monitoring.models import StoredRogue, StoredTrend
from fleet.monitoring.rogues import SERIAL
from fleet.monitoring.steps import MONTH, Figures, by_step, last_year
from fleet.monitoring.storing import FleetMonth, Surveyed
from fleet.ranking.models import Finding, FindingStatus
from fleet.ui import formats
from fleet.ui.badges import badge
from fleet.ui.tables import NUMERIC, DateColumn, NumberColumn, RoughColumn, ShareColumn, Table

RECENT_STEPS = 4
_WORKED_OUT: dict[str, Any] = {"empty_values": (), "orderable": False}


def link(url: str, text: object) -> str:
    return format_html('<a href="{}">{}</a>', url, text)


def trend_url(found: Surveyed, kind: str, key: str, step: str = MONTH) -> str:
    query = urlencode(found.subject.to_json() | {"by": kind, "key": key, "step": step})
    return f"{reverse('monitoring:trend')}?{query}"


class SurveyTable(Table):
    def __init__(self, name: str, data: Any, found: Surveyed, **options: Any) -> None:
        super().__init__(name, data, **options)
        self.found = found


class MeanTimeColumn(tables.Column):
    def __init__(self, verbose_name: Any, **options: Any) -> None:
        super().__init__(verbose_name, attrs=NUMERIC, orderable=False, **options)

    def render(self, value: Estimate) -> str:
        return wording.mean_time_text(value)

    def value(self, value: Estimate) -> float | None:
        return value.value


class TrendsTable(SurveyTable):
    name = tables.Column(_("Part"), empty_values=())
    part_numbers = tables.Column(_("P/N"))
    step = MONTH

    def render_name(self, record: StoredTrend) -> str:
        return link(trend_url(self.found, record.kind, record.key, self.step), wording.name_of(record))

    def render_part_numbers(self, record: StoredTrend) -> str:
        return ", ".join(record.numbers)


class AlertTable(TrendsTable):
    alert_months = NumberColumn(_("Over the last"))
    alert_removals = NumberColumn(_("Removals"))
    alert_expected = NumberColumn(_("At its past rate"), decimals=1)
    rise = tables.Column(_("Rise"), **_WORKED_OUT)
    finding = tables.Column(_("Finding"), **_WORKED_OUT)

    def __init__(self, found: Surveyed, open_findings: dict[int, Finding], may_raise: bool) -> None:
        super().__init__("alerts", found.alerts, found)
        self.open_findings, self.may_raise = open_findings, may_raise

    def render_alert_months(self, value: int) -> str:
        return formats.quantity(value, "months")

    def value_alert_months(self, value: int) -> int:
        return value

    def render_rise(self, record: StoredTrend) -> str:
        if record.alert_explained_by_age:
            return badge(gettext("Explained by age"), "info", wording.alert_sentence(record))
        expected = record.alert_expected
        times = (
            f"× {formats.number((record.alert_removals or 0) / expected, 1)}"
            if expected
            else gettext("New fault")
        )
        return badge(times, "bad", wording.alert_sentence(record))

    def render_finding(self, record: StoredTrend) -> str:
        if finding := self.open_findings.get(record.part_id or 0):
            return link(reverse("monitoring:finding", args=[finding.pk]), finding.get_status_display())
        if not self.may_raise:
            return formats.MISSING
        url = f"{reverse('monitoring:raise-finding', args=[record.part_id])}?{self.found.subject.query}"
        button = '<a class="btn btn-sm btn-outline-primary d-print-none" href="{}">{}</a>'
        return format_html(button, url, gettext("Open a finding"))

    def value_finding(self, record: StoredTrend) -> str:
        finding = self.open_findings.get(record.part_id or 0)
        return finding.get_status_display() if finding else ""


class RateTable(TrendsTable):
    """The last twelve months, and the rate in each of the last few steps."""

    removals = NumberColumn(_("Removals"))
    exposure = NumberColumn(_("Usage"), decimals=0)
    rate = RoughColumn(_("Rate per 1,000"))
    mtbur = tables.Column(_("MTBUR"), attrs=NUMERIC, **_WORKED_OUT)
    terms = {"rate": "removal-rate", "mtbur": "mtbur"}

    def __init__(self, found: Surveyed, rows: Any, kind: str, step: str, steps: list[Figures]) -> None:
        recent = [
            (f"step{place}", _StepColumn(wording.step_name(each.start, step), place))
            for place, each in enumerate(steps[-RECENT_STEPS:])
        ]
        hidden = () if kind == "part" else ("part_numbers",)
        super().__init__("rates", rows, found, extra_columns=recent, exclude=hidden)
        self.step, self.first = step, found.survey.first_month or date.min
        self.columns["name"].column.verbose_name = wording.KINDS[kind]
        self.column_groups = {"removals": _("The last 12 months"), "step0": _("Rate per 1,000")}
        self._recent: dict[int, list[Figures]] = {}

    def recent(self, trend: StoredTrend) -> list[Figures]:
        if trend.pk not in self._recent:
            self._recent[trend.pk] = by_step(
                trend.tables, self.first, self.step, wording.has_mtbur(trend), RECENT_STEPS
            )
        return self._recent[trend.pk]

    def render_name(self, record: StoredTrend) -> str:
        mark = badge(gettext("Alert"), "bad", wording.alert_sentence(record)) if record.alert_months else ""
        return format_html("{} {}", super().render_name(record), mark)

    def render_removals(self, record: StoredTrend) -> str:
        return formats.number(record.removals if record.exposure else None)

    def render_exposure(self, value: float, record: StoredTrend) -> str:
        return f"{formats.number(value, 0)} {wording.exposure_unit(record)}" if value else formats.MISSING

    def render_mtbur(self, record: StoredTrend) -> str:
        return wording.mean_time_text(self._year(record).mtbur, record.unit)

    def export_rows(self) -> Iterator[list[Any]]:
        headers = [str(column.header) for column in self.columns if column.name.startswith("step")]
        yield [
            *(
                str(self.columns["name"].header),
                gettext("P/N"),
                gettext("Removals"),
                gettext("Usage"),
                gettext("Unit"),
            ),
            *(gettext("Rate per 1,000"), *_mean_time_headers(), *headers),
        ]
        for row in self.rows:
            trend, year = row.record, self._year(row.record)
            yield [
                *(wording.name_of(trend), ", ".join(trend.numbers), year.removals, year.exposure),
                *(
                    wording.exposure_unit(trend),
                    year.rate,
                    *_mean_times(year),
                    *(each.rate for each in self.recent(trend)),
                ),
            ]

    def _year(self, trend: StoredTrend) -> Figures:
        return last_year(trend.tables, self.first, wording.has_mtbur(trend))


class _StepColumn(tables.Column):
    def __init__(self, verbose_name: str, place: int) -> None:
        super().__init__(verbose_name, attrs=NUMERIC, **_WORKED_OUT)
        self.place = place

    def render(self, record: StoredTrend, table: RateTable) -> str:
        rate = table.recent(record)[self.place].rate
        return gettext("missing") if rate is None else formats.rough(rate)


class StepTable(Table):
    start = tables.Column(_("Month"))
    removals = NumberColumn(_("Removals"))
    exposure = NumberColumn(_("Usage"), decimals=0)
    rate = RoughColumn(_("Rate per 1,000"))
    mtbur = MeanTimeColumn(_("MTBUR"))
    mtbf = MeanTimeColumn(_("MTBF"))
    no_fault_share = ShareColumn(_("No fault found"))
    estimated = tables.Column(_("Note"), **_WORKED_OUT)
    terms = {"rate": "removal-rate", "mtbur": "mtbur"}

    def __init__(self, trend: StoredTrend, steps: list[Figures], step: str) -> None:
        has_results = any(each.no_fault_share is not None for each in steps)
        super().__init__(
            "steps", steps[::-1], orderable=False, exclude=() if has_results else ("mtbf", "no_fault_share")
        )
        self.step, self.usage = step, f"{gettext('Usage')} ({wording.exposure_unit(trend)})"
        headers = {"start": wording.STEPS[step], "exposure": self.usage}
        headers |= {name: f"{name.upper()} ({formats.unit_label(trend.unit)})" for name in ("mtbur", "mtbf")}
        for column in self.columns:
            column.column.verbose_name = headers.get(column.name, column.column.verbose_name)

    def render_start(self, value: date) -> str:
        return wording.step_name(value, self.step)

    def render_removals(self, record: Figures) -> str:
        return formats.number(record.removals if record.exposure else None)

    def render_exposure(self, value: float) -> str:
        return formats.number(value or None, 0)

    def render_estimated(self, record: Figures) -> str:
        if not record.exposure:
            return badge(gettext("Missing"), "warn", gettext("Its log or its flying hours are not in."))
        why = gettext(
            "The log has no removal date. It is estimated from the install date, the age and the usage."
        )
        text = gettext("Estimated dates: %(removals)s") % {"removals": record.estimated}
        return badge(text, "plain", why) if record.estimated else ""

    def export_rows(self) -> Iterator[list[Any]]:
        yield [
            *(
                gettext("First day"),
                gettext("Months watched"),
                gettext("Removals"),
                gettext("With an estimated date"),
            ),
            *(self.usage, gettext("Rate per 1,000"), *_mean_time_headers()),
        ]
        for each in (row.record for row in self.rows):
            figures = [each.removals, each.estimated, each.exposure, each.rate, *_mean_times(each)]
            yield [each.start, each.months, *(figures if each.exposure else ())]


def _mean_time_headers() -> list[str]:
    return [
        gettext("MTBUR"),
        gettext("Lower bound"),
        gettext("Upper bound"),
        gettext("MTBF"),
        gettext("No fault found"),
    ]


def _mean_times(figures: Figures) -> list[float | None]:
    mtbur = figures.mtbur or Estimate(None)
    return [
        mtbur.value,
        mtbur.lower,
        mtbur.upper,
        figures.mtbf.value if figures.mtbf else None,
        figures.no_fault_share,
    ]


class RogueTable(SurveyTable):
    name = tables.Column(_("Serial or aircraft"))
    part_name = tables.Column(_("Part"))
    failures = NumberColumn(_("Removals"))
    why = tables.Column(_("Evidence"), **_WORKED_OUT)

    def render_name(self, record: StoredRogue) -> str:
        if record.kind == SERIAL:
            url = f"{reverse('records:serial')}?{urlencode({'serial': record.name, 'part': record.part_id})}"
            return link(url, f"{gettext('S/N')} {record.name}")
        return link(
            reverse("aircraft:detail", args=[record.aircraft_id]), f"{gettext('Aircraft')} {record.name}"
        )

    def render_part_name(self, record: StoredRogue) -> str:
        url = reverse("monitoring:without-rogues", args=[record.part_id])
        return link(f"{url}?{self.found.subject.query}", record.part_name)

    def render_why(self, record: StoredRogue) -> str:
        return wording.rogue_sentence(record)


class ActionTable(Table):
    part_name = tables.Column(_("Part"))
    action = tables.Column(_("Action"), empty_values=(), attrs={"td": {"class": "remarks"}})
    owner = tables.Column(_("Owner"))
    due_on = DateColumn(_("Due date"))
    status = tables.Column(_("Status"))
    acted_on = DateColumn(_("Action date"))
    result = tables.Column(_("Result"), **_WORKED_OUT)

    def __init__(self, findings: Any, judged: dict[int, Judged]) -> None:
        super().__init__("actions", findings)
        self.judged = judged

    def render_part_name(self, value: str, record: Finding) -> str:
        return link(reverse("monitoring:finding", args=[record.pk]), value)

    def render_action(self, record: Finding) -> str:
        return record.action or record.root_cause

    def render_status(self, record: Finding) -> str:
        is_open = record.status != FindingStatus.CLOSED and not record.acted_on
        is_late = is_open and record.due_on and record.due_on < timezone.localdate()
        return format_html(
            "{} {}", record.get_status_display(), badge(gettext("Overdue"), "bad") if is_late else ""
        )

    def render_result(self, record: Finding) -> str:
        if judged := self.judged.get(record.pk):
            return badge(*wording.OUTCOMES[judged.effect.outcome], wording.effect_sentence(judged))
        url = reverse("monitoring:finding", args=[record.pk])
        return link(url, gettext("See the finding")) if record.acted_on else formats.MISSING


class FleetTable(Table):
    name = tables.Column(_("Squadron"))
    hours = NumberColumn(_("Flying hours"), decimals=1, default=_("missing"))
    is_logged = tables.Column(_("Log"), **_WORKED_OUT)

    def render_is_logged(self, record: FleetMonth) -> str:
        if record.is_logged:
            return gettext("Complete")
        until = record.logged_until and formats.day(date.fromisoformat(record.logged_until))
        why = gettext("Its logs end on %(day)s.") % {"day": until} if until else ""
        return badge(gettext("Missing"), "warn", why)


class MonthRemovalsTable(TrendsTable):
    latest_removals = NumberColumn(_("In the month"))
    removals = NumberColumn(_("In 12 months"))
