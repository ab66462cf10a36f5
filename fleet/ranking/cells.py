"""Small pieces of HTML that tables and pages share."""

import math
from collections.abc import Callable

from django.utils.html import format_html
from django.utils.translation import gettext as _

from analysis import Estimate
from analysis.decisions import INFANT_MORTALITY, WEAR_OUT, bound_text, verdict_name
from analysis.decisions.planning import age_text
from fleet.ranking import notes
from fleet.ranking.models import RankedPart
from fleet.records.models import Origin
from fleet.ui import formats
from fleet.ui.badges import badge
from fleet.ui.formats import MISSING, say, span

# The bar runs from β 0.1 to 10 on a log scale, which puts 1 in the middle.
_BAR_WIDTH, _BAR_MARGIN = 72, 3
_VERDICT_MARKS = {INFANT_MORTALITY: "◀", WEAR_OUT: "▶"}
_NUMBERS_SHOWN = 3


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
    bounds = notes.beta_bounds(row)
    if bounds is None:
        return ""
    return span(*(bound_text(bound) if math.isfinite(bound) else "∞" for bound in bounds))


def bounds_bar(row: RankedPart) -> str:
    bounds = notes.beta_bounds(row)
    if bounds is None or (row.life and not row.life.beta):
        return ""
    left, right = map(_across, bounds)
    return format_html(
        '<span class="bounds verdict-{verdict}"><svg width="{width}" height="12" aria-hidden="true">'
        '<path class="track" d="M0 6H{width}"/><path class="span" d="M{left} 6H{right}"/>'
        '<path class="one" d="M{one} 0V12"/></svg><small>β {text}</small></span>',
        verdict=row.verdict,
        width=_BAR_WIDTH,
        left=f"{left:.1f}",
        right=f"{max(right, left + 1):.1f}",
        one=f"{_across(1):.1f}",
        text=bounds_text(row),
    )


def pattern(row: RankedPart) -> str:
    """The DAE's pattern, muted unless the verdict confirms it."""
    if row.pattern is None or row.beta is None:
        return MISSING
    if doubt := contradiction(row):
        return doubt
    is_confirmed = row.verdict == (INFANT_MORTALITY if row.beta < 1 else WEAR_OUT)
    if is_confirmed:
        return say(row.pattern.name)
    html = '<span class="unconfirmed">{}<span class="visually-hidden"> ({})</span></span>'
    return format_html(html, say(row.pattern.name), _("not confirmed"))


def contradiction(row: RankedPart) -> str:
    """A badge for DAE figures whose line the survivors contradict."""
    return (
        badge(_("Line does not fit"), "warn", say(row.contradiction, row.unit)) if row.contradiction else ""
    )


def action_text(row: RankedPart) -> str:
    """Empty for a reported result, and in a review that was saved before parts had actions."""
    return say(notes.action(row)) if row.life and not row.reported else ""


def action(row: RankedPart) -> str:
    """The part's one action. Every page shows it through this."""
    html = '<span class="action{}" data-action>{}</span>'
    return format_html(html, " urgent" if notes.needs_action(row) else "", action_text(row) or MISSING)


def suggestion(row: RankedPart) -> str:
    """The present TBO beside the suggested one, rounded as in the sentence of advice."""
    if not row.suggested_interval:
        return ""
    suggested = (
        f"{age_text(row.suggested_interval, down=True)}\N{NO-BREAK SPACE}{formats.unit_label(row.unit)}"
    )
    if not row.interval:
        return _("about %(suggested)s") % {"suggested": suggested}
    present = formats.number(row.interval)
    return _("from %(present)s to about %(suggested)s") % {"present": present, "suggested": suggested}


def estimate_texts(estimate: Estimate, write: Callable[[float], str]) -> tuple[str, str]:
    """The value and its bounds. Where there is no value, the one bound stands in its place."""
    lower, upper = (
        write(side) if side is not None and math.isfinite(side) else None
        for side in (estimate.lower, estimate.upper)
    )
    if estimate.value is None:
        return span(lower, upper) or MISSING, ""
    return write(estimate.value), "" if lower == upper else span(lower, upper)


def failing_share(row: RankedPart) -> str:
    estimate = row.life and row.life.fails_before_tbo
    return two_lines(*estimate_texts(estimate, formats.share)) if estimate else MISSING


def mtbur(row: RankedPart) -> str:
    estimate = row.life and row.life.mtbur
    return (
        two_lines(estimate_texts(estimate, formats.rough)[0], formats.unit_label(row.unit))
        if estimate
        else MISSING
    )


def dae_age(row: RankedPart, value: float | None) -> str:
    """α or Δ, to the digit of the user's own spreadsheet, unless α lies far past the records."""
    if value is None or row.alpha is None:
        return MISSING
    limit = formats.far_limit(row.alpha, row.life.oldest_age if row.life else None)
    if limit:
        text = _("over %(age)s") % {"age": formats.rough(limit + value - row.alpha)}
    else:
        text = formats.number(value, 0) if abs(value) >= 100 else formats.rough(value)
    return two_lines(text, formats.unit_label(row.unit))


def two_lines(first: object, second: object) -> str:
    return format_html("{} <small>{}</small>", first, second)


def identity(row: RankedPart) -> str:
    """The aircraft types and the part numbers, for the line under a part's name."""
    more = len(row.numbers) - _NUMBERS_SHOWN
    numbers = ", ".join(row.numbers[:_NUMBERS_SHOWN]) + (f" +{more}" if more > 0 else "")
    return " · ".join(filter(None, [", ".join(row.types), numbers]))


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
