"""What every tab of a part's page has: its heading and its tabs."""

from typing import Any

from django.http import HttpRequest, QueryDict
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.ranking import cells
from fleet.ranking.part import FittedPart
from fleet.ranking.tables import part_url
from fleet.results.forms import MethodForm
from fleet.ui.tabs import Tab, Tabs

SUMMARY, CURVES, ADVICE, COMPARE, WORKING, RECORDS = (
    "summary",
    "curves",
    "advice",
    "compare",
    "working",
    "records",
)
_LABELS = {
    SUMMARY: _("Summary"),
    CURVES: _("Curves and calculator"),
    ADVICE: _("Advice and forecast"),
    COMPARE: _("Comparison"),
    WORKING: _("The working"),
    RECORDS: _("Records"),
}
# The sections of each tab. An address that names one, and no tab, opens the tab that has it.
SECTIONS = {
    SUMMARY: ("verdict", "findings"),
    CURVES: ("result-charts", "key-figures", "meaning", "method", "calculator", "ages"),
    COMPARE: ("compare", "groups", "modes", "side-by-side", "censoring", "distributions", "contours"),
    WORKING: ("working",),
    RECORDS: ("records", "repeats", "reported"),
}
_PARAMETERS = {
    COMPARE: ("by", "cut"),
    CURVES: ("at_age", "at_reliability", "ages_from", "ages_to", "ages_step", *MethodForm.base_fields),
}


def asked_tab(request: HttpRequest) -> str:
    query = request.GET
    named = [request.headers.get("HX-Target", ""), query.get("download", "").rpartition(".")[0]]
    if "tab" not in query:
        named += [*query.getlist("show"), *(name.rpartition("-")[0] for name in query)]
    for name in filter(None, named):
        if found := next((tab for tab, sections in SECTIONS.items() if name in sections), None):
            return found
    if "download" in query:
        return WORKING  # it has the rest of the tables
    if query.get("tab") in SECTIONS:
        return query["tab"]
    return next((tab for tab, names in _PARAMETERS.items() if query.keys() & names), SUMMARY)


def part_frame(request: HttpRequest, fitted: FittedPart, current: str) -> dict[str, Any]:
    part, row, selection = fitted.part, fitted.row, fitted.selection
    # The method goes from tab to tab, except the advice, which has its own and its own assumed β.
    query = QueryDict(selection.query, mutable=True)
    if current != ADVICE:
        query.update({name: request.GET[name] for name in MethodForm.base_fields if name in request.GET})

    def address(key: str) -> str:
        if key == ADVICE:
            return f"{reverse('planning:part', args=[part.pk])}?{selection.query}"
        return part_url(part.pk, "&".join(filter(None, [query.urlencode(), f"tab={key}"])))

    without_units = (SUMMARY, ADVICE, RECORDS) if row.life and not row.reported else (SUMMARY, RECORDS)
    keys = _LABELS if len(fitted.evidence.units) else without_units
    tabs = [Tab(key, address(key), _LABELS[key], sections=SECTIONS.get(key, ())) for key in keys]
    return {
        "part": part,
        "fitted": fitted,
        "row": row,
        "selection": selection,
        "scope": selection.describe(),
        "marks": cells.marks(row.origin, row.reported),
        "tabs": Tabs(tabs, current),
        "method_query": query.urlencode(),
        "has_units": len(fitted.evidence.units) > 0,
    }
