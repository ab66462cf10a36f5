from dataclasses import asdict
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from analysis import InputError
from analysis.decisions.advice import DEFAULT_B_PERCENT
from fleet.accounts.models import User
from fleet.accounts.scope import UserRequest
from fleet.jobs.models import Job, JobState
from fleet.planning import figures, tables
from fleet.planning.advice import advise
from fleet.planning.forecasts import FORECAST_JOB, UNIT_FIELDS, Values, part_forecast
from fleet.planning.forms import AdviceForm, PlanForm
from fleet.planning.usage import installed_units, usage_needs
from fleet.ranking.own_jobs import own_job, selection_of_job, start_own_job
from fleet.ranking.part import FittedPart, fitted_part
from fleet.ranking.part_frame import ADVICE, part_frame
from fleet.ranking.selection import SelectionForm, selection_of
from fleet.ranking.views.part import answer_of
from fleet.records.catalogue import visible_part
from fleet.records.ledger import current_revision
from fleet.records.models import Origin
from fleet.ui.formats import say
from fleet.ui.pages import page, refusing_bad_input
from fleet.ui.tabs import Choice, Tabs


@require_safe
@refusing_bad_input
def part_plan(request: UserRequest, pk: int) -> HttpResponseBase:
    part, selection = visible_part(request.user, pk), selection_of(request.user, request.GET)
    fitted = fitted_part(part, selection, UNIT_FIELDS)
    advice_form = AdviceForm(request.GET)
    plan_form = PlanForm(_last_usage(request.user) | request.GET.dict(), usage_needs(selection, part))
    context = part_frame(request, fitted, ADVICE) | answer_of(request, fitted)
    context |= {
        "advice_form": advice_form,
        "advice_carried": [each for each in request.GET.items() if each[0] not in advice_form.fields],
        "plan_form": plan_form,
        "plan_carried": [each for each in request.GET.items() if each[0] not in plan_form.fields],
    }
    if advice_form.is_valid():
        context |= _advice(fitted, advice_form)
    if plan_form.is_valid():
        try:
            context |= _forecast(part_forecast(part, fitted.evidence, plan_form.plan()), exclude=["part"])
        except InputError as error:
            context["no_forecast"] = error.message
    return page(request, "planning/part.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def new_forecast(request: UserRequest) -> HttpResponseBase:
    filters = SelectionForm(request.user, request.GET)
    if not filters.is_valid():
        return page(request, "planning/new.html", {"filters": filters}, status=400)
    selection = filters.selection()
    needs = usage_needs(selection)
    form = PlanForm(request.POST or _last_usage(request.user), needs)
    if request.method == "POST" and form.is_valid():
        try:
            job = start_own_job(FORECAST_JOB, request.user, selection, plan=asdict(form.plan()))
            return redirect("planning:fleet", job.pk)
        except InputError as error:
            messages.error(request, say(error.message))
    earlier = _forecasts_of(request.user).defer("result")[:5]
    context = {
        "filters": filters,
        "form": form,
        "scope": selection.describe(),
        "can_forecast": bool(needs) or installed_units(selection).exists(),
        "earlier": [
            (job, made.describe())
            for job in earlier
            if (made := selection_of_job(job)).is_open_to(request.user)
        ],
    }
    return page(request, "planning/new.html", context)


@require_safe
def fleet(request: UserRequest, pk: UUID) -> HttpResponseBase:
    job = own_job(FORECAST_JOB, request.user, pk)
    selection, plan = selection_of_job(job), job.arguments["plan"]
    context = {"job": job, "selection": selection, "scope": selection.describe()}
    if job.state == JobState.DONE and job.result:
        asked = {
            "months": plan["months"],
            "chance": f"{100 * plan['chance']:g}",
            "turnaround": plan["turnaround"],
        }
        given = {name: value for name, value in asked.items() if value is not None}
        query = urlencode(selection.to_json() | plan["usage"] | given)
        by_reason = sorted(job.result["left_out"], key=lambda part: part["reason"]["code"])
        context |= _forecast(job.result, query) | {
            "chance": f"{asked['chance']}%",
            "made_up": any(part["origin"] != Origin.REAL for part in job.result["parts"]),
            "is_behind": job.result["revision"] < current_revision(),
            "parts": tables.PartDemandTable("parts", job.result["parts"], query),
            "left_out": tables.LeftOutTable("left-out", by_reason, query),
            "tabs": _fleet_tabs(request, job.result),
        }
    return page(request, "planning/fleet.html", context)


def _fleet_tabs(request: UserRequest, values: Values) -> Tabs:
    choices: list[Choice] = []
    if values["total"]:
        choices += [("parts", _("By part"), len(values["parts"])), ("months", _("By month"))]
    if values["at_risk"]:
        choices.append(("at-risk", _("The units most at risk")))
    if values["left_out"] or not choices:
        choices.append(("left-out", _("Parts left out"), len(values["left_out"])))
    return Tabs.by_query(request, choices)


def _forecasts_of(user: User) -> Any:
    return Job.objects.filter(kind=FORECAST_JOB, owner=user).order_by("-created_at")


def _last_usage(user: User) -> dict[str, Any]:
    """From the user's latest fleet forecast, to spare typing it for every part."""
    arguments = _forecasts_of(user).values_list("arguments", flat=True).first()
    return {key: f"{amount:g}" for key, amount in arguments["plan"]["usage"].items()} if arguments else {}


def _advice(fitted: FittedPart, form: AdviceForm) -> dict[str, Any]:
    try:
        review = advise(fitted, **form.cleaned_data)
    except InputError as error:
        return {"no_advice": error.message}
    return {
        "review": review,
        # Other inputs ask "what if", and the answer stands apart from the part's own action.
        "is_what_if": form.cleaned_data["b_percent"] != DEFAULT_B_PERCENT
        or bool(review.costs or review.assumed_beta),
        "review_tiles": figures.review_tiles(review, fitted.part.unit),
        "cost_chart": review.costs and figures.cost_curve(review.costs, fitted.part.unit),
    }


def _forecast(values: Values, query: str = "", **risk_options: Any) -> dict[str, Any]:
    if not values["total"]:
        return {"forecast": values}
    return {
        "forecast": values,
        "ranges": {name: tables.range_text(estimate) for name, estimate in values["total"].items()},
        "last_month": tables.month_label(values["months"][-1]),
        "monthly_chart": figures.monthly_removals(values["months"]),
        "so_far_chart": figures.removals_so_far(values["months"]),
        "months": tables.MonthTable("months", values["months"]),
        "at_risk": tables.RiskTable("at-risk", values["at_risk"], query, **risk_options),
    }
