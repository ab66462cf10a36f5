"""What was found out about a part, and who is doing what about it."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.ranking.models import Finding
from fleet.records.models import Part
from fleet.records.rules import EARLIEST_DAY
from fleet.ui.forms import DateField

FINDING_FIELDS = ["root_cause", "action", "owner", "due_on", "acted_on", "status"]


class FindingForm(forms.ModelForm):
    class Meta:
        model = Finding
        fields = FINDING_FIELDS
        field_classes = {"due_on": DateField, "acted_on": DateField}
        help_texts = {
            "acted_on": _("The day on which the action was done. The rates after it show whether it worked.")
        }
        widgets = {name: forms.Textarea(attrs={"rows": 2}) for name in ("root_cause", "action")}

    def clean_acted_on(self) -> date | None:
        check_past_day(self.cleaned_data["acted_on"])
        return self.cleaned_data["acted_on"]


def check_past_day(day: date | None) -> None:
    if day and not EARLIEST_DAY <= day <= timezone.localdate():
        raise ValidationError(_("Give a date between 1900 and today."))


def new_finding(part: Part, user: User) -> Finding:
    """An engineer's finding is their wing's; headquarters' is for all who see the part."""
    return Finding(part=part, wing=None if user.reads_all_wings else user.wing)


def save_finding(finding: Finding, user: User, **values: Any) -> Finding:
    for name, value in values.items():
        setattr(finding, name, value)
    finding.clean()
    finding.updated_by = user
    finding.save()
    return finding
