"""A user's own API tokens."""

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from fleet.accounts.forms import TokenForm, posted
from fleet.accounts.models import Token
from fleet.accounts.scope import UserRequest
from fleet.accounts.tokens import MAX_TOKENS, issue_token, revoke_token
from fleet.ui.pages import page
from fleet.ui.tables import DateColumn, DateTimeColumn, Table


class TokenTable(Table):
    name = tables.Column(_("Name"))
    read_only = tables.Column(_("Rights"))
    created_at = DateColumn(_("Created"))
    expires_at = DateColumn(_("Expires"))
    last_used_at = DateTimeColumn(_("Last used"))
    is_valid = tables.Column(_("State"), orderable=False)
    revoke = tables.TemplateColumn(
        template_name="accounts/revoke_cell.html",
        verbose_name=_("Action"),
        orderable=False,
        exclude_from_export=True,
    )

    def render_read_only(self, value: bool) -> str:
        return str(_("Read-only") if value else _("Read and write"))

    def render_is_valid(self, record: Token) -> str:
        if record.is_valid:
            return str(_("Valid"))
        return str(_("Revoked") if record.revoked_at else _("Expired"))


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def token_list(request: UserRequest) -> HttpResponseBase:
    tokens = request.user.tokens.order_by("-created_at")
    form, secret = TokenForm(posted(request)), None
    if form.is_valid() and tokens.valid().count() >= MAX_TOKENS:
        form.add_error(
            None, _("You may have %(limit)s valid tokens. Revoke one first.") % {"limit": MAX_TOKENS}
        )
    if form.is_valid():
        # Shown in this answer alone: a redirect would have to store the secret on the way.
        secret = issue_token(request.user, **form.cleaned_data)[1]
        form = TokenForm()
    table = TokenTable("tokens", tokens)
    return page(request, "accounts/tokens.html", {"form": form, "secret": secret, "tokens": table})


@require_POST
def revoke(request: UserRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=pk)
    revoke_token(token)
    messages.success(request, _("The token %(name)s no longer works.") % {"name": token.name})
    return redirect("accounts:tokens")
