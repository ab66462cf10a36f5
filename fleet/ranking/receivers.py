"""Changes in lower packages that concern the ranking's rows."""

from typing import Any

from django.dispatch import receiver

from fleet.accounts.models import Squadron
from fleet.accounts.signals import squadron_moved
from fleet.ranking.models import Finding
from fleet.records.ledger import changing_records
from fleet.records.models import Part
from fleet.records.signals import parts_merged, parts_merged_in_wing


@receiver(parts_merged)
def move_findings(kept: Part, absorbed: Part, **_: Any) -> None:
    Finding.objects.filter(part=absorbed).update(part=kept)


@receiver(parts_merged_in_wing)
def move_a_wings_findings(kept: Part, absorbed: Part, wing_id: int, **_: Any) -> None:
    Finding.objects.filter(part=absorbed, wing=wing_id).update(part=kept)


@receiver(squadron_moved)
def refit_both_wings(squadron: Squadron, **_: Any) -> None:
    with changing_records(None) as entry:
        entry.touch(squadron.records.values_list("part", flat=True).distinct())
        entry.touch(squadron.reported.values_list("part", flat=True))
        # Its hours count for every listed part, with records or without.
        entry.touch(Part.objects.exclude(listings=None).values_list("pk", flat=True))
