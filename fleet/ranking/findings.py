"""What was found out about a part, and who is doing what about it."""

from typing import Any

from django import forms

from fleet.accounts.models import User
from fleet.ranking.models import Finding
from fleet.records.models import Part

FINDING_FIELDS = ["root_cause", "action", "owner", "status"]


class FindingForm(forms.ModelForm):
    class Meta:
        model = Finding
        fields = FINDING_FIELDS
        widgets = {name: forms.Textarea(attrs={"rows": 2}) for name in ("root_cause", "action")}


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
