"""What the squadrons could supply to settle the most, each with the button that supplies it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fleet.accounts.models import Squadron, User
from fleet.counting import needs
from fleet.counting.needs import Need
from fleet.logs.values.states import suggests_no_failure
from fleet.ranking import notes
from fleet.ranking.models import PartFit, RankedPart
from fleet.ranking.selection import Selection
from fleet.records.models import AircraftType, Origin
from fleet.ui.doubts import Doubt
from fleet.ui.formats import say

_HOURS, _PERIOD, _QUANTITY, _LIST = (
    "flying:add-hours",
    "flying:add-period",
    "flying:add-quantity",
    "imports:list",
)
# What is wanted, the button's words, and its page.
_REMEDIES = {
    needs.PERIOD: (_("The log's period"), _("Give the period"), _PERIOD),
    needs.FLYING_HOURS: (_("Flying hours"), _("Add flying hours"), _HOURS),
    needs.QUANTITY: (_("Quantities per aircraft"), _("Give the quantity"), _QUANTITY),
    needs.AIRFRAME_HOURS: (_("Airframe hours"), _("Add airframe hours"), _HOURS),
    needs.LIST_DISAGREES: (_("A whole list of installed units"), _("Upload the list"), _LIST),
    needs.INSTALLED_LIST: (_("A list of installed units"), _("Upload the list"), _LIST),
    needs.FRESH_LIST: (_("A fresh list of installed units"), _("Upload the list"), _LIST),
    needs.LATER_PERIOD: (_("The log's whole period"), _("Correct the period"), _PERIOD),
    needs.HOURS_GAP: (_("The missing flying hours"), _("Add flying hours"), _HOURS),
}


@dataclass(frozen=True)
class Wanted:
    """One thing from one squadron. `url` is empty for a reader who may not supply it."""

    kind: str
    squadron: str
    aircraft_type: str
    what: StrOrPromise
    why: str
    parts: int
    url: str = ""
    button: StrOrPromise = ""
    records: list[int] = field(default_factory=list)
    """The flagged ones, where a decision on them is what is wanted."""

    @property
    def doubt(self) -> Doubt:
        return Doubt(f"{self.squadron}, {self.aircraft_type}: {self.why}", self.url, self.button)


def wanted_for(rows: QuerySet[PartFit], user: User, origin: str, back_to: str) -> list[Wanted]:
    """Those that would settle the most parts come first."""
    stored = rows.order_by().values_list("stored_needs", flat=True)
    return _wanted(
        Counter(Need(*need) for each in stored for need in each or ()), user, origin, {"next": back_to}
    )


def doubt_of(row: RankedPart, part_id: int, user: User, back_to: str) -> Doubt | None:
    """The part's one doubt: the first need that this user can meet, or else the first of any kind."""
    wanted = _wanted(Counter(row.needs), user, row.origin, {"part": part_id, "next": back_to})
    if wanted:
        return min(wanted, key=lambda each: not each.url).doubt
    cautions = notes.survivor_cautions(row) if row.survivors_known else []
    return (
        Doubt(say(cautions[0]), reverse("records:survivors", args=[part_id]), _("Survivors"))
        if cautions
        else None
    )


def open_flags(selection: Selection, rows: QuerySet[PartFit]) -> list[Wanted]:
    """Failures that may be none, by their age or their note. Giving one a failure mode confirms it."""
    failures = (
        selection.records().counted().filter(failed=True, failure_mode="", part__in=rows.values("part"))
    )
    flagged: dict[tuple[str, str], list[Any]] = defaultdict(list)
    columns = "pk", "part", "age", "interval", "note", "squadron__name", "aircraft_type__name"
    candidates = failures.filter(Q(age=0) | Q(age__gte=F("interval")) | ~Q(note=""))
    for each in candidates.order_by("pk").values_list(*columns, named=True).iterator():
        if not 0 < each.age < (each.interval or float("inf")) or (
            each.note and suggests_no_failure(each.note)
        ):
            flagged[each.squadron__name, each.aircraft_type__name].append(each)
    why = gettext("By their note or age these may not be failures. Mark each S, or give its failure mode.")
    return [
        Wanted(
            "open-flag",
            *fleet,
            what=_("A decision on flagged removals"),
            why=why,
            parts=len({each.part for each in records}),
            records=[each.pk for each in records],
        )
        for fleet, records in flagged.items()
    ]


def _wanted(parts: Counter[Need], user: User, origin: str, carried: dict[str, Any]) -> list[Wanted]:
    if not parts:
        return []
    squadrons = _names(Squadron, (need.squadron for need in parts))
    types = _names(AircraftType, (need.aircraft_type for need in parts))
    own = set(Squadron.objects.editable_by(user).values_list("pk", flat=True))
    found = []
    for need in sorted(parts, key=lambda need: (-parts[need], needs.KINDS.index(need.kind), need)):
        what, button, page = _REMEDIES[need.kind]
        may_supply = need.squadron in own or (page == _QUANTITY and user.reads_all_wings)
        place = {"squadron": need.squadron, "aircraft_type": need.aircraft_type}
        query = urlencode({"holds": "installed"} if page == _LIST else place | carried)
        url = f"{reverse(page)}?{query}" if may_supply and origin == Origin.REAL else ""
        names = squadrons[need.squadron], types[need.aircraft_type]
        found.append(Wanted(need.kind, *names, what, say(need.message), parts[need], url, button))
    return found


def _names(model: Any, ids: Iterable[int]) -> dict[int, str]:
    return dict(model.objects.filter(pk__in=set(ids)).values_list("pk", "name"))
