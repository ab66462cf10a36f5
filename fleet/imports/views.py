"""The uploads' pages. What they post to is in actions.py."""

from itertools import chain
from typing import Any

from django.http import Http404, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_safe

from analysis.messages import InputError
from fleet.accounts.models import Squadron
from fleet.accounts.scope import UserRequest, require, requires
from fleet.imports import services
from fleet.imports.forms import PurgeForm, SquadronForm, UploadForm
from fleet.imports.mapping import mapping_context
from fleet.imports.models import DECIDED, Import, ImportState
from fleet.imports.page import page_context
from fleet.imports.preview_lists import PreviewList
from fleet.imports.purging import remains_of
from fleet.imports.tables import ImportTable
from fleet.logs import SheetKind, limits
from fleet.logs.templates import flying_template, installed_template, log_template, parts_list_template
from fleet.records.models import Source
from fleet.ui.downloads import XLSX, attachment
from fleet.ui.formats import say, sentences
from fleet.ui.pages import page

_TEMPLATES = {
    "removal-log": log_template,
    "installed-units": installed_template,
    "flying-hours": flying_template,
    "parts-list": parts_list_template,
}


@require_http_methods(["GET", "HEAD", "POST"])
def upload_list(request: UserRequest) -> HttpResponseBase:
    user, posted = request.user, request.method == "POST"
    survivors = request.GET.get("holds") in (SheetKind.INSTALLED, SheetKind.SUSPENSIONS)
    form = UploadForm(request.POST, request.FILES) if posted else UploadForm(initial={"survivors": survivors})
    first_squadron = None
    if user.is_administrator and not Squadron.objects.exists():
        first_squadron = SquadronForm(request.POST if posted else None)
    if posted and (response := _upload(request, form, first_squadron)):
        return response
    uploads = Import.objects.visible_to(user).select_related("source__added_by", "squadron", "job")
    context = {
        "form": form,
        "first_squadron": first_squadron,
        "uploads": ImportTable("uploads", uploads.order_by("-pk")),
        "most_bytes": limits.MAX_FILE_BYTES,
        "most_megabytes": limits.MAX_FILE_BYTES // limits.MEGABYTE,
        "most_rows": limits.MAX_ROWS,
    }
    return page(request, "imports/list.html", context)


def _upload(request: UserRequest, form: UploadForm, first: SquadronForm | None) -> HttpResponseBase | None:
    """None shows the form again. The page's script, which reports progress, is answered in JSON."""
    require(request.user, "can_advise")
    by_script = request.headers.get("Accept") == "application/json"
    if form.is_valid() and (first is None or first.is_valid()):
        try:
            squadron, survivors = first.save() if first else None, form.cleaned_data["survivors"]
            upload = services.start(form.content(), request.user, squadron, survivors=survivors)
        except InputError as error:
            form.add_error(None, say(error.message))
        else:
            url = reverse("imports:detail", args=[upload.pk])
            return JsonResponse({"url": url}) if by_script else redirect(url)
    errors: list[Any] = [*form.errors.values(), *(first.errors.values() if first else ())]
    return JsonResponse({"error": sentences(*chain(*errors))}) if by_script else None


@require_safe
def detail(request: UserRequest, pk: int) -> HttpResponseBase:
    upload = Import.objects.visible_to(request.user).select_related("source", "job").filter(pk=pk).first()
    if upload is None:
        # Simulated records have a source but no file.
        get_object_or_404(Source.objects.visible_to(request.user), pk=pk, upload=None)
        return redirect(f"{reverse('records:list')}?source={pk}")
    return page(request, "imports/detail.html", page_context(request, upload))


@require_http_methods(["GET", "HEAD", "POST"])
def map_sheet(request: UserRequest, pk: int, index: int) -> HttpResponseBase:
    upload = get_object_or_404(Import.objects.editable_by(request.user), pk=pk)
    sheets = PreviewList(upload, "sheets")
    if index >= len(sheets):
        raise Http404
    if not upload.is_open:
        return redirect("imports:detail", pk)
    context = mapping_context(sheets[index], request.POST if request.method == "POST" else None)
    form = context["form"]
    if form.is_valid():
        try:
            services.revise(upload, request.user, form.change)
            return redirect("imports:detail", pk)
        except InputError as error:
            form.add_error(None, say(error.message))
    return page(request, "imports/mapping.html", context | {"upload": upload})


@require_http_methods(["GET", "HEAD", "POST"])
@requires("is_administrator")
def purge(request: UserRequest, pk: int) -> HttpResponseBase:
    upload = get_object_or_404(Import, pk=pk, state__in=DECIDED)
    form = PurgeForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        services.purge(upload, request.user, form.cleaned_data["note"])
    if form.is_valid() or upload.state == ImportState.PURGED:
        return redirect("imports:detail", pk)
    context = {"upload": upload, "form": form, "remains": remains_of(upload)}
    return page(request, "imports/purge.html", context)


@require_safe
def original(request: UserRequest, pk: int) -> HttpResponseBase:
    return original_file(get_object_or_404(Import.objects.visible_to(request.user), pk=pk))


def original_file(upload: Import) -> HttpResponseBase:
    if upload.state == ImportState.PURGED:  # Windows may have kept a file that was open
        raise Http404
    try:
        return attachment(upload.original.open("rb"), upload.source.name, "application/octet-stream")
    except FileNotFoundError:
        raise Http404 from None


@require_safe
@requires("can_advise")
def blank_template(request: UserRequest, name: str) -> HttpResponseBase:
    if name not in _TEMPLATES or not (request.user.can_upload or name == "parts-list"):
        raise Http404
    return attachment(_TEMPLATES[name](str(request.user.squadron or "")), f"{name}.xlsx", XLSX)
