"""Finding a subject's survey, and making it again once the records have changed."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from analysis.monitoring import removal_rate
from fleet.accounts.models import Squadron, User, Wing
from fleet.counting.facts import Fleet
from fleet.counting.periods import joined, overlap
from fleet.jobs.kinds import Progress
from fleet.jobs.models import Job, JobState
from fleet.jobs.queue import enqueue
from fleet.monitoring import trends
from fleet.monitoring.history import Logged
from fleet.monitoring.models import StoredRogue, StoredSurvey, StoredTrend
from fleet.monitoring.months import MONTHS_A_YEAR, Months
from fleet.monitoring.subject import Subject
from fleet.monitoring.survey import Survey, take_survey
from fleet.ranking.evidence import load_evidence
from fleet.ranking.fit_sets import RECORDS_AT_ONCE
from fleet.ranking.fleets import fleets_of
from fleet.records.ledger import batches, current_revision
from fleet.records.models import AircraftType, Part

SURVEY_JOB = "survey"
SURVEYS_KEPT = 40


@dataclass(frozen=True)
class FleetMonth:
    """One squadron's aircraft of one type, in the survey's current month."""

    squadron: int
    aircraft_type: int
    name: str
    hours: float | None
    """None until they are entered."""
    is_logged: bool
    logged_until: str | None


@dataclass(frozen=True)
class Surveyed:
    subject: Subject
    survey: StoredSurvey
    job: Job | None = None
    """While the survey is behind the records, the job that is making it again."""

    @property
    def parts(self) -> QuerySet[StoredTrend]:
        return self.of_kind(trends.PART)

    @property
    def alerts(self) -> QuerySet[StoredTrend]:
        raised = self.survey.trends.filter(alert_months__gt=0)
        return raised.order_by("alert_explained_by_age", "alert_p_value", "pk")

    @property
    def fleets(self) -> list[FleetMonth]:
        return [FleetMonth(**each) for each in self.survey.fleets]

    def of_kind(self, kind: str) -> QuerySet[StoredTrend]:
        return self.survey.trends.filter(kind=kind).order_by("-removals", "name")


def surveyed(subject: Subject, user: User) -> Surveyed:
    """The survey of a subject that was made for this user, up to date if that is quick."""
    survey, is_new = StoredSurvey.objects.get_or_create(key=subject.query)
    if is_new:
        oldest = StoredSurvey.objects.order_by("-pk")[SURVEYS_KEPT:]
        StoredSurvey.objects.filter(pk__in=list(oldest.values_list("pk", flat=True))).delete()
    revision, today = current_revision(), timezone.localdate()
    if _is_current(survey, revision, today):
        return Surveyed(subject, survey)
    if not subject.selection.records().filter(part__origin=subject.origin)[RECORDS_AT_ONCE:].exists():
        return Surveyed(subject, refresh(subject))
    arguments = {"subject": subject.to_json(), "edition": f"{today} {revision}"}
    own_jobs = Job.objects.filter(kind=SURVEY_JOB, owner=user, arguments=arguments)
    job = own_jobs.exclude(state=JobState.DONE).first() or enqueue(SURVEY_JOB, arguments, owner=user)
    return Surveyed(subject, survey, job)


def refresh(subject: Subject, progress: Progress = lambda fraction: None) -> StoredSurvey:
    """False alarms are held down over all the parts together, so one change means surveying them all."""
    revision, today, selection = current_revision(), timezone.localdate(), subject.selection
    known = StoredSurvey.objects.filter(key=subject.query).first()
    if known and _is_current(known, revision, today):
        return known
    wing_of = dict(Squadron.objects.values_list("pk", "wing"))
    fleets = [each for each in fleets_of(selection, wing_of, []) if each.origin == subject.origin]
    months = Months.of((logged.period for each in fleets for logged in each.periods), today, subject.as_of)
    shares = list(
        batches(Part.objects.filter(origin=subject.origin, merged_into=None).values_list("pk", flat=True))
    )

    def reported_shares() -> Iterator[list[int]]:
        for done, part_ids in enumerate(shares):
            progress(done / len(shares))
            yield part_ids

    def load(part_ids: list[int]) -> Logged:
        evidence = load_evidence(selection, part_ids, ("serial", "shop_result"))
        return Logged(evidence.counting, evidence.columns["serial"], evidence.columns["shop_result"])

    found, names = take_survey(reported_shares(), load, months, wing_of), _names()
    with transaction.atomic():
        survey, _ = StoredSurvey.objects.select_for_update().get_or_create(key=subject.query)
        if not _is_current(survey, revision, today):
            survey.revision, survey.made_on = revision, today
            survey.fleets = [
                asdict(_fleet_month(each, months, names)) for each in fleets if each.periods or each.flown
            ]
            _store(survey, found, names)
    return survey


def _is_current(survey: StoredSurvey, revision: int, today: date) -> bool:
    return survey.revision >= revision and survey.made_on >= today


def _names() -> dict[str, dict[int, str]]:
    models: dict[str, Any] = {trends.TYPE: AircraftType, trends.SQUADRON: Squadron, trends.WING: Wing}
    return {kind: dict(model.objects.values_list("pk", "name")) for kind, model in models.items()}


def _fleet_month(fleet: Fleet, months: Months, names: dict[str, dict[int, str]]) -> FleetMonth:
    month, usage = months.periods[months.shown - 1], fleet.flown.usage("hours")
    periods = joined(logged.period for logged in fleet.periods)
    return FleetMonth(
        fleet.squadron,
        fleet.aircraft_type,
        f"{names[trends.SQUADRON][fleet.squadron]}, {names[trends.TYPE][fleet.aircraft_type]}",
        usage.total([month]) if usage and usage.covered_share([month]) > 0.5 else None,
        any(overlap(month, each) == month for each in periods),
        periods[-1].end.isoformat() if periods else None,
    )


def _store(survey: StoredSurvey, found: Survey, names: dict[str, dict[int, str]]) -> None:
    survey.first_month, survey.current_month = found.months.first, found.months.current
    survey.tested, survey.lacks = found.tested, found.lacks
    survey.save()
    survey.trends.all().delete()
    survey.rogues.all().delete()
    # Some may have been undone while the survey was taken; it is then behind, and is made again.
    present = set(Part.objects.values_list("pk", flat=True))
    rows = (_stored_trend(survey, each, found, names) for each in found.trends)
    StoredTrend.objects.bulk_create(
        (row for row in rows if row.part_id is None or row.part_id in present), 500
    )
    StoredRogue.objects.bulk_create(
        StoredRogue(
            survey=survey,
            part_name=part.name,
            part_numbers="\n".join(part.part_numbers),
            unit=part.unit,
            **asdict(rogue),
        )
        for rogue in found.rogues
        if rogue.part_id in present and (part := found.parts[rogue.part_id])
    )


def _stored_trend(
    survey: StoredSurvey, trend: trends.Trend, found: Survey, names: dict[str, dict[int, str]]
) -> StoredTrend:
    by_month, exposures = trend.monthly["removals"], trend.monthly[trends.EXPOSURE]
    removals, exposure = (float(each[-MONTHS_A_YEAR:].sum()) for each in (by_month, exposures))
    stored = StoredTrend(
        survey=survey,
        **{name: value for name, value in vars(trend).items() if name not in ("monthly", "alert")},
        **{f"alert_{name}": value for name, value in (vars(trend.alert) if trend.alert else {}).items()},
        removals=int(removals),
        exposure=exposure,
        rate=float(removal_rate(removals, exposure)) if exposure else None,
        latest_removals=int(by_month[-1]) if exposures[-1] else None,
        monthly={
            name: (row.round(3) if name == trends.EXPOSURE else row.astype(int)).tolist()
            for name, row in trend.monthly.items()
        },
    )
    if trend.kind == trends.PART:
        part = found.parts[int(trend.key)]
        stored.part_id, stored.name, stored.part_numbers = (
            int(trend.key),
            part.name,
            "\n".join(part.part_numbers),
        )
    elif trend.kind != trends.ALL:
        stored.name = names[trend.kind][int(trend.key)] if trend.kind in names else trend.key
    return stored
