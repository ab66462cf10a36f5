"""Loading the published logs and results as samples, by the same road as any upload.

They take their titles' periods. No flying hours were published, so they have none.
"""

from django.core.files import File
from django.db import transaction

from fleet.accounts.models import User
from fleet.imports import services
from fleet.imports.accepting import store_upload
from fleet.imports.models import Import, ImportState
from fleet.imports.previewing import read_upload
from fleet.records.models import Origin
from fleet.samples import LOGS

_SAMPLES = (
    ("c130h_601sqn.csv", "601 Squadron", "Wing 6", "C-130H"),
    ("f16_102sqn.csv", "102 Squadron", "Wing 1", "F-16A"),
    ("c130h_reported_results.csv", "601 Squadron", "Wing 6", "C-130H"),
)


@transaction.atomic
def load_samples(user: User) -> None:
    """Store those that are not stored yet, as this administrator, and queue their fits."""
    loaded = Import.objects.filter(source__origin=Origin.SAMPLE, state=ImportState.ACCEPTED)
    for name, squadron_name, wing_name, aircraft_type in _SAMPLES:
        if loaded.filter(source__name=name).exists():
            continue
        squadron = services.find_or_add_squadron(squadron_name, wing_name)
        with (LOGS / name).open("rb") as file:
            upload = services.receive(File(file, name), user, squadron, aircraft_type, Origin.SAMPLE)
        read_upload(upload.pk, upload.version, user, _unwatched)
        Import.objects.filter(pk=upload.pk).update(state=ImportState.STORING)
        store_upload(upload.pk, upload.version, user, _unwatched)


def _unwatched(fraction: float) -> None:
    """The samples load in a moment, with no bar to move."""
