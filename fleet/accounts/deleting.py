"""Deleting a user or a unit only where nothing is lost by it."""

from django.db import models, router
from django.db.models.deletion import Collector, ProtectedError, RestrictedError

from analysis.messages import InputError, Message


def delete_unless_used(row: models.Model, refusal: Message, *, with_dependants: bool) -> None:
    """Rows that protect this one always stop it; those that would go with it, unless `with_dependants`."""
    collector = Collector(using=router.db_for_write(type(row)), origin=row)
    try:
        collector.collect([row])
    except (ProtectedError, RestrictedError) as error:
        raise InputError(refusal) from error
    collected = sum(len(rows) for rows in collector.data.values())
    if not with_dependants and (collected > 1 or any(rows.exists() for rows in collector.fast_deletes)):
        raise InputError(refusal)
    collector.delete()
