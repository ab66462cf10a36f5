from django.contrib import messages
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from fleet.accounts.scope import UserRequest, requires
from fleet.modes.forms import AcceptForm
from fleet.modes.suggestions import accept_modes, suggest_modes
from fleet.records.catalogue import visible_part
from fleet.records.editing import StaleSelection
from fleet.records.forms.common import refusals_shown_in
from fleet.records.ledger import current_revision
from fleet.records.selectors import failure_modes
from fleet.ui.formats import number
from fleet.ui.pages import page


@requires("can_upload")
@require_http_methods(["GET", "HEAD", "POST"])
def suggest(request: UserRequest, pk: int) -> HttpResponseBase:
    revision, user, status = current_revision(), request.user, 200
    part = visible_part(user, pk)
    suggestions, known = suggest_modes(user, part), failure_modes(user, part)
    form = AcceptForm(request.POST.copy() if request.method == "POST" else None, suggestions, known, revision)
    if form.is_valid():
        try:
            with refusals_shown_in(form):
                changed = accept_modes(user, part, form.chosen, form.cleaned_data["revision"])
                messages.success(request, _("Records changed: %(count)s.") % {"count": number(changed)})
                return redirect("modes:suggest", part.pk)
        except StaleSelection as stale:
            form.add_error(None, str(stale))
            form.data["revision"], status = str(revision), 409  # type: ignore[index]
    context = {"part": part, "suggestions": suggestions, "form": form, "known": known}
    return page(request, "modes/suggest.html", context, status)
