"""What a record may hold. Pages and the API both answer with these errors."""

from collections.abc import Collection
from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.records.models import Record, RecordKind

MAX_AGE = 1e9
MIN_INTERVAL = 0.001
MAX_NOTE_LENGTH = 10_000
MAX_BULK_RECORDS = 100_000
MAX_TYPED_UNITS = 100
EARLIEST_DAY = date(1900, 1, 1)
DATE_FIELDS = ("installed_on", "removed_on", "observed_on")


def check_record(record: Record, changed: Collection[str]) -> None:
    """Only the `changed` fields are judged, so that an oddity in a log never blocks another correction."""
    errors = _date_errors(record, changed)
    if record.failed and record.kind != RecordKind.REMOVAL:
        errors["failed"] = _("Only a removal can be a failure. If this unit has failed, add its removal.")
    if "shop_result" in changed and record.shop_result and record.kind == RecordKind.INSTALLED:
        errors["shop_result"] = _("A unit that is still installed has not been to the shop.")
    if "kind" in changed and record.kind == RecordKind.REACHED:
        if record.interval is None:
            errors["interval"] = _("Give the TBO that these units reached.")
        elif record.age < record.interval:
            errors["age"] = _("This age is below the TBO. Record the unit as a removal, marked S.")
    if errors:
        raise ValidationError(errors)


def _date_errors(record: Record, changed: Collection[str]) -> dict[str, str]:
    errors = {}
    is_installed = record.kind == RecordKind.INSTALLED
    for name in set(DATE_FIELDS).intersection(changed):
        day = getattr(record, name)
        if day and not EARLIEST_DAY <= day <= timezone.localdate():
            errors[name] = _("Give a date between 1900 and today.")
    if is_installed and "observed_on" in changed and not record.observed_on:
        errors["observed_on"] = _("Give the day on which the unit had this age.")
    if is_installed and "removed_on" in changed and record.removed_on:
        errors["removed_on"] = _(
            "A unit that is still installed has no removal date. Add its removal instead."
        )
    if not is_installed and "observed_on" in changed and record.observed_on:
        errors["observed_on"] = _("Only a unit that is still installed has this date.")
    last = "observed_on" if is_installed else "removed_on"
    end = getattr(record, last)
    if (
        {"installed_on", last}.intersection(changed)
        and end
        and record.installed_on
        and end < record.installed_on
    ):
        errors.setdefault(last, _("This date is before the install date."))
    return errors
