"""Workbooks of a ranking or a review: made at once if small, else by a job that leaves a file."""

import io
import time
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import accumulate
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db.models import QuerySet, Sum
from django.http import FileResponse
from django.utils import timezone, translation

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import User
from fleet.jobs.kinds import Progress
from fleet.jobs.models import Job
from fleet.ranking.filters import FITTED, filter_rows
from fleet.ranking.fit_sets import Ranking, catch_up, fit_set_for, ranking_of
from fleet.ranking.models import Review
from fleet.ranking.own_jobs import start_own_job
from fleet.ranking.selection import Selection
from fleet.ranking.snapshots import record_count
from fleet.reports.books import ranking_book, review_book
from fleet.reports.workbook import Book, require_room_for, write_workbook
from fleet.ui.downloads import XLSX, attachment

EXPORT_JOB = "export"
KEPT_DAYS = 7
UNITS_AT_ONCE, SHEETS_AT_ONCE = 2000, 25
_GONE = Message(
    "export-expired",
    gettext_noop("A workbook is kept for %(days)s days, and this one is gone. Export it again."),
    {"days": KEPT_DAYS},
)


@dataclass(frozen=True)
class Export:
    """What to export of a selection: its ranking, perhaps narrowed, or the review that froze it."""

    search: str = ""
    parts: str = ""
    review_id: int | None = None
    origin: str = ""

    def book(self, selection: Selection, progress: Progress = lambda fraction: None) -> Book:
        """Too many records are refused here, as writing them would take minutes to find that out."""
        if self.review_id:
            review = Review.objects.get(pk=self.review_id)
            frozen = review.rows.values_list("records", flat=True).iterator(chunk_size=50)
            for so_far in accumulate(map(record_count, frozen)):
                require_room_for(so_far)
            return review_book(
                review, _in_order(filter_rows(review.rows.defer("records"), "", "", self.origin)), progress
            )
        fit_set = fit_set_for(selection)
        catch_up(fit_set)
        rows = filter_rows(Ranking(fit_set).fits, self.search, self.parts, self.origin)
        require_room_for(selection.records().counted().filter(part__in=rows.values("part")).count())
        return ranking_book(selection, _in_order(rows), progress, narrowed=bool(self.search or self.parts))

    def is_small(self, selection: Selection, user: User) -> bool:
        rows: QuerySet[Any]
        if self.review_id:
            rows = Review.objects.get(pk=self.review_id).rows.all()
        elif (ranking := ranking_of(selection, user)).behind:
            return False
        else:
            rows = filter_rows(ranking.fits, self.search, self.parts, self.origin)
        units = rows.aggregate(units=Sum("failures", default=0) + Sum("suspensions", default=0))["units"]
        return units <= UNITS_AT_ONCE and rows.filter(FITTED).count() <= SHEETS_AT_ONCE

    def start(self, selection: Selection, user: User) -> Job:
        about = {"export": asdict(self), "language": translation.get_language(), "file": uuid.uuid4().hex}
        return start_own_job(EXPORT_JOB, user, selection, **about)


def download(book: Book) -> FileResponse:
    content = io.BytesIO()
    write_workbook(content, book)
    return _as_download(content.getvalue(), book.title)


def build_file(book: Book, file: str) -> str:
    """Returns the workbook's title. Two runs of one job each write a draft of their own."""
    folder = _path(file).parent
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.iterdir():
        with suppress(OSError):  # another job may be sweeping too
            if old.stat().st_mtime < time.time() - KEPT_DAYS * 24 * 3600:
                old.unlink()
    draft = folder / f"{uuid.uuid4().hex}.draft"
    try:
        write_workbook(draft, book)
        draft.replace(_path(file))
    finally:
        draft.unlink(missing_ok=True)
    return book.title


def download_built(job: Job) -> FileResponse:
    try:
        return _as_download(_path(job.arguments["file"]).open("rb"), str(job.result))
    except FileNotFoundError:
        raise InputError(_GONE) from None


def _in_order(rows: QuerySet[Any]) -> list[Any]:
    return sorted(rows, key=lambda row: (row.beta is None, row.beta or 0, -row.failures, row.name))


def _path(file: str) -> Path:
    return Path(settings.MEDIA_ROOT) / "exports" / f"{file}.xlsx"


def _as_download(content: bytes | IO[bytes], title: str) -> FileResponse:
    return attachment(content, f"{title[:100]} {timezone.localdate()}.xlsx", XLSX)
