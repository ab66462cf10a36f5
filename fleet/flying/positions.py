"""What the records suggest of a part's quantity per aircraft. It is shown, and never used unasked."""

import re
from collections import defaultdict
from typing import NamedTuple

from django.db.models import Sum

from fleet.logs.values.cells import squash
from fleet.records.models import RecordKind, RecordQuerySet

_NO_POSITION = {"", "na", "none", "nil"}


class Seen(NamedTuple):
    positions: list[str]
    # The most units that a list of installed units shows on one aircraft.
    installed: int

    @property
    def least_quantity(self) -> int | None:
        """A position that never failed is not seen, so the true quantity may be greater."""
        return max(len(self.positions), self.installed) or None


def positions_seen(records: RecordQuerySet) -> dict[tuple[int, int], Seen]:
    """By the ids of part and aircraft type."""
    records = records.counted().order_by()
    spellings: dict[tuple[int, int], dict[str, str]] = defaultdict(dict)
    named = records.exclude(position="").values_list("part", "aircraft_type", "position").distinct()
    for part_id, type_id, position in sorted(named):
        if squash(position) not in _NO_POSITION:
            spellings[part_id, type_id].setdefault(_place(position), position)
    most: dict[tuple[int, int], int] = defaultdict(int)
    installed = records.filter(kind=RecordKind.INSTALLED).exclude(aircraft=None)
    for part_id, type_id, _, units in installed.values_list("part", "aircraft_type", "aircraft").annotate(
        Sum("count")
    ):
        most[part_id, type_id] = max(most[part_id, type_id], units)
    return {key: Seen(list(spellings[key].values()), most[key]) for key in {*spellings, *most}}


def _place(position: str) -> str:
    """One key for "#1", "No. 1" and "ENG 1", and one for "LH", "L/H" and "left"."""
    key = re.sub(r"engine|eng|position|pos|number|no(?=\d)", "", squash(position))
    return re.sub(r"right|rh", "r", re.sub(r"left|lh", "l", key))
