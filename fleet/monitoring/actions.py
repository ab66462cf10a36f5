"""Findings in the monthly round: raising one from an alert, and judging its action."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.db.models import F, OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

from analysis.monitoring import MONTHS_BEFORE, Effect, Tally, judge_action
from fleet.accounts.models import User
from fleet.counting.periods import DAY
from fleet.monitoring.models import StoredTrend
from fleet.monitoring.months import month_after, months_between
from fleet.monitoring.steps import Figures
from fleet.monitoring.storing import Surveyed
from fleet.monitoring.subject import Subject
from fleet.ranking.findings import new_finding
from fleet.ranking.models import Finding, FindingStatus
from fleet.ranking.selection import Selection
from fleet.records.catalogue import visible_part
from fleet.records.models import Part, wing_of


@dataclass(frozen=True)
class Judged:
    trend: StoredTrend
    before: Figures
    alert: Figures | None
    after: Figures
    effect: Effect


def finding_from_alert(found: Surveyed, trend: StoredTrend, user: User) -> Finding:
    """Not yet saved. It remembers the alert's months, which must never serve as the "before"."""
    current = found.survey.current_month or date.min
    finding = new_finding(visible_part(user, trend.key), user)
    finding.action = _("Find why the removal rate has risen.")
    finding.alert = {
        "since": month_after(current, 1 - trend.alert_months).isoformat(),
        "until": (month_after(current) - DAY).isoformat(),
        "filters": found.subject.selection.to_json(),
    }
    return finding


def visible_findings(user: User) -> QuerySet[Finding]:
    """Each has `part_name`, as the user's wing knows it."""
    parts: Any = Part.objects.visible_to(user).filter(pk=OuterRef("part"))
    findings = Finding.objects.visible_to(user).annotate(part_name=Subquery(parts.values("known_name")))
    return findings.exclude(part_name=None).select_related("wing", "part")


def findings_of(subject: Subject, user: User, *, only_open: bool = True) -> QuerySet[Finding]:
    """Those about the subject's parts, the earliest due first."""
    selection, findings = subject.selection, visible_findings(user).filter(part__origin=subject.origin)
    if selection != Selection.everything_of(user):
        findings = findings.filter(part__in=selection.records().values("part"))
    if selection.wing and wing_of(user) is None:
        findings = findings.filter(wing=selection.wing) | findings.filter(wing=None)
    findings = findings.exclude(status=FindingStatus.CLOSED) if only_open else findings
    return findings.order_by(F("due_on").asc(nulls_last=True), "pk")


def subject_of_finding(finding: Finding, user: User) -> Subject:
    """Where its alert was raised, or else its wing; for a reader who cannot see all that, their own wing."""
    raised = (
        Selection.from_json(finding.alert["filters"]) if finding.alert else Selection(wing=finding.wing_id)
    )
    if not raised.is_open_to(user):
        raised = replace(Selection.everything_of(user), aircraft_type=raised.aircraft_type)
    return Subject(raised, finding.part.origin)


def judge_findings(findings: Iterable[Finding], found: Surveyed) -> dict[int, Judged]:
    """By the finding's id, for those that have an action date and a part with rates."""
    dated = [each for each in findings if each.acted_on]
    trends = {
        trend.part_id: trend for trend in found.parts.filter(key__in=[str(each.part_id) for each in dated])
    }
    first = found.survey.first_month or date.min
    return {each.pk: _judge(each, trends[each.part_id], first) for each in dated if each.part_id in trends}


def _judge(finding: Finding, trend: StoredTrend, first: date) -> Judged:
    tables, acted_on = trend.tables, finding.acted_on or date.min

    def figures(start: date, end: date | None = None) -> Figures:
        begin, stop = (day and max(months_between(first, day), 0) for day in (start, end))
        return Figures.of(tables, slice(begin, stop), max(start, first), trend.per_unit)

    # The month of the action is partly before it and partly after.
    ends, after = acted_on.replace(day=1), figures(month_after(acted_on - DAY))
    alert = None
    if finding.alert:
        since, until = (date.fromisoformat(finding.alert[name]) for name in ("since", "until"))
        ends, alert = min(ends, since), figures(since, month_after(until))
    before = figures(month_after(ends, -MONTHS_BEFORE), ends)
    raised = Tally(alert.removals, alert.exposure) if alert else None
    effect = judge_action(
        Tally(before.removals, before.exposure), Tally(after.removals, after.exposure), raised, trend.scatter
    )
    return Judged(trend, before, alert, after, effect)
