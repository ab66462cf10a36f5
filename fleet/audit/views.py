"""The administrator's page of the audit trail."""

from datetime import date, datetime, time
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from fleet.accounts.scope import UserRequest, requires
from fleet.audit.models import Action, Event
from fleet.ui.formats import day, say
from fleet.ui.forms import DateField
from fleet.ui.pages import page
from fleet.ui.tables import DateTimeColumn, Table


class EventFilter(forms.Form):
    action = forms.ChoiceField(label=_("Event"), choices=[("", _("All")), *Action.choices], required=False)
    user = forms.CharField(label=_("User name"), max_length=150, required=False)
    address = forms.CharField(label=_("Network address"), max_length=64, required=False)
    subject = forms.CharField(label=_("Subject"), max_length=300, required=False)
    since = DateField(label=_("First day"), required=False)
    until = DateField(label=_("Last day"), required=False)

    def events(self) -> QuerySet[Event]:
        if not self.is_valid():
            return Event.objects.none()
        given = self.cleaned_data
        conditions = {
            "action": given["action"],
            "username__iexact": given["user"],
            "address__startswith": given["address"],
            "subject__icontains": given["subject"],
            "at__gte": given["since"] and _moment(given["since"], time.min),
            "at__lte": given["until"] and _moment(given["until"], time.max),
        }
        return Event.objects.filter(**{name: value for name, value in conditions.items() if value})


def _moment(on: date, at: time) -> datetime:
    # The first and the last day of the calendar have no time in UTC.
    return timezone.make_aware(datetime.combine(min(max(on, date(1970, 1, 1)), date(9000, 1, 1)), at))


class EventTable(Table):
    at = DateTimeColumn(_("When"))
    action = tables.Column(_("Event"), attrs={"td": {"class": "text-nowrap"}})
    username = tables.Column(_("User name"))
    address = tables.Column(_("Network address"))
    subject = tables.Column(_("Subject"), attrs={"td": {"class": "text-break"}})
    details = tables.Column(
        _("Details"), orderable=False, empty_values=([],), attrs={"td": {"class": "text-break"}}
    )

    def render_at(self, value: datetime) -> str:
        return f"{day(value)} {timezone.localtime(value):%H:%M:%S}"

    def value_at(self, value: datetime) -> datetime:
        return value

    def render_action(self, value: str) -> str:
        return str(Action(value).label) if value in Action.values else value

    def render_details(self, value: list[dict[str, Any]]) -> str:
        return "; ".join(map(say, value))


@requires("is_administrator")
@require_safe
def event_list(request: UserRequest) -> HttpResponseBase:
    form = EventFilter(request.GET)
    events = form.events().order_by("-at", "-pk")
    table = EventTable("audit", events, empty_text=_("No event matches. Widen the filter."))
    return page(request, "audit/list.html", {"form": form, "events": table})
