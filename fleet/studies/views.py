from itertools import groupby
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from analysis import InputError
from fleet.accounts.models import User
from fleet.accounts.scope import UserRequest
from fleet.ranking.selection import selection_of
from fleet.records.models import Part
from fleet.results.forms import MethodForm, other_parameters
from fleet.results.method import DAE_METHOD
from fleet.results.presenter import present, template_for
from fleet.studies import limits, services
from fleet.studies.comparison import compare_studies
from fleet.studies.examples import EXAMPLES
from fleet.studies.forms import PairForm, StudyForm
from fleet.studies.models import Kind, Study, may_keep_studies
from fleet.studies.presenters import comparison_context, warranty_context
from fleet.studies.published import published_table
from fleet.studies.selectors import find_study, listed_studies
from fleet.studies.tables import StudyTable, data_table, sharing_text
from fleet.ui.formats import STUDY_UNIT_LABELS, say
from fleet.ui.pages import page, refusal

_MOST_WARNINGS = 5


@require_safe
def study_list(request: UserRequest) -> HttpResponseBase:
    studies, search = listed_studies(request.user), request.GET.get("search", "").replace("\0", "")[:200]
    context = {
        "has_studies": studies.exists(),
        "search": search,
        "studies": StudyTable("studies", studies.filter(name__icontains=search.strip())),
        "examples": [(credit, list(group)) for credit, group in groupby(EXAMPLES, lambda each: each.credit)],
        "may_keep": may_keep_studies(request.user),
    }
    return page(request, "studies/list.html", context)


@require_safe
def show(request: UserRequest, reference: str) -> HttpResponseBase:
    study, may_keep = find_study(request.user, reference), may_keep_studies(request.user)
    context: dict[str, Any] = {
        "study": study,
        "reference": reference,
        "sharing": sharing_text(study),
        "may_keep": may_keep,
        "may_edit": may_keep and study.owner_id == request.user.pk,
    }
    if not study.pk:
        context["published_table"] = published_table(reference, study)
    if study.kind == Kind.WARRANTY:
        return page(request, "studies/warranty.html", context | warranty_context(study, request.GET))
    context |= present(study.subject, request.GET, study.method)
    if "data" in request.GET.getlist("show") or len(study.subject.data) <= limits.MOST_ROWS_EDITED_AS_TEXT:
        context["data_table"] = data_table(study)
    return page(request, template_for(request, "studies/study.html"), context)


@require_http_methods(["GET", "HEAD", "POST"])
def create(request: UserRequest, kind: Kind) -> HttpResponseBase:
    _require_keeper(request.user)
    unit = "months" if kind == Kind.WARRANTY else ""
    return _edit(request, Study(owner=request.user, kind=kind, unit=unit))


@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: UserRequest, pk: int) -> HttpResponseBase:
    return _edit(request, get_object_or_404(Study.objects.editable_by(request.user), pk=pk))


def _edit(request: UserRequest, study: Study) -> HttpResponseBase:
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = StudyForm(*sent, instance=study)
    if form.is_valid():
        try:
            if study.pk:
                saved = [services.save_study(study, next(iter(form.designs.values()), None))]
            else:
                saved = services.create_studies(study, form.designs)
        except InputError as error:
            form.add_error(None, say(error.message))
        else:
            for warning in list(dict.fromkeys(map(say, form.warnings)))[:_MOST_WARNINGS]:
                messages.warning(request, warning)
            if len(saved) == 1:
                return redirect(saved[0])
            messages.success(request, _("Each design is saved as a study of its own."))
            return redirect(f"{reverse('studies:compare')}?first={saved[0].pk}&second={saved[1].pk}")
    context = {
        "form": form,
        "study": study,
        "units": STUDY_UNIT_LABELS.values(),
        "most_rows": limits.MOST_ROWS,
    }
    return page(request, "studies/edit.html", context)


@require_POST
def delete(request: UserRequest, pk: int) -> HttpResponseBase:
    get_object_or_404(Study.objects.editable_by(request.user), pk=pk).delete()
    messages.success(request, _("The study is deleted."))
    return redirect("studies:list")


@require_POST
def save_method(request: UserRequest, pk: int) -> HttpResponseBase:
    """The method is in the query, as it is on the study's page."""
    study = get_object_or_404(Study.objects.editable_by(request.user), pk=pk, kind=Kind.LIFE)
    services.save_method(study, MethodForm(request.GET, study.method, study.subject).chosen)
    messages.success(request, _("The study now opens with this method."))
    return redirect(study)


@require_POST
def copy(request: UserRequest, reference: str) -> HttpResponseBase:
    _require_keeper(request.user)
    original = find_study(request.user, reference)
    try:
        study = services.copy_study(request.user, original, MethodForm(request.GET, original.method).chosen)
    except InputError as error:
        return refusal(request, say(error.message))
    messages.success(request, _("This is your own copy. It is private until you share it."))
    return redirect(study)


@require_POST
def from_part(request: UserRequest) -> HttpResponseBase:
    """The part is posted as `part`. The ranking's filters and the method may be in the query or the form."""
    _require_keeper(request.user)
    query = other_parameters(request.GET)
    query.update(request.POST)
    try:
        part = Part.objects.visible_to(request.user).get(pk=int(query.get("part", "")))
    except (ValueError, Part.DoesNotExist):
        raise Http404 from None
    try:
        selection = selection_of(request.user, query)
        study = services.copy_part(request.user, part, selection, MethodForm(query, DAE_METHOD).chosen)
    except ValidationError as error:
        return refusal(request, " ".join(error.messages))
    except InputError as error:
        return refusal(request, say(error.message))
    messages.success(request, _("The records are copied. Changing this study leaves them as they are."))
    return redirect(study)


@require_safe
def compare(request: UserRequest) -> HttpResponseBase:
    form = PairForm(request.user, request.GET)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        first, second = (find_study(request.user, form.cleaned_data[name], Kind.LIFE) for name in form.fields)
        context["studies"] = list(zip(form.cleaned_data.values(), (first, second), strict=True))
        try:
            context |= comparison_context(compare_studies(first, second))
        except InputError as error:
            context["no_comparison"] = error.message
    return page(request, "studies/compare.html", context)


def _require_keeper(user: User) -> None:
    if not may_keep_studies(user):
        raise Http404
