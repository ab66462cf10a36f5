"""Reading studies through the user's scope."""

from typing import NamedTuple

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from analysis import LifeData, WarrantyPrediction, predict_warranty
from fleet.accounts.models import User
from fleet.results.method import Method
from fleet.results.subject import Subject
from fleet.studies.examples import EXAMPLES_BY_SLUG
from fleet.studies.models import Kind, Study


class OpenedStudy(NamedTuple):
    """What an export needs. `fleet.results.outcome.analyse(subject, method)` gives the page's figures."""

    name: str
    data: LifeData
    method: Method
    unit: str
    subject: Subject
    origin: str
    credit: str


def listed_studies(user: User) -> QuerySet[Study]:
    """Newest first, without their data."""
    return (
        Study.objects.visible_to(user).select_related("owner").defer("columns").order_by("-changed_at", "-pk")
    )


def find_study(user: User, reference: int | str, kind: Kind | None = None) -> Study:
    """By its number, or an example by its slug. Out of scope, or of another kind, is a 404."""
    text = str(reference)
    if text in EXAMPLES_BY_SLUG:
        study = EXAMPLES_BY_SLUG[text].as_study()
    elif text.isascii() and text.isdecimal() and len(text) < 19:
        study = get_object_or_404(Study.objects.visible_to(user), pk=int(text))
    else:
        raise Http404
    if kind and study.kind != kind:
        raise Http404
    return study


def life_sheet(user: User, reference: int | str) -> OpenedStudy:
    study = find_study(user, reference, Kind.LIFE)
    subject = study.subject
    return OpenedStudy(
        study.name, subject.data, study.method, study.unit, subject, study.origin, study.credit
    )


def warranty_prediction(study: Study, months: float | None = None) -> WarrantyPrediction:
    return predict_warranty(**study.columns, warranty_months=months or study.warranty_months)
