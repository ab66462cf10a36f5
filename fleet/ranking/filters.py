"""The search and filters that choose among a ranking's rows without refitting them."""

from typing import TypeVar

from django import forms
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext_lazy as _

from analysis.decisions import INCONCLUSIVE, INFANT_MORTALITY, WEAR_OUT
from fleet.accounts.models import User
from fleet.ranking.models import Finding, PartFit, RankedPart
from fleet.ranking.selection import SelectionForm
from fleet.records.models import Origin

Ranked = TypeVar("Ranked", bound=RankedPart)

FITTED = Q(beta__isnull=False, reported=False)
NEEDS_ACTION = Q(needs_action=True)
SHOWN = {
    "action": (_("Needs action"), NEEDS_ACTION),
    "confirmed": (_("Confirmed by a verdict"), Q(verdict__in=[INFANT_MORTALITY, WEAR_OUT])),
    INFANT_MORTALITY: (_("Infant mortality confirmed"), Q(verdict=INFANT_MORTALITY)),
    WEAR_OUT: (_("Wear-out confirmed"), Q(verdict=WEAR_OUT)),
    INCONCLUSIVE: (_("Cannot be told from random"), Q(verdict=INCONCLUSIVE)),
    "records": (_("From records"), Q(reported=False)),
    "reported": (_("Reported results"), Q(reported=True)),
    "real": (_("Without samples or simulated data"), Q(origin=Origin.REAL)),
}


class RankingForm(SelectionForm):
    search = forms.CharField(label=_("Part name or P/N"), required=False, max_length=200)
    parts = forms.ChoiceField(
        label=_("Parts"),
        required=False,
        choices=[("", _("All")), *((name, label) for name, (label, _rows) in SHOWN.items())],
    )
    origin = forms.ChoiceField(required=False, choices=Origin, widget=forms.HiddenInput)

    def filter_rows(self, rows: QuerySet[Ranked]) -> QuerySet[Ranked]:
        return filter_rows(rows, *(self.cleaned_data[name] for name in ("search", "parts", "origin")))


def filter_rows(rows: QuerySet[Ranked], search: str, shown: str, origin: str = "") -> QuerySet[Ranked]:
    rows = rows.filter(origin=origin) if origin else rows
    for word in search.split():
        rows = rows.filter(Q(name__icontains=word) | Q(part_numbers__icontains=word))
    return rows.filter(SHOWN[shown][1]) if shown else rows


def with_findings(fits: QuerySet[PartFit], user: User) -> QuerySet[PartFit]:
    """Adds `finding_status` and `finding_cause`, of the latest finding that the user may see."""
    latest = Finding.objects.visible_to(user).filter(part=OuterRef("part"))[:1]
    return fits.annotate(
        finding_status=Subquery(latest.values("status")), finding_cause=Subquery(latest.values("root_cause"))
    )
