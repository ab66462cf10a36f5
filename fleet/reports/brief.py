"""The pages of a commander's brief that follow its list of parts: the ranking, and a page for each part."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from analysis import Message, failure_pattern
from analysis.decisions import INFANT_MORTALITY, WEAR_OUT
from fleet.accounts.models import User
from fleet.charts.figure import Figure
from fleet.ranking import cells, part_summary
from fleet.ranking.attention import Attention, Concern
from fleet.ranking.filters import FITTED
from fleet.ranking.models import Finding, PartFit
from fleet.ranking.part import FittedPart, fitted_part
from fleet.ranking.selection import Selection
from fleet.ui.formats import say

# Every part that needs action is listed. Each page of its own reads the part's records and draws a chart.
MOST_PART_PAGES = 20
MOST_RANKED = 300


@dataclass(frozen=True)
class PartPage:
    concern: Concern
    fitted: FittedPart
    finding: Finding | None

    @property
    def row(self) -> PartFit:
        return self.concern.row

    @property
    def bounds_bar(self) -> str:
        return cells.bounds_bar(self.row)

    @property
    def tiles(self) -> list[part_summary.Tile]:
        return part_summary.four_figures(self.fitted)

    @property
    def why(self) -> str:
        return part_summary.why(self.row)

    @property
    def causes(self) -> str:
        """Of the verdict's pattern, even where the DAE's β lies on the other side of 1."""
        betas = {INFANT_MORTALITY: 0.5, WEAR_OUT: max(self.row.beta_lower or 0, 2)}
        return say(failure_pattern(betas.get(self.row.verdict, 1.0)).causes)

    @property
    def cautions(self) -> list[Message]:
        return part_summary.grounds(self.fitted)

    @property
    def basis(self) -> str:
        return part_summary.basis(self.row)

    @property
    def paper(self) -> Figure | None:
        return part_summary.two_fits(self.fitted)

    @property
    def why_they_differ(self) -> str:
        return part_summary.why_the_fits_differ(self.row)


def pages_of(
    attention: Attention, rows: QuerySet[PartFit], selection: Selection, user: User
) -> dict[str, Any]:
    findings = Finding.objects.visible_to(user)
    return {
        "part_pages": [
            PartPage(
                each, fitted_part(each.row.part, selection), findings.filter(part=each.row.part_id).first()
            )
            for each in attention.concerns[:MOST_PART_PAGES]
        ],
        "ranked": [_ranked(row) for row in rows.filter(FITTED).order_by("beta", "name")[:MOST_RANKED]],
    }


def _ranked(row: PartFit) -> dict[str, Any]:
    return {
        "row": row,
        "identity": cells.identity(row),
        "alpha": cells.dae_age(row, row.alpha),
        "delta": cells.dae_age(row, row.delta),
        "contradiction": cells.contradiction(row),
        "share": cells.failing_share(row),
        "verdict": cells.verdict_badge(row),
        "bounds": cells.bounds_bar(row),
        "action": cells.action(row),
    }
