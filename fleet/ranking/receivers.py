"""Changes in lower packages that concern the ranking's rows."""

from typing import Any

from django.dispatch import receiver

from fleet.accounts.models import Squadron
from fleet.accounts.signals import squadron_moved
from fleet.ranking.models import Finding
from fleet.records.ledger import changing_records
from fleet.records.models import Part
from fleet.records.signals import parts_merged


@receiver(parts_merged)
def move_findings(kept: Part, absorbed: Part, **_: Any) -> None:
    Finding.objects.filter(part=absorbed).update(part=kept)


@receiver(squadron_moved)
def refit_both_wings(squadron: Squadron, **_: Any) -> None:
    with changing_records(None) as entry:
        entry.touch(squadron.records.values_list("part", flat=True).distinct())
        entry.touch(squadron.reported.values_list("part", flat=True))
