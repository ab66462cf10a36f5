"""Which of the catalogue's parts each row of a parts list is about."""

from collections import defaultdict
from collections.abc import Sequence

from fleet.logs import ListedPart
from fleet.logs.parts import KnownPart, Part, name_key, part_key, pool_rows

# Of a new part whose row has no TBO to tell its unit. A log in another unit then asks for the quantity.
_USUAL_UNIT = "hours"


def pool_listed(rows: Sequence[ListedPart], known: list[KnownPart]) -> list[Part[ListedPart]]:
    """As a log's rows pool. A row with no unit takes that of the known part with its P/N, or name."""
    units = defaultdict(set)
    for part in known if any(not row.unit for row in rows) else ():
        for key in (name_key(part.name), *map(part_key, part.part_numbers)):
            units[key].add(part.unit)

    def with_unit(row: ListedPart) -> ListedPart:
        found = units[part_key(row.part_number)] or units[name_key(row.name)] if not row.unit else set()
        return row._replace(unit=row.unit or (min(found) if len(found) == 1 else _USUAL_UNIT))

    return pool_rows([with_unit(row) for row in rows], known)
