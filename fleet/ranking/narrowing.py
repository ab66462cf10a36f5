"""Narrowing a ranking without refitting it, and counting what is in it."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, TypeVar

from django import forms
from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext_lazy as _

from analysis.decisions import INCONCLUSIVE, INFANT_MORTALITY, WEAR_OUT, chance_note
from analysis.messages import Message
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

    def narrow(self, rows: QuerySet[Ranked]) -> QuerySet[Ranked]:
        return narrow(rows, *(self.cleaned_data[name] for name in ("search", "parts", "origin")))


def narrow(rows: QuerySet[Ranked], search: str, shown: str, origin: str = "") -> QuerySet[Ranked]:
    rows = rows.filter(origin=origin) if origin else rows
    for word in search.split():
        rows = rows.filter(Q(name__icontains=word) | Q(part_numbers__icontains=word))
    return rows.filter(SHOWN[shown][1]) if shown else rows


@dataclass(frozen=True)
class Summary:
    """Reported results are counted apart: they have no records to be counted by."""

    parts: int
    with_removals: int
    fitted: int
    beta_below_1: int
    judged: int
    infant_mortality: int
    wear_out: int
    lacking_survivors: int
    reported_results: int
    reported_below_1: int
    samples: int
    simulated: int
    real: "Summary | None" = None
    """Of the real parts alone, where they are listed among samples or simulated ones."""

    @property
    def headline(self) -> "Summary":
        """A sample may be a copy of the squadron's own log, and simulated parts describe no aircraft."""
        return self.real or self

    @property
    def confirmed(self) -> int:
        return self.infant_mortality + self.wear_out

    @property
    def unfitted(self) -> int:
        return self.parts - self.fitted - self.reported_results

    @property
    def by_chance(self) -> Message:
        return chance_note(self.judged)


def summarise(rows: QuerySet[Any]) -> Summary:
    conditions = {
        "parts": Q(),
        "with_removals": Q(failures__gt=0),
        "fitted": FITTED,
        "beta_below_1": FITTED & Q(beta__lt=1),
        "judged": ~Q(verdict=""),
        "infant_mortality": Q(verdict=INFANT_MORTALITY),
        "wear_out": Q(verdict=WEAR_OUT),
        "lacking_survivors": FITTED & Q(survivors_known=False),
        "reported_results": Q(reported=True),
        "reported_below_1": Q(reported=True, beta__lt=1),
        "samples": Q(origin=Origin.SAMPLE),
        "simulated": Q(origin=Origin.SIMULATED),
    }
    counts = {f"count_{name}": Count("pk", filter=each) for name, each in conditions.items()}
    by_origin = {row["origin"]: row for row in rows.order_by().values("origin").annotate(**counts)}

    def total(origins: Collection[str], real: Summary | None = None) -> Summary:
        sums = {name: sum(by_origin[each][f"count_{name}"] for each in origins) for name in conditions}
        return Summary(**sums, real=real)

    is_mixed = Origin.REAL in by_origin and len(by_origin) > 1
    return total(by_origin, total([Origin.REAL]) if is_mixed else None)


def with_findings(fits: QuerySet[PartFit], user: User) -> QuerySet[PartFit]:
    """Adds `finding_status` and `finding_cause`, of the latest finding that the user may see."""
    latest = Finding.objects.visible_to(user).filter(part=OuterRef("part"))[:1]
    return fits.annotate(
        finding_status=Subquery(latest.values("status")), finding_cause=Subquery(latest.values("root_cause"))
    )
