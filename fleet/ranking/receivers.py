"""Changes in lower packages that concern the ranking's rows."""

from typing import Any

from django.dispatch import receiver

from fleet.ranking.models import Finding
from fleet.records.models import Part
from fleet.records.signals import parts_merged


@receiver(parts_merged)
def move_findings(kept: Part, absorbed: Part, **_: Any) -> None:
    Finding.objects.filter(part=absorbed).update(part=kept)
