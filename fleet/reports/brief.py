"""What a commander's brief says: the parts that need action, and why."""

import math
from contextlib import suppress
from dataclasses import dataclass

from django.db.models import Case, Q, QuerySet, When
from django.utils.translation import gettext as _

from analysis import InputError, Message, failure_pattern, fit
from analysis.decisions import INCONCLUSIVE, INFANT_MORTALITY, WEAR_OUT, IntervalReview
from analysis.decisions.planning import age_text
from analysis.decisions.review import ROOT_CAUSE, SHORTEN
from fleet.accounts.models import User
from fleet.charts.curves import design_against_actual
from fleet.charts.figure import Figure
from fleet.charts.paper import probability_paper
from fleet.planning.advice import advise
from fleet.ranking import cells, notes
from fleet.ranking.models import Finding, PartFit
from fleet.ranking.part import FittedPart, fitted_part
from fleet.ranking.selection import Selection
from fleet.records.models import Origin
from fleet.ui.formats import say, unit_label

# As many as the first page holds.
MOST_ACTIONS = 8
# Each interval review runs a simulation.
MOST_EXAMINED = 24
MOST_RANKED = 300
_DESIGN_RELIABILITY = math.exp(-1)


@dataclass(frozen=True)
class Action:
    fitted: FittedPart
    review: IntervalReview | None
    finding: Finding | None

    @property
    def row(self) -> PartFit:
        return self.fitted.row

    @property
    def badge(self) -> str:
        return cells.verdict_badge(self.row)

    @property
    def marks(self) -> str:
        return cells.marks(self.row.origin)

    @property
    def why(self) -> str:
        return say(notes.verdict_notes(self.row)[0])

    @property
    def what_to_do(self) -> str:
        if self.row.verdict == INFANT_MORTALITY:
            return _("Find the root cause. A shorter interval makes it worse.")
        if self.row.verdict == INCONCLUSIVE:
            return _("It falls short of its design reliability. Inspect and monitor, and look for the cause.")
        if self.review and self.review.suggested_interval:
            # Rounded as in the review's reasons, which stand beside it.
            age = age_text(self.review.suggested_interval)
            suggested = f"{age}\N{NO-BREAK SPACE}{unit_label(self.row.unit)}"
            if not self.row.interval:
                return _("Consider setting a TBO of about %(interval)s.") % {"interval": suggested}
            return _("Consider shortening the TBO to about %(interval)s.") % {"interval": suggested}
        return _("Collect the survivors, then review the TBO.")

    @property
    def causes(self) -> str:
        """Of the verdict's pattern, even where the DAE's β lies on the other side of 1."""
        beta = {INFANT_MORTALITY: 0.5, INCONCLUSIVE: 1.0}.get(self.row.verdict, max(self.row.beta or 0, 2))
        return say(failure_pattern(beta).causes)

    @property
    def cautions(self) -> list[Message]:
        of_the_advice = self.review.cautions if self.review else notes.cautions(self.row)
        return list(dict.fromkeys([*of_the_advice, *self.fitted.notes]))

    @property
    def charts(self) -> dict[str, Figure]:
        found, row = fit(self.fitted.subject.data, ungroup=True), self.row
        return {
            _("Weibull paper"): probability_paper(found, row.unit, row.interval),
            _("Design against actual reliability"): design_against_actual(
                found.model, row.unit, row.interval
            ),
        }


@dataclass(frozen=True)
class Actions:
    listed: list[Action]
    passed_over: int
    """Parts that were examined and need no action."""
    not_examined: int


def actions_of(rows: QuerySet[PartFit], selection: Selection, user: User) -> Actions:
    """Of the confirmed parts and those that seem to fall short of design, those with most removals first."""
    short_lived = Q(verdict=INCONCLUSIVE, survivors_known=True, delta__lt=0)
    # The first page is short, and a sample must not take a real part's place on it.
    real_first = Case(When(origin=Origin.REAL, then=0), default=1)
    candidates = rows.filter(Q(verdict__in=[INFANT_MORTALITY, WEAR_OUT]) | short_lived).order_by(
        real_first, "-failures", "name", "pk"
    )
    listed: list[Action] = []
    examined = 0
    for row in candidates.select_related("part")[:MOST_EXAMINED]:
        if len(listed) == MOST_ACTIONS:
            break
        examined += 1
        fitted, review = fitted_part(row.part, selection), None
        with suppress(InputError):  # the action is then to collect what is missing
            review = advise(fitted)
        if _needs_action(fitted.row.verdict, review):
            listed.append(
                Action(fitted, review, Finding.objects.visible_to(user).filter(part=row.part).first())
            )
    return Actions(listed, examined - len(listed), candidates.count() - examined)


def _needs_action(verdict: str, review: IntervalReview | None) -> bool:
    if verdict in (INFANT_MORTALITY, WEAR_OUT):
        return review is None or review.advice in (SHORTEN, ROOT_CAUSE)
    at_interval = review and review.reliability_at_interval
    return bool(at_interval and (at_interval.upper or 1) < _DESIGN_RELIABILITY)
