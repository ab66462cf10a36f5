"""What every monitoring page has: its filters, its tabs and its survey."""

from dataclasses import replace
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet.accounts.scope import UserRequest
from fleet.monitoring import trends, wording
from fleet.monitoring.steps import MONTH
from fleet.monitoring.storing import Surveyed, surveyed
from fleet.monitoring.subject import SubjectForm
from fleet.ranking.cells import marks
from fleet.ui.forms import valid
from fleet.ui.tabs import Tabs


class GroupingForm(forms.Form):
    by = forms.ChoiceField(
        label=gettext_lazy("For each"), required=False, choices=list(wording.KINDS.items())
    )
    step = forms.ChoiceField(
        label=gettext_lazy("Time step"), required=False, choices=list(wording.STEPS.items())
    )

    def chosen(self) -> tuple[str, str]:
        given = valid(self).cleaned_data
        return given["by"] or trends.PART, given["step"] or MONTH


def frame(request: UserRequest, under: str = "") -> tuple[Surveyed, dict[str, Any]]:
    """`under` names the tab of a page that has none of its own."""
    form = valid(SubjectForm(request.user, request.GET))
    found = surveyed(form.subject(), request.user)
    subject = found.subject
    pages = [
        ("alerts", _("Alerts"), found.alerts.count()),
        ("rates", _("Rates"), None),
        ("rogues", _("Rogues"), found.survey.rogues.count()),
        ("actions", _("Actions"), None),
        ("report", _("Monthly report"), None),
    ]
    tabs = Tabs.by_path(
        request,
        [(f"{reverse(f'monitoring:{page}')}?{subject.query}", label, count) for page, label, count in pages],
    )
    return found, {
        "found": found,
        "survey": found.survey,
        "form": form,
        "origins": form.origins(),
        "scope": subject.selection.describe(),
        "marks": marks(subject.origin),
        "doubt": wording.doubt_of(found, request.user),
        "missing": [each.name for each in found.fleets if not each.is_logged],
        "alert_count": pages[0][2],
        "rogue_count": pages[2][2],
        "tabs": replace(tabs, current=reverse(f"monitoring:{under}")) if under else tabs,
    }
