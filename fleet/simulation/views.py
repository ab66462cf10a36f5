"""Loading the demonstration."""

from django.contrib import messages
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from analysis.messages import InputError
from fleet.accounts.scope import UserRequest, requires
from fleet.simulation.demonstration import demonstration_force
from fleet.simulation.storing import store_force
from fleet.ui.formats import say
from fleet.ui.pages import redirect_back


@requires("is_administrator")
@require_POST
def load(request: UserRequest) -> HttpResponse:
    try:
        store_force(demonstration_force(timezone.localdate()), request.user)
    except InputError as error:
        messages.warning(request, say(error.message))
    else:
        messages.success(
            request, _("The demonstration is loaded. It is simulated, and describes no aircraft.")
        )
    return redirect_back(request, "/")
