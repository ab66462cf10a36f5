"""Which part a row of a parts list is of, and what a later row corrects."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from fleet.logs import ListedPart
from fleet.logs.parts import KnownPart, Part, name_key, part_key

_USUAL_UNIT = "hours"


def with_units(rows: Sequence[ListedPart], known: Iterable[KnownPart | Part[Any]]) -> list[ListedPart]:
    """A row with no unit takes that of the known part with its P/N, or name, so that the two pool."""
    units = defaultdict(set)
    for part in known if any(not row.unit for row in rows) else ():
        for key in (name_key(part.name), *map(part_key, part.part_numbers)):
            units[key].add(part.unit)

    def unit_of(row: ListedPart) -> str:
        found = units[part_key(row.part_number)] or units[name_key(row.name)]
        return min(found) if len(found) == 1 else _USUAL_UNIT

    return [row if row.unit else row._replace(unit=unit_of(row)) for row in rows]


def updated_listing(earlier: ListedPart | None, later: ListedPart) -> ListedPart:
    """What the later row leaves blank stays as it was."""
    if earlier is None:
        return later
    kept = {name: old for name, old in earlier._asdict().items() if getattr(later, name) in (None, "")}
    return later._replace(**kept)
