"""What the buttons of an upload's page do. Each leads back to the page, with the reason if it could not."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from analysis.messages import InputError
from fleet.accounts.scope import UserRequest, require, requires
from fleet.imports import clearing, services
from fleet.imports.choices import Choices
from fleet.imports.forms import CorrectionForm, OwnerForm, ReadOptionsForm, SquadronForm
from fleet.imports.models import Import
from fleet.imports.preview_form import PreviewForm
from fleet.logs import ReadOptions
from fleet.records.models import Origin
from fleet.ui.formats import say, sentences
from fleet.ui.pages import redirect_back

Action = Callable[[UserRequest, Import], HttpResponse | None]


def _action(act: Action) -> Callable[..., HttpResponse]:
    @require_POST
    @wraps(act)
    def view(request: UserRequest, pk: int) -> HttpResponse:
        try:
            if response := act(request, get_object_or_404(Import.objects.editable_by(request.user), pk=pk)):
                return response
        except InputError as error:
            messages.error(request, say(error.message))
        except ValidationError as error:
            messages.error(request, sentences(*error.messages))
        return redirect("imports:detail", pk)

    return view


def _check(form: forms.Form) -> None:
    if not form.is_valid():
        of_fields = [f"{field.label}: {text}" for field in form for text in field.errors]
        raise ValidationError([*of_fields, *form.non_field_errors()])


@_action
def save(request: UserRequest, upload: Import) -> None:
    """The preview's own form. The actions that follow each take one piece of it."""
    form = PreviewForm(upload, request.user, request.POST)
    form.save(request.user, then_accept="accept" in request.POST)
    _check(form)


@_action
def place(request: UserRequest, upload: Import) -> None:
    _check(form := OwnerForm(upload, request.user, request.POST))
    services.revise(upload, request.user, **form.cleaned_data)


@_action
def add_squadron(request: UserRequest, upload: Import) -> None:
    """Either the file's own squadron, or one that some of its rows name."""
    require(request.user, "is_administrator")
    _check(form := SquadronForm(request.POST))
    squadron = form.save()
    services.revise(upload, request.user, squadron=squadron if "own" in request.POST else None)


@_action
def answer(request: UserRequest, upload: Import) -> None:
    _check(form := ReadOptionsForm(request.POST))
    services.revise(upload, request.user, form.change)


@_action
def correct(request: UserRequest, upload: Import) -> None:
    filled = CorrectionForm.filled_in(request.POST)
    if not filled:
        raise ValidationError(_("Type the right value beside a row, then save."))
    for form in filled:
        _check(form)
    corrections = [form.correction() for form in filled]
    services.revise(upload, request.user, lambda options: services.with_corrections(options, corrections))


@_action
def withdraw_correction(request: UserRequest, upload: Import) -> None:
    _check(form := CorrectionForm(request.POST))

    def without(options: ReadOptions) -> ReadOptions:
        kept = (each for each in options.corrections if replace(each, value="") != form.correction())
        return replace(options, corrections=tuple(kept))

    services.revise(upload, request.user, without)


@_action
def start_again(request: UserRequest, upload: Import) -> None:
    def afresh(options: ReadOptions) -> ReadOptions:
        return ReadOptions(today=options.today, survivors=options.survivors)

    services.revise(upload, request.user, afresh, choose=lambda _chosen: Choices())


@_action
def accept(request: UserRequest, upload: Import) -> None:
    version = forms.IntegerField(required=False).clean(request.POST.get("version"))
    services.accept(upload, request.user, version)


@_action
def undo(request: UserRequest, upload: Import) -> None:
    services.undo(upload, request.user)


@_action
def discard(request: UserRequest, upload: Import) -> HttpResponse:
    services.discard(upload)
    messages.success(request, _("The upload is discarded. Nothing of it was stored."))
    return redirect("imports:list")


@require_POST
@requires("is_administrator")
def remove_all(request: UserRequest, origin: Origin) -> HttpResponse:
    if not clearing.remove_all(origin, request.user):
        messages.info(request, _("The data is being removed. That takes a few minutes."))
        return redirect("jobs:list")
    done = _("The samples are removed.") if origin == Origin.SAMPLE else _("The simulated data is removed.")
    messages.success(request, done)
    return redirect_back(request, "/")
