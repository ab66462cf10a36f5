"""Adding many aircraft to the catalogue at once."""

from collections.abc import Iterable

from fleet.logs.parts import number_key
from fleet.records.bulk import insert_rows
from fleet.records.models import Aircraft

AircraftKey = tuple[int, int, str]  # squadron, aircraft type and number


def aircraft_ids(wanted: Iterable[AircraftKey]) -> dict[AircraftKey, int]:
    """The ids of these aircraft, however their numbers are spaced. They are added if need be."""
    keys = {each: (*each[:2], number_key(each[2])) for each in sorted(set(wanted))}
    fleet = Aircraft.objects.filter(squadron__in={key[0] for key in keys})

    def stored() -> dict[AircraftKey, int]:
        rows = fleet.values_list("squadron", "aircraft_type", "number", "pk")
        return {(*row[:2], number_key(row[2])): row[3] for row in rows}

    known = stored()
    lacking = {key: each for each, key in keys.items() if key not in known}
    insert_rows(Aircraft, ["squadron", "aircraft_type", "number"], lacking.values())
    known = stored()
    return {each: known[key] for each, key in keys.items()}
