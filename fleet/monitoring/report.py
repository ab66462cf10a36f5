"""The monthly report's tables, and its workbook."""

import io
from collections.abc import Iterable
from datetime import date
from typing import Any

import xlsxwriter
from django.http import FileResponse
from django.utils.translation import gettext as _

from fleet.accounts.models import User
from fleet.monitoring import actions, tables, trends
from fleet.monitoring.models import StoredTrend
from fleet.monitoring.steps import MONTH, Figures, by_step
from fleet.monitoring.storing import Surveyed
from fleet.ranking.models import Finding
from fleet.records.models import Origin
from fleet.ui import formats
from fleet.ui.downloads import TEXT_STAYS_TEXT, XLSX, attachment, write_text
from fleet.ui.marking import mark_workbook
from fleet.ui.tables import Table


def whole_trend(found: Surveyed) -> StoredTrend | None:
    return found.of_kind(trends.ALL).first()


def steps_of(found: Surveyed, trend: StoredTrend | None, step: str, has_mtbur: bool = True) -> list[Figures]:
    return by_step(trend.tables, found.survey.first_month or date.min, step, has_mtbur) if trend else []


def alert_table(found: Surveyed, user: User) -> tables.AlertTable:
    findings = actions.findings_of(found.subject, user).filter(part__in=found.alerts.values("part"))
    return tables.AlertTable(found, {each.part_id: each for each in findings}, user.can_advise)


def action_table(found: Surveyed, user: User, *, only_open: bool = True) -> tables.ActionTable:
    findings: list[Finding] = list(actions.findings_of(found.subject, user, only_open=only_open))
    # Another wing's finding is judged by that wing's records, on its own page.
    here = [
        each
        for each in findings
        if actions.subject_of_finding(each, user).selection == found.subject.selection
    ]
    return tables.ActionTable(findings, actions.judge_findings(here, found))


def report_tables(
    found: Surveyed, user: User, whole: StoredTrend | None, most_parts: int | None = None
) -> dict[str, Table]:
    """`most_parts` cuts the two long ones short, for print."""
    steps = steps_of(found, whole, MONTH)
    removed = found.parts.filter(latest_removals__gt=0).order_by("-latest_removals", "name")
    return {
        "hours": tables.FleetTable("hours", found.fleets),
        "removals": tables.MonthRemovalsTable("removals", list(removed[:most_parts]), found),
        "rates": tables.RateTable(found, list(found.parts[:most_parts]), trends.PART, MONTH, steps),
        "alerts": alert_table(found, user),
        "rogues": tables.RogueTable("rogues", found.survey.rogues.all(), found),
        "actions": action_table(found, user),
    }


def report_download(found: Surveyed, user: User) -> FileResponse:
    month, subject = found.survey.current_month or date.min, found.subject
    words = [_("Monthly report"), formats.month_name(month), subject.selection.describe()]
    title = ", ".join(
        [*words, *([] if subject.origin == Origin.REAL else [str(Origin(subject.origin).label)])]
    )
    return attachment(_workbook(found, user, title), f"monthly-report-{month:%Y-%m}.xlsx", XLSX)


def _workbook(found: Surveyed, user: User, title: str) -> bytes:
    whole = whole_trend(found)
    made = report_tables(found, user, whole)
    names = {
        "hours": _("Flying hours"),
        "removals": _("Removals"),
        "rates": _("Rates"),
        "alerts": _("Alerts"),
        "rogues": _("Rogues"),
        "actions": _("Open actions"),
    }
    sheets = {name: made[key] for key, name in names.items()}
    if whole:
        sheets[_("By month")] = tables.StepTable(whole, steps_of(found, whole, MONTH), MONTH)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, TEXT_STAYS_TEXT | {"default_date_format": "yyyy-mm-dd"}) as workbook:
        for name, table in sheets.items():
            _write_sheet(workbook, name, title, table.export_rows())
        mark_workbook(workbook)
    return content.getvalue()


def _write_sheet(workbook: xlsxwriter.Workbook, name: str, title: str, rows: Iterable[list[Any]]) -> None:
    sheet, bold = workbook.add_worksheet(name), workbook.add_format({"bold": True})
    write_text(sheet, 0, 0, title, bold)
    for row, cells in enumerate(rows, 2):
        for column, cell in enumerate(cells):
            if cell is None or isinstance(cell, int | float | date):
                sheet.write(row, column, cell)
            else:
                write_text(sheet, row, column, str(cell), bold if row == 2 else None)
    sheet.set_column(0, 0, 36)
    sheet.set_column(1, 16, 18)
    sheet.freeze_panes(3, 1)
