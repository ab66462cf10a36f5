from typing import Any

from django.http.response import HttpResponseBase
from django.views.decorators.http import require_safe

from fleet.accounts.scope import UserRequest
from fleet.ranking.attention import attention_of
from fleet.ranking.attention_tables import ConcernTable, WantedTable
from fleet.ranking.filters import RankingForm
from fleet.ranking.fit_sets import ranking_of
from fleet.ranking.origins import shown_origin
from fleet.ranking.summary import summarise
from fleet.ranking.supply import open_flags, wanted_for
from fleet.ui.pages import page


@require_safe
def attention_page(request: UserRequest) -> HttpResponseBase:
    form = RankingForm(request.user, request.GET)
    if not form.is_valid():
        return page(request, "ranking/attention.html", {"form": form}, status=400)
    context = attention_context(request, form)
    context |= {
        "concerns": ConcernTable("attention", context["attention"].concerns, form.selection().query),
        "watched": ConcernTable("watch", context["attention"].watched, form.selection().query),
        "supply": WantedTable("supply", context["wanted"]),
    }
    return page(request, "ranking/attention.html", context)


def attention_context(request: UserRequest, form: RankingForm) -> dict[str, Any]:
    """For this page and for the brief."""
    selection = form.selection()
    ranking = ranking_of(selection, request.user)
    origin = shown_origin(request, ranking.fits)
    rows = form.filter_rows(ranking.fits).filter(origin=origin.name)
    wanted = wanted_for(rows, request.user, origin.name, request.get_full_path()) + open_flags(
        selection, rows
    )
    return {
        "form": form,
        "selection": selection,
        "scope": selection.describe(),
        "ranking": ranking,
        "origin": origin,
        "rows": rows,
        "summary": summarise(rows),
        "attention": attention_of(rows, selection, request.user),
        "wanted": sorted(wanted, key=lambda each: -each.parts),
    }
