"""Alerts and rogues, for the pages of other packages."""

from typing import Any

from django import template

from fleet.monitoring import tables, wording
from fleet.monitoring.storing import surveyed
from fleet.monitoring.subject import Subject
from fleet.ranking.cells import marks
from fleet.ranking.selection import Selection

register = template.Library()
_MOST_OF_EACH = 5


@register.inclusion_tag("monitoring/summary.html", takes_context=True)
def monitoring_summary(
    context: template.RequestContext, selection: Selection, origin: str = ""
) -> dict[str, Any]:
    """A section, or nothing where there is neither. The selection must have been made for the page's user."""
    found = surveyed(Subject.of(selection, origin), context["user"])
    alerts = list(found.alerts[: _MOST_OF_EACH + 1])
    rogues = list(found.survey.rogues.all()[: _MOST_OF_EACH + 1])
    return {
        "found": found,
        "marks": marks(found.subject.origin),
        "alerts": [
            (each, tables.trend_url(found, each.kind, each.key), wording.alert_sentence(each))
            for each in alerts[:_MOST_OF_EACH]
        ],
        "rogues": [(each, wording.rogue_sentence(each)) for each in rogues[:_MOST_OF_EACH]],
        "has_more": max(len(alerts), len(rogues)) > _MOST_OF_EACH,
    }
