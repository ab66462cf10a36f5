"""The parts that need action, by harm, each with why and what to do. The brief has the same list."""

from dataclasses import dataclass
from typing import Any

from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from analysis.decisions import SHORTER
from fleet.accounts.models import User
from fleet.ranking import cells, part_summary
from fleet.ranking.filters import NEEDS_ACTION, with_findings
from fleet.ranking.models import FindingStatus, PartFit
from fleet.ranking.notes import MISSES_TARGET
from fleet.ranking.selection import Selection
from fleet.ranking.wings import cells_of, side_by_side_of
from fleet.ui import formats


@dataclass(frozen=True)
class Concern:
    row: Any
    """A PartFit, with its latest finding."""
    short_lived_in: list[str]
    """The wings or squadrons in which the part fails sooner than in the rest."""

    @property
    def cost_a_year(self) -> float | None:
        return (
            self.row.failures_a_year * self.row.cost if self.row.failures_a_year and self.row.cost else None
        )

    @property
    def marks(self) -> str:
        return cells.marks(self.row.origin)

    @property
    def identity(self) -> str:
        return cells.identity(self.row)

    @property
    def verdict(self) -> str:
        return cells.verdict_badge(self.row)

    @property
    def why(self) -> str:
        life = self.row.life
        if life.misfit:
            return formats.say(life.misfit, self.row.unit)
        if life.fails_before_tbo and life.fails_before_tbo.value is not None:
            share, bounds = cells.estimate_texts(life.fails_before_tbo, formats.share)
            return _("%(share)s of units fail before the TBO (%(bounds)s).") % {
                "share": share,
                "bounds": bounds or share,
            }
        removals = _("Early removals: %(removals)s.") % {"removals": formats.number(self.row.failures)}
        return formats.sentences(removals, part_summary.why(self.row))

    @property
    def look_first(self) -> str:
        return look_first(self.short_lived_in)

    @property
    def action(self) -> str:
        return cells.action(self.row)

    @property
    def suggestion(self) -> str:
        return cells.suggestion(self.row)

    @property
    def finding(self) -> str:
        return str(FindingStatus(self.row.finding_status).label) if self.row.finding_status else ""


@dataclass(frozen=True)
class Attention:
    concerns: list[Concern]
    watched: list[Concern]
    """Parts that fail often, and for which no change of the TBO is shown to help."""
    by_cost: bool
    """Costs order the lists only when every part has one, since a part without would fall to the end."""

    @property
    def failures_a_year(self) -> float | None:
        """Of the parts that need action; None unless it is known for them all."""
        rates = [concern.row.failures_a_year for concern in self.concerns]
        return None if None in rates else sum(rates)

    @property
    def has_rates(self) -> bool:
        return any(concern.row.failures_a_year for concern in (*self.concerns, *self.watched))

    @property
    def has_costs(self) -> bool:
        return any(concern.cost_a_year for concern in (*self.concerns, *self.watched))


def attention_of(rows: QuerySet[PartFit], selection: Selection, user: User) -> Attention:
    listed = rows.filter(NEEDS_ACTION | Q(stored_life__rule=MISSES_TARGET))
    places = short_lived_places(selection, user, listed.values("part"))
    by_failures = F("failures_a_year").desc(nulls_last=True), "-failures", "name", "pk"
    found = [
        Concern(row, places.get(row.part_id, []))
        for row in with_findings(listed, user).order_by(*by_failures)
    ]
    if by_cost := all(each.cost_a_year for each in found):
        found.sort(key=lambda each: -(each.cost_a_year or 0))
    needing = [each for each in found if each.row.needs_action]
    return Attention(needing, [each for each in found if not each.row.needs_action], by_cost)


def short_lived_places(selection: Selection, user: User, parts: Any) -> dict[int, list[str]]:
    """By part, the wings that the Wings page marks as shorter-lived; within one wing, its squadrons."""
    if selection.squadron:
        return {}
    table = side_by_side_of(selection, user)
    return {
        fit.part_id: [
            table.groups[group]
            for group, cell in cells_of(fit).items()
            if cell.is_different(table.threshold) and cell.direction == SHORTER and group in table.groups
        ]
        for fit in table.ranking.fits.filter(table.with_a_difference, part__in=parts)
    }


def look_first(places: list[str]) -> str:
    sentence = _("It fails sooner in %(places)s than elsewhere. Look there before any change for everyone.")
    return sentence % {"places": ", ".join(places)} if places else ""
