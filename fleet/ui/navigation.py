"""The menu, grouped by what people come to do. An entry's right is the property of User that shows it."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise


class Entry(NamedTuple):
    page: str
    label: StrOrPromise
    right: str = "is_active"


class Group(NamedTuple):
    """A group that leaves a user one entry is shown as that entry."""

    label: StrOrPromise
    entries: list[Entry]


GROUPS = [
    Group(_("Ranking"), [Entry("ranking:home", _("Ranking"), "reads_records")]),
    Group(_("Attention"), [Entry("ranking:attention", _("Attention"), "reads_records")]),
    Group(
        pgettext_lazy("menu", "Report"),
        [
            Entry("reports:brief", _("Brief"), "reads_records"),
            Entry("monitoring:report", _("Monthly report"), "reads_records"),
            Entry("monitoring:alerts", _("Rates and alerts"), "reads_records"),
            Entry("ranking:wings", _("Wings side by side"), "reads_records"),
            Entry("ranking:reviews", _("Reviews"), "reads_all_wings"),
        ],
    ),
    Group(
        pgettext_lazy("menu", "Plan"),
        [
            Entry("planning:forecast", _("Forecast"), "reads_records"),
            Entry("aircraft:due", _("Due list"), "reads_records"),
            Entry("aircraft:list", _("Aircraft"), "reads_records"),
        ],
    ),
    Group(
        pgettext_lazy("menu", "Data"),
        [
            Entry("imports:list", _("Uploads"), "reads_records"),
            Entry("records:list", _("Records"), "reads_records"),
            Entry("flying:home", _("Flying hours"), "reads_records"),
            Entry("flying:parts-list", _("Parts lists"), "reads_records"),
            Entry("records:doubles", _("Part catalogue"), "can_advise"),
            Entry("exchange:send", _("Parcels"), "handles_parcels"),
        ],
    ),
    Group(
        pgettext_lazy("menu", "Learn"),
        [
            Entry("workshops:lessons", _("Lessons")),
            Entry("studies:list", _("Studies")),
            Entry("workshops:list", _("Workshops"), "sees_workshops"),
            Entry("help:contents", _("Manual")),
        ],
    ),
]
MAIN = [entry for group in GROUPS for entry in group.entries]
ACCOUNT = [
    Entry("accounts:users", _("Users"), "is_administrator"),
    Entry("accounts:units", _("Wings and squadrons"), "is_administrator"),
    Entry("audit:list", _("Audit trail"), "is_administrator"),
    Entry("operations:status", _("Health and backups"), "is_administrator"),
    Entry("jobs:list", _("Jobs")),
    Entry("accounts:tokens", _("API tokens")),
    Entry("accounts:codes", _("One-time codes"), "is_offered_codes"),
    Entry("accounts:password", _("Change password"), "has_own_password"),
]


def navigation(request: HttpRequest) -> dict[str, Any]:
    """Functions, called only if a template needs them: this runs again for each cell with a template."""

    def links(entries: list[Entry]) -> list[dict[str, Any]]:
        user = getattr(request, "user", None)
        shown = [entry for entry in entries if getattr(user, entry.right, False)]
        return [{"url": reverse(entry.page), "label": entry.label} for entry in shown]

    def main_menu() -> list[dict[str, Any]]:
        groups = [(group.label, shown) for group in GROUPS if (shown := links(group.entries))]
        around = [
            link["url"] for _label, shown in groups for link in shown if _encloses(link["url"], request.path)
        ]
        current = max(around, key=len, default=None)
        return [
            {
                "label": label,
                "links": [link | {"is_current": link["url"] == current} for link in shown],
                "is_current": any(link["url"] == current for link in shown),
            }
            for label, shown in groups
        ]

    return {"main_menu": main_menu, "account_menu": lambda: links(ACCOUNT)}


def _encloses(section: str, path: str) -> bool:
    return path == section or (section != "/" and path.startswith(section))
