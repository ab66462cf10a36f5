"""The first sheet: scope, date and method, the way to every item, and the verdicts and cautions."""

from collections.abc import Sequence

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from analysis.decisions import chance_note, verdict_name
from fleet.reports.workbook.book import Book
from fleet.reports.workbook.lists import Listed
from fleet.reports.workbook.sheets import Link, Styled, Worksheet, Worksheets
from fleet.ui.formats import moment, number, say

_ITEMS = range(5, 11)
_WIDTHS = (44, 28, 90, *[6] * len(_ITEMS))


def add_contents_sheet(sheets: Worksheets) -> Worksheet:
    return sheets.add(_("Contents"), _WIDTHS)


def write_contents(sheet: Worksheet, book: Book, lists: Sequence[Link], parts: Sequence[Listed]) -> None:
    sheet.line(book.title, style="title")
    if settings.MARKING:
        sheet.line(settings.MARKING, style="label")
    dae = _("DAE method: Weibull, by regression on Y, with adjusted ranks and Bernard's median ranks.")
    facts = {_("Scope"): book.scope, _("Made"): moment(timezone.now()), _("Method"): book.method or dae}
    for name, fact in facts.items():
        sheet.paragraph(f"{name}: {fact}", len(_WIDTHS))
    sheet.line()
    for note in [*book.notes, *_general_notes(parts)]:
        sheet.paragraph(note, len(_WIDTHS))
    sheet.line()
    for link in lists:
        sheet.line(link)
    detailed = [(part, own) for part, own in parts if own]
    if not detailed:
        return
    sheet.line()
    legend = _(
        "For each fitted part: 5, the data prepared for regression; 6, the regression summary with β and α; "
        "7, design against actual reliability; 8, the reliability calculator; 9, the PDF; 10, the CDF."
    )
    sheet.paragraph(legend, len(_WIDTHS))
    sheet.header(_("Part name"), _("Verdict"), _("Cautions"), *map(str, _ITEMS))
    for part, own in detailed:
        verdict = say(verdict_name(part.ranked.verdict)) if part.ranked and part.ranked.verdict else None
        links = [
            Styled(Link(str(item), own.name, own.items[item]), "") if item in own.items else None
            for item in _ITEMS
        ]
        sheet.wrapped(Link(part.name, own.name), verdict, " ".join([*part.marks, *part.notes]), *links)


def _general_notes(parts: Sequence[Listed]) -> list[str]:
    notes = [
        _(
            "Blue cells are inputs. Change an age on the first data sheet and the ranks, β, α and the curves "
            "follow. Verdicts, bounds and the order of parts are values as of the date above, and do not."
        )
    ]
    ranked = [(part, own) for part, own in parts if part.ranked]
    fitted = [own for part, own in ranked if part.ranked.beta and not part.reported]
    if ranked:
        counts = {
            "parts": number(sum(part.ranked.failures > 0 for part, _own in ranked)),
            "removals": number(sum(part.ranked.failures for part, _own in ranked)),
            "fitted": number(len(fitted)),
        }
        summary = _("Early removals: %(removals)s. Parts that had them: %(parts)s. Parts fitted: %(fitted)s.")
        notes.insert(0, summary % counts)
    if (judged := sum(bool(part.ranked.verdict) for part, _own in ranked)) > 1:
        notes.insert(1, say(chance_note(judged)))
    if None in fitted:
        limit = _(
            "Only %(limit)s parts have a sheet of their own: first those with a confirmed verdict, then by "
            "rising β. Narrow the filter, or export a part from its page, for the others."
        )
        notes.append(limit % {"limit": number(len(fitted) - fitted.count(None))})
    return notes
