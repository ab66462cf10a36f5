from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fleet.accounts.scope import UserRequest
from fleet.ranking.filters import FITTED, NEEDS_ACTION, RankingForm, with_findings
from fleet.ranking.first_steps import first_steps
from fleet.ranking.fit_sets import ranking_of
from fleet.ranking.glance import glance
from fleet.ranking.group_tables import LastUploadTable, SideBySideTable
from fleet.ranking.models import PartFit
from fleet.ranking.origins import ShownOrigin, shown_origin
from fleet.ranking.reported import ReportedTable, reported_results, with_standing
from fleet.ranking.selection import Selection, SelectionForm
from fleet.ranking.summary import Summary, summarise
from fleet.ranking.tables import RankingTable, ReportedRankingTable, UnfittedTable
from fleet.ranking.wings import SideBySideForm, last_uploads
from fleet.records.models import Origin
from fleet.ui.doubts import Doubt
from fleet.ui.formats import number
from fleet.ui.forms import valid
from fleet.ui.pages import page, refusing_bad_input
from fleet.ui.tabs import Choice, Tabs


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
    origin = shown_origin(request, ranking.fits)
    rows = form.filter_rows(ranking.fits).filter(origin=origin.name)
    listed, summary = with_findings(rows, user), summarise(rows)
    is_whole = selection == Selection.everything_of(user) and not ranking.behind
    steps = first_steps(ranking.fits, user) if is_whole and "origin" not in request.GET else None
    context = _shared(form) | {
        "ranking": ranking,
        "origin": origin,
        "summary": summary,
        "needing_action": rows.filter(NEEDS_ACTION).count(),
        "steps": steps,
        "doubt": None if steps else _doubt(rows, origin),
        "tabs": table_tabs(request, summary, last=[("chart", _("At a glance"))]),
        "ranked": RankingTable("ranking", listed.filter(FITTED), selection.query),
        "reported": ReportedRankingTable("reported", listed.filter(reported=True), selection.query),
        "unfitted": UnfittedTable("unfitted", listed.filter(beta=None), selection.query),
    }
    return page(request, "ranking/home.html", context)


def table_tabs(
    request: HttpRequest,
    summary: Summary,
    first: list[Choice] | None = None,
    last: list[Choice] | None = None,
) -> Tabs:
    """A tab for each table that has rows. An address that sorts or pages one opens its tab."""
    tables = [
        ("ranking", _("Ranked"), summary.fitted),
        ("unfitted", _("Not fitted yet"), summary.unfitted),
        ("reported", _("Reported results"), summary.reported_results),
    ]
    choices = [*(first or []), *([each for each in tables if each[2]] or tables[:1]), *(last or [])]
    named = {name.partition("-")[0] for name in request.GET if name.endswith(("-sort", "-page"))}
    return Tabs.by_query(request, choices, next((each[0] for each in choices if each[0] in named), ""))


def _doubt(rows: QuerySet[PartFit], origin: ShownOrigin) -> Doubt | None:
    unrated = rows.filter(FITTED, mtbur=None).count() if origin.name == Origin.REAL else 0
    if not unrated:
        return None
    text = _("Parts that have removals alone, so that α and Δ understate their life: %(parts)s.")
    address = f"{reverse('ranking:attention')}?{origin.query.urlencode()}#supply"
    return Doubt(text % {"parts": number(unrated)}, address, _("See what to add"))


@require_safe
def chart(request: UserRequest) -> HttpResponseBase:
    """Fetched after the page, since it holds every part and the page only fifty."""
    form = RankingForm(request.user, request.GET)
    figure = None
    if form.is_valid():
        fits = ranking_of(form.selection(), request.user).fits
        rows = form.filter_rows(fits).filter(origin=shown_origin(request, fits).name)
        figure = glance(rows, form.selection().query)
    return render(request, "ranking/glance.html", {"figure": figure})


@require_safe
def wings(request: UserRequest) -> HttpResponseBase:
    form = SideBySideForm(request.user, request.GET)
    if not form.is_valid():
        return page(request, "ranking/wings.html", {"form": form}, status=400)
    table, rows = form.side_by_side()
    origin = shown_origin(request, table.ranking.fits)
    rows = rows.filter(origin=origin.name)
    marked = rows.filter(table.with_a_difference)
    counts = table.counts(rows)
    differing = counts["differing"]
    choices: list[Choice] = [("marked", _("Parts that differ"), differing)] if differing else []
    choices += [("all", _("All parts"), counts["listed"]), ("last-uploads", _("Who has uploaded"))]
    # A download that names no tab is of the whole table.
    tabs = Tabs.by_query(request, choices, "all" if "download" in request.GET else "")
    query = "&".join(filter(None, [form.selection().query, f"by={form.grouping}"]))
    context = _shared(form) | {
        "ranking": table.ranking,
        "origin": origin,
        "tabs": tabs,
        "tests": table.tests,
        "differing": differing,
        "alike": counts["are_alike"],
        "untold": counts["untold"],
        "parts": SideBySideTable("wings", marked if tabs.current == "marked" else rows, table, query),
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
