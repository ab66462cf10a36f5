"""Whether a preview's comparison with the record still holds.

An upload's summary keeps a revision of the ledger: the one that its preview was compared with, and then
the one at which it last changed records.
"""

from django.db.models import Q

from fleet.imports.models import DECIDED, Import, ImportState
from fleet.records.ledger import Entry
from fleet.records.models import Record

REVISION = "revision"


def note_change(upload: Import, entry: Entry) -> None:
    """A change that touches no part takes no revision."""
    if entry.part_ids:
        upload.summary[REVISION] = entry.revision


def is_stale(upload: Import) -> bool:
    """Rows are compared within their squadron, so another's changes do not count."""
    if upload.state != ImportState.PREVIEW:
        return False
    if "removals" not in upload.summary:  # an earlier release made the preview, and did not look for a period
        return True
    seen = upload.summary.get(REVISION, 0)
    squadrons = [upload.squadron_id, *upload.other_squadrons.values_list("pk", flat=True)]
    uploads = Import.objects.filter(
        Q(squadron__in=squadrons) | Q(other_squadrons__in=squadrons),
        state__in=DECIDED,
        summary__revision__gt=seen,
    )
    # The part's revision is indexed, and the record's is not.
    by_hand = Record.objects.filter(squadron__in=squadrons, part__revision__gt=seen, revision__gt=seen)
    return uploads.exists() or by_hand.exists()
