"""The menu. An entry names its page and the right, a property of User, that shows it."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


class Entry(NamedTuple):
    page: str
    label: StrOrPromise
    right: str = "is_active"


MAIN = [
    Entry("ranking:home", _("Ranking"), "reads_records"),
    Entry("ranking:wings", _("Wings"), "reads_records"),
    Entry("ranking:reviews", _("Reviews"), "reads_all_wings"),
    Entry("planning:forecast", _("Forecast"), "reads_records"),
    Entry("records:list", _("Records"), "reads_records"),
    Entry("imports:list", _("Uploads"), "reads_records"),
    Entry("studies:list", _("Studies")),
    Entry("workshops:lessons", _("Lessons")),
    Entry("workshops:list", _("Workshops"), "sees_workshops"),
]
ACCOUNT = [
    Entry("accounts:users", _("Users"), "is_administrator"),
    Entry("accounts:units", _("Wings and squadrons"), "is_administrator"),
    Entry("jobs:list", _("Jobs")),
    Entry("accounts:tokens", _("API tokens")),
    Entry("accounts:password", _("Change password")),
]


def navigation(request: HttpRequest) -> dict[str, Any]:
    """Functions, called only if a template needs them: this runs again for each cell with a template."""

    def links(entries: list[Entry]) -> list[dict[str, Any]]:
        user = getattr(request, "user", None)
        shown = [entry for entry in entries if getattr(user, entry.right, False)]
        return [{"url": reverse(entry.page), "label": entry.label} for entry in shown]

    def main_menu() -> list[dict[str, Any]]:
        return [link | {"is_current": _encloses(link["url"], request.path)} for link in links(MAIN)]

    return {"main_menu": main_menu, "account_menu": lambda: links(ACCOUNT)}


def _encloses(section: str, path: str) -> bool:
    return path == section or (section != "/" and path.startswith(section))
