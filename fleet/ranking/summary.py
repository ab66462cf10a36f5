"""Counting what is in a ranking."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Q, QuerySet

from analysis.decisions import INFANT_MORTALITY, WEAR_OUT, chance_note
from analysis.messages import Message
from fleet.ranking.filters import FITTED
from fleet.records.models import Origin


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
