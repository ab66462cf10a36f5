"""The trainee's credential. It is never a user, and a signed-in user's session counts for nothing here."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponseForbidden
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRedirect

from fleet.workshops import joining
from fleet.workshops.models import Trainee

COOKIE = "trainee"
View = Callable[..., HttpResponseBase]


class TraineeRequest(HttpRequest):
    trainee: Trainee


def trainee_of(request: HttpRequest) -> Trainee | None:
    return joining.holder_of(request.COOKIES[COOKIE]) if COOKIE in request.COOKIES else None


def for_trainees(view: View) -> View:
    @wraps(view)
    def guarded(request: TraineeRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if trainee := trainee_of(request):
            request.trainee = trainee
            return view(request, *args, **kwargs)
        if request.headers.get("HX-Request"):
            return HttpResponseClientRedirect(reverse("workshops:join"))
        # A script must not take the join page for the answer to its request.
        is_script = request.headers.get("Accept") == "application/json"
        return HttpResponseForbidden() if is_script else redirect("workshops:join")

    return login_not_required(never_cache(guarded))
