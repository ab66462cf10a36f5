"""A page shows real parts, simulated ones or the samples, and never two of these together."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fleet.ranking.cells import marks
from fleet.records.models import Origin

# In order of precedence: the samples step aside for any other data, and simulated data for real.
_LINKS = {
    Origin.REAL: _("Show your own parts"),
    Origin.SIMULATED: _("Show the simulated parts"),
    Origin.SAMPLE: _("Show the samples"),
}


class Link(NamedTuple):
    label: StrOrPromise
    url: str


@dataclass(frozen=True)
class ShownOrigin:
    name: str
    others: list[Link]
    query: QueryDict
    """The page's query with the origin spelt out, for a workbook or a brief of the same parts."""
    has_simulated: bool

    @property
    def mark(self) -> str:
        return marks(self.name)


def shown_origin(request: HttpRequest, rows: QuerySet[Any]) -> ShownOrigin:
    """The one that `?origin=` asks for, or else the first that these rows have."""
    present = set(rows.order_by().values_list("origin", flat=True).distinct())
    origins = [origin.value for origin in _LINKS if origin in present] or [Origin.REAL.value]
    asked = request.GET.get("origin", "")
    name = asked if asked in origins else origins[0]
    query = request.GET.copy()
    query["origin"] = name
    others = [Link(_LINKS[Origin(each)], f"{request.path}?origin={each}") for each in origins if each != name]
    return ShownOrigin(name, others, query, Origin.SIMULATED in present)
