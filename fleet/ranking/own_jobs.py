"""Jobs whose product is for their owner alone, such as a workbook or a fleet's forecast."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.http import Http404
from django.shortcuts import get_object_or_404

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import User
from fleet.jobs.models import Job
from fleet.jobs.queue import enqueue
from fleet.ranking.selection import Selection

MOST_AT_ONCE = 3
_BUSY = Message(
    "too-many-jobs",
    gettext_noop("You have %(limit)s of these waiting already. Wait for one to finish; Jobs lists them."),
    {"limit": MOST_AT_ONCE},
)


def start_own_job(kind: str, user: User, selection: Selection, **arguments: Any) -> Job:
    """The work receives the selection as `filters`."""
    with transaction.atomic():
        require_room(kind, user)
        return enqueue(kind, {"filters": selection.to_json(), **arguments}, owner=user)


def require_room(kind: str, user: User) -> None:
    """For one more waiting job. Call it in the transaction that queues the job."""
    # The owner's row is the lock that keeps two requests from passing the limit together.
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if Job.objects.unfinished().filter(kind=kind, owner=user).count() >= MOST_AT_ONCE:
        raise InputError(_BUSY)


def own_job(kind: str, user: User, pk: UUID | str) -> Job:
    """Or 404, also once its selection has left the user's scope."""
    job = get_object_or_404(Job, kind=kind, owner=user, pk=pk)
    if not selection_of_job(job).is_open_to(user):
        raise Http404
    return job


def selection_of_job(job: Job) -> Selection:
    return Selection.from_json(job.arguments["filters"])
