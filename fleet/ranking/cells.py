"""Small pieces of HTML that tables and pages share."""

import math

from django.utils.html import format_html
from django.utils.translation import gettext as _

from analysis.decisions import INFANT_MORTALITY, WEAR_OUT, bound_text, verdict_name
from fleet.ranking.models import RankedPart
from fleet.ranking.notes import beta_bounds
from fleet.records.models import Origin
from fleet.ui.formats import say

# The bar runs from β 0.1 to 10 on a log scale, which puts 1 in the middle.
_BAR_WIDTH, _BAR_MARGIN = 110, 5
_VERDICT_MARKS = {INFANT_MORTALITY: "◀", WEAR_OUT: "▶"}


def verdict_text(row: RankedPart) -> str:
    if row.verdict:
        return say(verdict_name(row.verdict))
    return _("Reported: no verdict") if row.reported else _("No verdict")


def verdict_badge(row: RankedPart) -> str:
    return format_html(
        '<span class="verdict verdict-{}"><span aria-hidden="true">{}</span> {}</span>',
        row.verdict or "none",
        _VERDICT_MARKS.get(row.verdict, ""),
        verdict_text(row),
    )


def bounds_text(row: RankedPart) -> str:
    bounds = beta_bounds(row)
    if bounds is None:
        return ""
    lower, upper = (bound_text(bound) if math.isfinite(bound) else "∞" for bound in bounds)
    return _("%(lower)s to %(upper)s") % {"lower": lower, "upper": upper}


def bounds_bar(row: RankedPart) -> str:
    bounds = beta_bounds(row)
    if bounds is None:
        return ""
    left, right = map(_across, bounds)
    return format_html(
        '<span class="bounds verdict-{verdict}"><svg width="{width}" height="16" aria-hidden="true">'
        '<path class="track" d="M0 8H{width}"/><path class="span" d="M{left} 8H{right}"/>'
        '<path class="one" d="M{one} 0V16"/></svg><small>{text}</small></span>',
        verdict=row.verdict,
        width=_BAR_WIDTH,
        left=f"{left:.1f}",
        right=f"{max(right, left + 1):.1f}",
        one=f"{_across(1):.1f}",
        text=bounds_text(row),
    )


def marks(origin: str, reported: bool = False) -> str:
    """Badges for what is not a fit of real records."""
    labels = [
        *([] if origin == Origin.REAL else [Origin(origin).label]),
        *([_("Reported")] if reported else []),
    ]
    return format_html(' <span class="badge mark-badge">{}</span>' * len(labels), *labels) if labels else ""


def _across(beta: float) -> float:
    share = (math.log10(min(max(beta, 0.1), 10)) + 1) / 2
    return _BAR_MARGIN + share * (_BAR_WIDTH - 2 * _BAR_MARGIN)
