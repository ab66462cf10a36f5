"""Parts by wing or squadron, from a stored fit set that has a grouping."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Count, Max, Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from analysis.decisions import difference_threshold
from fleet.accounts.models import Squadron, User, Wing
from fleet.counting.comparison import Cell
from fleet.imports.models import ImportState
from fleet.ranking.filters import RankingForm
from fleet.ranking.fit_sets import Ranking, ranking_of
from fleet.ranking.models import Grouping, PartFit
from fleet.ranking.selection import Selection


@dataclass(frozen=True)
class SideBySide:
    ranking: Ranking
    groups: dict[int, str]
    """The columns: names by id."""

    @cached_property
    def tests(self) -> int:
        """In the whole table, so that a search or a page cannot change what is marked."""
        return self.ranking.fits.aggregate(tests=Sum("tests", default=0))["tests"]

    @property
    def threshold(self) -> float:
        return difference_threshold(self.tests)

    @property
    def with_a_difference(self) -> Q:
        return Q(smallest_p_value__lte=self.threshold)

    def counts(self, rows: QuerySet[PartFit]) -> dict[str, int]:
        """In one pass, since a whole force's rows are many and wide."""
        return rows.aggregate(
            listed=Count("pk"),
            differing=Count("pk", filter=self.with_a_difference),
            are_alike=Count("pk", filter=Q(alike=True) & ~self.with_a_difference),
            untold=Count("pk", filter=Q(alike=False, tests__gt=0) & ~self.with_a_difference),
        )


class SideBySideForm(RankingForm):
    by = forms.ChoiceField(label=_("Columns"), choices=Grouping, required=False)
    different = forms.BooleanField(label=_("Only parts with a difference"), required=False)

    @property
    def grouping(self) -> str:
        return _grouping(self.selection(), self.cleaned_data["by"])

    def side_by_side(self) -> tuple[SideBySide, QuerySet[PartFit]]:
        """The whole table, and the rows of it that were asked for."""
        table = side_by_side_of(self.selection(), self.user, self.cleaned_data["by"])
        rows = self.filter_rows(table.ranking.fits.filter(failures__gt=0))
        return table, rows.filter(table.with_a_difference) if self.cleaned_data["different"] else rows


def side_by_side_of(selection: Selection, user: User, grouping: str = "") -> SideBySide:
    grouping = _grouping(selection, grouping)
    return SideBySide(ranking_of(selection, user, grouping), _groups(selection, grouping))


def cells_of(fit: PartFit) -> dict[int, Cell]:
    return {int(group): Cell(*values) for group, values in (fit.cells or {}).items()}


def last_uploads(user: User) -> list[dict[str, Any]]:
    """Each squadron in scope and its latest accepted upload; samples do not count."""

    def latest(path: str) -> Max:
        real = {f"{path}__state": ImportState.ACCEPTED, f"{path}__source__origin": "real"}
        return Max(f"{path}__accepted_at", filter=Q(**real))

    squadrons = Squadron.objects.visible_to(user).annotate(
        own=latest("imports"), shared=latest("shared_imports")
    )
    return [
        {"wing": wing, "squadron": name, "uploaded_at": max(filter(None, times), default=None)}
        for wing, name, *times in squadrons.order_by("wing__name", "name").values_list(
            "wing__name", "name", "own", "shared"
        )
    ]


def _grouping(selection: Selection, asked: str) -> str:
    """Within one wing there are only squadrons to compare."""
    return Grouping.SQUADRON if selection.wing is not None else asked or Grouping.WING


def _groups(selection: Selection, grouping: str) -> dict[int, str]:
    place = {"wing": selection.wing, "pk": selection.squadron}
    squadrons = Squadron.objects.filter(**{name: value for name, value in place.items() if value is not None})
    groups = (
        squadrons if grouping == Grouping.SQUADRON else Wing.objects.filter(pk__in=squadrons.values("wing"))
    )
    # The shorter name first puts Wing 2 before Wing 21.
    return dict(sorted(groups.values_list("pk", "name"), key=lambda group: (len(group[1]), group[1])))
