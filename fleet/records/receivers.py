from typing import Any

from django.dispatch import receiver

from fleet.accounts.models import Squadron
from fleet.accounts.signals import squadron_moved
from fleet.records.ledger import changing_records
from fleet.records.wing_parts import carry_entries


@receiver(squadron_moved)
def carry_the_catalogue(squadron: Squadron, former_wing_id: int, **_: Any) -> None:
    with changing_records(None):
        carry_entries(squadron, former_wing_id)
