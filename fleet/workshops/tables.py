from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from analysis.decisions import verdict_name
from fleet.counting.from_logs import LoggedPart
from fleet.ui.formats import say, unit_label
from fleet.ui.tables import DateColumn, NumberColumn, Table
from fleet.workshops.catalogue import TEST
from fleet.workshops.joining import MOST_TRAINEES
from fleet.workshops.marking.questions import STEP_TITLES
from fleet.workshops.models import Workshop
from fleet.workshops.progress import Standing


class WorkshopTable(Table):
    date = DateColumn(_("Date"))
    unit_name = tables.Column(
        _("Wing or school"), order_by=("wing__name", "school"), linkify=("workshops:detail", [tables.A("pk")])
    )
    kind = tables.Column(_("Course"))
    facilitator = tables.Column(_("Facilitator"), order_by="facilitator__username")
    attendance = NumberColumn(_("Attended"))
    tested = NumberColumn(_("Tested"))
    mean_mark = NumberColumn(_("Mean mark (of 100)"), 1)


class MarkTable(Table):
    per_page = MOST_TRAINEES

    number = NumberColumn(_("No."))
    name = tables.Column(_("Name"))
    exercises = NumberColumn(_("Exercises finished"))


def mark_table(workshop: Workshop, everyone: list[Standing], *, with_papers: bool) -> MarkTable:
    """A trainee who did not sit the test has no mark, which is not a 0."""
    rows = []
    for standing in everyone:
        trainee, test = standing.trainee, standing.sheets.get(TEST)
        row = {"number": trainee.number, "name": trainee.name, "exercises": standing.exercises_done}
        row |= {"unit": workshop.unit_name, "date": workshop.date, "course": workshop.get_kind_display()}
        row |= dict.fromkeys(["mark", *STEP_TITLES])
        rows.append(row | ({"mark": test.mark, **test.step_marks} if test else {}))

    def paper(record: dict[str, Any]) -> str | None:
        has_one = with_papers and record["mark"] is not None
        return reverse("workshops:marked-test", args=[workshop.pk, record["number"]]) if has_one else None

    columns = [("mark", NumberColumn(_("Mark (of 100)"), 1, linkify=paper))]
    columns += [(key, NumberColumn(title, 1)) for key, title in STEP_TITLES.items()]
    # The page's heading has these. A download needs them on every row, to be joined with others.
    about = {
        "unit": tables.Column(_("Wing or school"), visible=False),
        "date": DateColumn(_("Date"), visible=False),
        "course": tables.Column(_("Course"), visible=False),
    }
    extra_columns = [*(columns if workshop.has_test else []), *about.items()]
    return MarkTable("marks", rows, extra_columns=extra_columns)


class PartTable(Table):
    """Its order is the deliverable, so it does not sort. It has no α or Δ, as a later step asks for α."""

    name = tables.Column(_("Part"))
    failures = NumberColumn(_("Failures"))
    beta = NumberColumn("β", 3)
    verdict = tables.Column(_("Verdict"), attrs={"td": {"class": "verdict-words"}})
    interval = NumberColumn("TBO")
    unit = tables.Column(_("Unit"))
    part_numbers = tables.Column("P/N")


def part_table(parts: list[LoggedPart], *, with_verdict: bool) -> PartTable:
    def row(part: LoggedPart) -> dict[str, Any]:
        found = part.assessment
        return {
            "name": part.name,
            "failures": found.failures,
            "beta": found.beta,
            "verdict": say(verdict_name(found.verdict)) if found.verdict else None,
            "interval": part.interval,
            "unit": unit_label(part.unit),
            "part_numbers": ", ".join(part.part_numbers),
        }

    left_out = ("part_numbers",) if with_verdict else ("beta", "verdict")
    return PartTable("parts", [row(part) for part in parts], exclude=left_out, orderable=False)
