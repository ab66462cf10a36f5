from typing import Any

from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from fleet.accounts.scope import UserRequest
from fleet.ranking.fit_sets import ranking_of
from fleet.ranking.glance import glance
from fleet.ranking.group_tables import LastUploadTable, SideBySideTable
from fleet.ranking.models import Finding
from fleet.ranking.narrowing import FITTED, RankingForm, summarise, with_findings
from fleet.ranking.reported import ReportedTable, reported_results, with_standing
from fleet.ranking.selection import SelectionForm
from fleet.ranking.tables import RankingTable, ReportedRankingTable, UnfittedTable
from fleet.ranking.wings import SideBySideForm, last_uploads
from fleet.ui.forms import valid
from fleet.ui.pages import page, refusing_bad_input


@require_safe
def home(request: UserRequest) -> HttpResponseBase:
    user = request.user
    if user.can_facilitate and not user.reads_all_wings and not user.wing_id:
        return redirect("workshops:list")
    form = RankingForm(user, request.GET)
    if not form.is_valid():
        return page(request, "ranking/home.html", {"form": form}, status=400)
    selection = form.selection()
    ranking = ranking_of(selection, user)
    rows = form.narrow(ranking.fits)
    listed = with_findings(rows, user)
    hidden = [] if Finding.objects.visible_to(user).exists() else ["finding"]
    context = _shared(form) | {
        "ranking": ranking,
        "summary": summarise(rows),
        "ranked": RankingTable("ranking", listed.filter(FITTED), selection.query, exclude=hidden),
        "reported": ReportedRankingTable("reported", listed.filter(reported=True), selection.query),
        "unfitted": UnfittedTable("unfitted", listed.filter(beta=None), selection.query),
    }
    return page(request, "ranking/home.html", context)


@require_safe
def chart(request: UserRequest) -> HttpResponseBase:
    """Fetched after the page, since it holds every part and the page only fifty."""
    form = RankingForm(request.user, request.GET)
    figure = None
    if form.is_valid():
        figure = glance(form.narrow(ranking_of(form.selection(), request.user).fits), form.selection().query)
    return render(request, "ranking/glance.html", {"figure": figure})


@require_safe
def wings(request: UserRequest) -> HttpResponseBase:
    form = SideBySideForm(request.user, request.GET)
    if not form.is_valid():
        return page(request, "ranking/wings.html", {"form": form}, status=400)
    table, rows = form.side_by_side()
    query = "&".join(filter(None, [form.selection().query, f"by={form.grouping}"]))
    context = _shared(form) | {
        "ranking": table.ranking,
        "tests": table.tests,
        "differing": table.ranking.fits.filter(table.with_a_difference).count(),
        "parts": SideBySideTable("wings", rows, table, query),
        "uploads": LastUploadTable("last-uploads", last_uploads(request.user)),
    }
    return page(request, "ranking/wings.html", context)


@require_safe
@refusing_bad_input
def reported(request: UserRequest) -> HttpResponseBase:
    form = valid(SelectionForm(request.user, request.GET))
    selection = form.selection()
    results = with_standing(reported_results(selection), ranking_of(selection, request.user))
    return page(
        request, "ranking/reported.html", _shared(form) | {"results": ReportedTable("reported", results)}
    )


def _shared(form: SelectionForm) -> dict[str, Any]:
    return {"form": form, "selection": form.selection(), "scope": form.selection().describe()}
