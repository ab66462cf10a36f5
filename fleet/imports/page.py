"""Everything that an upload's page shows."""

from typing import Any

from django.utils.translation import gettext

from fleet.accounts.models import User, Wing
from fleet.imports import tables
from fleet.imports.forms import OwnerForm, ReadOptionsForm, SquadronForm, field_choices
from fleet.imports.models import Import, ImportState
from fleet.imports.preview_contents import NEW_ROWS_SHOWN
from fleet.imports.preview_lists import Entry, PreviewList
from fleet.imports.staleness import is_stale
from fleet.imports.undoing import later_uploads
from fleet.logs import FIELD_LABELS, KIND_LABELS, SheetKind
from fleet.records.catalogue import visible_aircraft_types

_OF_COMPARISON = ("parts", "new", "changed", "missing")
_OF_RECORDS = ("serial", "age", "state", "quantity", "aircraft", "install_date", "removal_date")


def page_context(upload: Import, user: User, code: str | None) -> dict[str, Any]:
    """`code` narrows the remarks to one kind."""
    may_edit = Import.objects.editable_by(user).filter(pk=upload.pk).exists()
    context: dict[str, Any] = {"upload": upload, "summary": upload.summary, "may_edit": may_edit}
    if upload.is_working:
        return context
    context["is_open"] = upload.is_open
    if upload.is_open:
        context |= _forms(upload, user)
    sheets = [
        sheet | {"holds": gettext(KIND_LABELS[sheet["kind"]])} for sheet in PreviewList(upload, "sheets")
    ]
    context["sheets"] = sheets
    corrections = upload.read_options.corrections
    context["corrections"] = [(each, gettext(FIELD_LABELS[each.field])) for each in corrections]
    if upload.state != ImportState.REFUSED:
        context |= _tables(upload, sheets, code) | {"code": code, "new_rows_shown": NEW_ROWS_SHOWN}
    if is_stale(upload):
        context |= {"is_stale": True} | dict.fromkeys(_OF_COMPARISON)
    if upload.state == ImportState.ACCEPTED and may_edit:
        context["later"] = later_uploads(upload).visible_to(user).select_related("source")
    return context


def _forms(upload: Import, user: User) -> dict[str, Any]:
    options = upload.read_options
    found = {
        "place": OwnerForm(upload, user),
        "aircraft_types": visible_aircraft_types(user),
        "reading": ReadOptionsForm(initial=upload.options | {"blank_parts": options.blank_parts or "list"}),
        "as_of": ReadOptionsForm(initial={"as_of": options.as_of})["as_of"],
        "fields": field_choices(),
        "asks": any(question["required"] for question in upload.summary.get("questions", ())),
    }
    if user.is_administrator:
        titled = {} if upload.squadron_id else upload.summary.get("titled_squadron", {})
        unknown = [each for each in upload.summary.get("unknown_squadrons", ()) if each != titled]
        found |= {
            "wings": Wing.objects.all(),
            "own_squadron": _squadron_form(titled, "own"),
            "other_squadrons": [_squadron_form(each, f"other{index}") for index, each in enumerate(unknown)],
        }
    return found


def _squadron_form(suggestion: Entry, name: str) -> SquadronForm:
    initial = {"new_squadron": suggestion.get("name"), "new_wing": suggestion.get("wing")}
    return SquadronForm(initial=initial, auto_id=f"{name}_%s")


def _tables(upload: Import, sheets: list[Entry], code: str | None) -> dict[str, Any]:
    summary = upload.summary
    several = sum(sheet["kind"] != SheetKind.SKIPPED for sheet in sheets) > 1
    hidden: tuple[str, ...] = () if several else ("sheet",)
    hidden += () if upload.is_open else ("correction",)
    if not summary["reported"]:
        hidden += ("reported", "beta", "alpha")
    elif summary["reported"] + summary["listed"] == summary["rows_read"]:
        hidden += ("failures", "suspensions", *_OF_RECORDS)
    remarks = PreviewList(upload, "problems", code=code, listed=False)
    shown = {
        "parts": tables.PartsTable("parts", PreviewList(upload, "parts"), hidden),
        "listed": tables.ListedTable(PreviewList(upload, "listed"), sheets, hidden),
        "remarks": tables.ProblemTable("remarks", remarks, hidden),
        "new": tables.NewTable("new", PreviewList(upload, "new"), hidden),
        "changed": tables.ChangedTable("changed", PreviewList(upload, "changed"), hidden),
        "missing": tables.MissingTable("missing", PreviewList(upload, "missing"), hidden),
    }
    return {name: table for name, table in shown.items() if len(table.entries)}
