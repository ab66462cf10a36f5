"""What every page of a squadron has: the choice of squadron, and the tabs."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import UserRequest
from fleet.aircraft.forms import FleetForm
from fleet.ranking.cells import marks
from fleet.records.models import Origin, Source
from fleet.ui.tabs import Tabs


def may_edit(user: User, squadron: Squadron) -> bool:
    return Squadron.objects.editable_by(user).filter(pk=squadron.pk).exists()


def simulated_mark(squadron: Squadron) -> str:
    is_simulated = Source.objects.filter(squadron=squadron, origin=Origin.SIMULATED).exists()
    return marks(Origin.SIMULATED) if is_simulated else ""


def frame(request: UserRequest, *, to_edit: bool = False) -> tuple[FleetForm, dict[str, Any]]:
    form = FleetForm(request.user, request.GET, to_edit=to_edit)
    if not (squadron := form.chosen_squadron):
        return form, {}
    edits = may_edit(request.user, squadron)
    pages = [
        ("list", _("Aircraft"), True),
        ("due", _("Due list"), True),
        ("hours", _("Month's hours"), edits),
        ("installed", _("Installed units"), edits),
        ("stock", _("Stock"), True),
    ]
    tabs = [
        (f"{reverse(f'aircraft:{page}')}?squadron={squadron.pk}", label)
        for page, label, shown in pages
        if shown
    ]
    context = {"choice": form, "squadron": squadron, "may_edit": edits, "marks": simulated_mark(squadron)}
    return form, context | {"tabs": Tabs.by_path(request, tabs)}
