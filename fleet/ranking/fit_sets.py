"""Stored fits: finding a selection's, knowing which are behind, and making them again."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, QuerySet

from fleet.accounts.models import User, Wing
from fleet.counting.comparison import compare_squadrons
from fleet.jobs.kinds import Progress
from fleet.jobs.models import Job, JobState
from fleet.jobs.queue import enqueue
from fleet.logs.memory import without_cycle_collection
from fleet.ranking.evidence import Evidence, load_evidence
from fleet.ranking.fit_writer import store_fits
from fleet.ranking.models import FitSet, Grouping, PartFit
from fleet.ranking.rows import RowValues, has_data, ranked_rows
from fleet.ranking.selection import Selection
from fleet.records.ledger import batches, current_revision
from fleet.records.models import Part

CATCH_UP_JOB = "catch-up"
# A request refits this much itself, in a fraction of a second; more is left to a job.
PARTS_AT_ONCE, RECORDS_AT_ONCE = 250, 10_000
FILTERED_SETS_KEPT = 40


@dataclass(frozen=True)
class Ranking:
    fit_set: FitSet
    behind: int = 0
    """How many parts have changed since their fit."""
    job: Job | None = None
    """The job that is catching up with them."""

    @property
    def fits(self) -> QuerySet[PartFit]:
        return PartFit.objects.filter(fit_set=self.fit_set, present=True)


def ranking_of(selection: Selection, user: User, grouping: str = "") -> Ranking:
    """The stored fits of a selection that was made for this user, up to date if that is quick."""
    fit_set = fit_set_for(selection, grouping)
    revision = current_revision()
    if fit_set.revision >= revision:
        return Ranking(fit_set)
    stale = list(_stale_parts(fit_set))
    if not stale:
        return Ranking(fit_set)
    records = selection.records().filter(part__in=stale[:PARTS_AT_ONCE])
    if len(stale) <= PARTS_AT_ONCE and not records[RECORDS_AT_ONCE:].exists():
        catch_up(fit_set)
        return Ranking(fit_set)
    arguments = {"fit_set_id": fit_set.pk, "revision": revision}
    own_jobs = Job.objects.filter(kind=CATCH_UP_JOB, owner=user, arguments=arguments)
    job = own_jobs.exclude(state=JobState.DONE).first() or enqueue(CATCH_UP_JOB, arguments, owner=user)
    return Ranking(fit_set, len(stale), job)


def fit_set_for(selection: Selection, grouping: str = "") -> FitSet:
    key = f"{grouping}?{selection.query}"
    if fit_set := FitSet.objects.filter(key=key).first():
        return fit_set
    whole_wings = selection == Selection(wing=selection.wing)
    standing = (whole_wings and not grouping) or (selection, grouping) == (Selection(), Grouping.WING)
    defaults = {"filters": selection.to_json(), "grouping": grouping, "standing": standing}
    fit_set, _ = FitSet.objects.get_or_create(key=key, defaults=defaults)
    oldest = FitSet.objects.filter(standing=False).order_by("-pk")[FILTERED_SETS_KEPT:]
    FitSet.objects.filter(pk__in=list(oldest.values_list("pk", flat=True))).delete()
    return fit_set


@without_cycle_collection()
def refit_standing(part_ids: Sequence[int]) -> None:
    """Refit the parts for all wings together, side by side and each alone, from one read."""
    wings = Wing.objects.values_list("pk", flat=True)
    fit_sets = [fit_set_for(Selection()), fit_set_for(Selection(), Grouping.WING)]
    fit_sets += [fit_set_for(Selection(wing=wing)) for wing in wings]
    evidence = load_evidence(Selection(), part_ids)
    rows = []
    for fit_set in fit_sets:
        wing = fit_set.selection.wing
        rows += _fit_rows(fit_set, evidence if wing is None else evidence.of_wing(wing))
    store_fits(rows)
    for fit_set in fit_sets:
        _mark_if_current(fit_set)


def catch_up(fit_set: FitSet, progress: Progress = lambda fraction: None) -> None:
    shares = list(batches(_stale_parts(fit_set)))
    for done, part_ids in enumerate(shares):
        progress(done / len(shares))
        # Another job may have fitted some of them meanwhile.
        if stale := list(_stale_parts(fit_set).filter(pk__in=part_ids)):
            with without_cycle_collection():
                store_fits(_fit_rows(fit_set, load_evidence(fit_set.selection, stale)))
    _mark_if_current(fit_set)


def _stale_parts(fit_set: FitSet) -> QuerySet[Part, int]:
    current = PartFit.objects.filter(fit_set=fit_set, part=OuterRef("pk"), revision__gte=OuterRef("revision"))
    changed = Part.objects.filter(revision__gt=fit_set.revision)
    return changed.exclude(Exists(current)).values_list("pk", flat=True)


def _mark_if_current(fit_set: FitSet) -> None:
    revision = current_revision()
    if not _stale_parts(fit_set).exists():
        FitSet.objects.filter(pk=fit_set.pk, revision__lt=revision).update(revision=revision)


def _fit_rows(fit_set: FitSet, evidence: Evidence) -> list[RowValues]:
    groups = evidence.shared.wing_of if fit_set.grouping == Grouping.WING else None
    cells = compare_squadrons(evidence.counting, groups) if fit_set.grouping else {}
    rows = ranked_rows(evidence)
    for part_id, row in rows.items():
        own_cells = cells.get(part_id, {})
        p_values = [cell.p_value for cell in own_cells.values() if cell.p_value is not None]
        row |= {
            "fit_set_id": fit_set.pk,
            "part_id": part_id,
            "revision": evidence.shared.revisions[part_id],
            "present": has_data(row),
            "cells": own_cells or None,
            "tests": len(p_values),
            "smallest_p_value": min(p_values, default=None),
            "alike": len(own_cells) > 1 and all(cell.alike for cell in own_cells.values()),
        }
    return list(rows.values())
