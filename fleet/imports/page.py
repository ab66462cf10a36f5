"""Everything that an upload's page shows."""

from typing import Any

from django.utils.translation import gettext, ngettext

from fleet.accounts.models import User, Wing
from fleet.accounts.scope import UserRequest
from fleet.flying.models import LogPeriod
from fleet.flying.periods import period_text
from fleet.imports import tables
from fleet.imports.disk_use import expiry_of
from fleet.imports.forms import ReadOptionsForm, SquadronForm, field_choices
from fleet.imports.log_period import PERIOD
from fleet.imports.models import Import, ImportState
from fleet.imports.preview_contents import NEW_ROWS_SHOWN
from fleet.imports.preview_form import PreviewForm
from fleet.imports.preview_lists import Entry, PreviewList
from fleet.imports.purging import remains_of
from fleet.imports.staleness import is_stale
from fleet.imports.undoing import later_uploads
from fleet.logs import FIELD_LABELS, KIND_LABELS, SheetKind
from fleet.records.catalogue import visible_aircraft_types
from fleet.ui.formats import number
from fleet.ui.tabs import Choice, Tabs

_OF_COMPARISON = ("parts", "new", "changed", "corrected", "missing", "hours", "fleets", "listings")
_OF_RECORDS = ("serial", "age", "state", "quantity", "aircraft", "install_date", "removal_date")


def page_context(request: UserRequest, upload: Import) -> dict[str, Any]:
    user = request.user
    may_edit = Import.objects.editable_by(user).filter(pk=upload.pk).exists()
    context: dict[str, Any] = {"upload": upload, "summary": upload.summary, "may_edit": may_edit}
    if upload.is_working:
        return context
    if upload.state == ImportState.PURGED:
        return context | ({"remains": remains_of(upload)} if user.is_administrator else {})
    sheets = [
        sheet | {"holds": gettext(KIND_LABELS[sheet["kind"]])} for sheet in PreviewList(upload, "sheets")
    ]
    corrections = [(each, gettext(FIELD_LABELS[each.field])) for each in upload.read_options.corrections]
    context |= {"is_open": upload.is_open, "sheets": sheets, "corrections": corrections}
    if upload.is_open:
        context |= _forms(upload, user, sheets) | {"expires": expiry_of(upload)}
    if upload.state == ImportState.REFUSED:
        return context
    code = request.GET.get("kind")
    context |= _tables(upload, sheets, code) | {"code": code, "new_rows_shown": NEW_ROWS_SHOWN}
    if is_stale(upload):
        context |= {"is_stale": True} | dict.fromkeys(_OF_COMPARISON)
    context |= {"holds": _contents(upload.summary), "to_check": _to_check(upload)}
    if upload.state == ImportState.ACCEPTED:
        context |= _periods(upload, user)
        context["later"] = later_uploads(upload).visible_to(user).select_related("source") if may_edit else ()
    return context | {"tabs": Tabs.by_query(request, _tabs(context))}


def _contents(summary: dict[str, Any]) -> str:
    """As "31 removals, 12 installed units"."""
    counts = [summary.get(name, 0) for name in ("removals", "installed", "reported", "flying", "parts_list")]
    texts = [
        ngettext("%(count)s removal", "%(count)s removals", counts[0]),
        ngettext("%(count)s installed unit", "%(count)s installed units", counts[1]),
        ngettext("%(count)s reported result", "%(count)s reported results", counts[2]),
        ngettext("%(count)s row of flying hours", "%(count)s rows of flying hours", counts[3]),
        ngettext("%(count)s part on a parts list", "%(count)s parts on a parts list", counts[4]),
    ]
    said = [text % {"count": number(count)} for text, count in zip(texts, counts, strict=True) if count]
    rows = summary["rows_read"]
    return ", ".join(said) or ngettext("%(count)s row", "%(count)s rows", rows) % {"count": number(rows)}


def _to_check(upload: Import) -> int:
    summary, answered = upload.summary, upload.chosen.same_parts
    unanswered = [each for each in summary.get("same_parts", ()) if each["key"] not in answered]
    remarked = summary.get("remarked", sum(kind["count"] for kind in summary["remarks"]))
    return (
        len(summary["questions"]) + len(summary["cautions"]) + len(unanswered) + summary["listed"] + remarked
    )


def _periods(upload: Import, user: User) -> dict[str, Any]:
    """As they stand now, which is with any correction made since."""
    periods = LogPeriod.objects.visible_to(user).standing().filter(source=upload.pk)
    shown = [(each, period_text(each.period)) for each in periods.select_related("squadron", "aircraft_type")]
    return {"periods": shown, "lacks_period": not shown and upload.summary.get(PERIOD) is not None}


def _tabs(context: dict[str, Any]) -> list[Choice]:
    lists = {
        "changed": gettext("Changed rows"),  # first, since they overwrite what is stored
        "new": gettext("New rows"),
        "hours": gettext("Flying hours"),
        "listings": gettext("Parts list"),
        "parts": gettext("Parts found"),
        "corrected": gettext("Already corrected"),
        "missing": gettext("Stored rows that this file lacks"),
    }
    if not context["is_open"]:
        lists |= {"listed": gettext("Rejected rows"), "remarks": gettext("Warnings")}
    tabs: list[Choice] = [
        (key, label, len(context[key].entries)) for key, label in lists.items() if context.get(key)
    ]
    if context["corrections"]:
        tabs.append(("corrections", gettext("Your corrections"), len(context["corrections"])))
    return [*tabs, ("how-read", gettext("How the file was read"))]


def _forms(upload: Import, user: User, sheets: list[Entry]) -> dict[str, Any]:
    options = upload.read_options
    found = {
        "form": PreviewForm(upload, user),
        "aircraft_types": visible_aircraft_types(user),
        "read_options": ReadOptionsForm(
            initial=upload.options | {"blank_parts": options.blank_parts or "list"}, auto_id="read_%s"
        ),
        "fields_of_sheet": {sheet["name"]: field_choices(SheetKind(sheet["kind"])) for sheet in sheets},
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
    """Its boxes belong to the page's form of this name, wherever they stand."""
    initial = {"new_squadron": suggestion.get("name"), "new_wing": suggestion.get("wing")}
    form = SquadronForm(initial=initial, auto_id=f"{name}_%s")
    for field in form.fields.values():
        field.widget.attrs["form"] = name
    return form


def _tables(upload: Import, sheets: list[Entry], code: str | None) -> dict[str, Any]:
    """`code` narrows the remarks to one kind."""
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
        "listed": tables.RejectedTable(PreviewList(upload, "listed"), sheets, hidden),
        "remarks": tables.ProblemTable("remarks", remarks, hidden),
        **{name: table(name, PreviewList(upload, name), hidden) for name, table in tables.OF_LIST.items()},
    }
    return {name: table for name, table in shown.items() if len(table.entries)}
