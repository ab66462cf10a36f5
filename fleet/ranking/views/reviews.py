from django import forms
from django.contrib import messages
from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from analysis import InputError
from fleet.accounts.scope import UserRequest, requires
from fleet.ranking import reviews
from fleet.ranking.filters import FITTED
from fleet.ranking.fit_sets import ranking_of
from fleet.ranking.models import Review
from fleet.ranking.origins import shown_origin
from fleet.ranking.review_tables import (
    FrozenRankingTable,
    FrozenReportedTable,
    FrozenUnfittedTable,
    MoveTable,
    RecordChangeTable,
    ReviewTable,
    scope_of,
)
from fleet.ranking.selection import SelectionForm
from fleet.ranking.summary import summarise
from fleet.ranking.views.ranking import table_tabs
from fleet.ui.formats import say
from fleet.ui.pages import page
from fleet.ui.tabs import Choice


class ReviewForm(forms.ModelForm):
    class Meta:
        model = Review
        fields = ["name"]


@requires("reads_all_wings")
@require_http_methods(["GET", "HEAD", "POST"])
def review_list(request: UserRequest) -> HttpResponseBase:
    posted = request.POST if request.method == "POST" else None
    filters, form = SelectionForm(request.user, posted or request.GET), ReviewForm(posted)
    if form.is_valid() and filters.is_valid():
        try:
            review = reviews.start_review(form.cleaned_data["name"], filters.selection(), request.user)
            return redirect("ranking:review", review.pk)
        except InputError as error:
            messages.error(request, say(error.message))
    listed = ReviewTable("reviews", Review.objects.visible_to(request.user).select_related("created_by"))
    return page(request, "ranking/reviews.html", {"form": form, "filters": filters, "reviews": listed})


@require_safe
def review_page(request: UserRequest, pk: int) -> HttpResponseBase:
    review = get_object_or_404(Review.objects.visible_to(request.user), pk=pk)
    context = {"review": review, "scope": scope_of(review)}
    if review.frozen_at:
        ranking = ranking_of(review.selection, request.user)
        origin = shown_origin(request, review.rows.all())
        rows = review.rows.defer("records").filter(origin=origin.name)
        summary = summarise(rows)
        moves = [] if ranking.behind else reviews.moves(review, ranking)
        moves = [move for move in moves if getattr(move.now or move.then, "origin", "") == origin.name]
        changed: list[Choice] = [("moves", _("Changed since"), len(moves))] if moves else []
        context |= {
            "ranking": ranking,
            "origin": origin,
            "summary": summary,
            "tabs": table_tabs(request, summary, first=changed),
            "moves": MoveTable("moves", moves, review),
            "ranked": FrozenRankingTable("ranking", rows.filter(FITTED)),
            "reported": FrozenReportedTable("reported", rows.filter(reported=True)),
            "unfitted": FrozenUnfittedTable("unfitted", rows.filter(beta=None)),
        }
    return page(request, "ranking/review.html", context)


@require_safe
def review_part(request: UserRequest, pk: int, part_pk: int) -> HttpResponseBase:
    review = get_object_or_404(Review.objects.visible_to(request.user).exclude(frozen_at=None), pk=pk)
    move = reviews.move_of(review, part_pk)
    if move is None:
        raise Http404
    context = {
        "review": review,
        "move": move,
        "figures": MoveTable("figures", [move], review, exclude=["part", "place"]),
        "changes": RecordChangeTable("changes", reviews.record_changes(review, part_pk)),
    }
    return page(request, "ranking/review_part.html", context)
