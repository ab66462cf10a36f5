"""The workbook of a ranking that is not in the database: the command line's, or a trainee's."""

import io
from collections.abc import Sequence

from django.utils.translation import gettext as _

from fleet.counting.from_logs import LoggedPart
from fleet.reports.workbook.book import Book, BookPart
from fleet.reports.workbook.writing import dae_fit, notes_of, with_own_sheets, write_workbook


def logged_workbook(parts: Sequence[LoggedPart], scope: str, notes: Sequence[str] = ()) -> bytes:
    """`parts` come from `rank_rows`; `scope` names the logs."""
    fitted = [
        (place, part.assessment)
        for place, part in enumerate(parts)
        if part.assessment.beta and not part.reported
    ]
    detailed = with_own_sheets(fitted)
    book_parts = (
        BookPart(
            part.name,
            part.part_numbers,
            part.interval,
            part.unit,
            part.rows,
            fit=dae_fit(part.rows) if place in detailed else None,
            notes=notes_of(part.assessment, part.unit),
            ranked=part.assessment,
            reported=part.reported,
            delta=part.delta,
            marks=[_("Reported")] if part.reported else [],
        )
        for place, part in enumerate(parts)
    )
    content = io.BytesIO()
    write_workbook(content, Book(_("TCI early-removal ranking"), scope, book_parts, notes=notes))
    return content.getvalue()
