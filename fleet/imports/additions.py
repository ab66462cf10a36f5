"""Adding many part numbers and aircraft to the catalogue at once."""

from collections.abc import Iterable

from fleet.logs.parts import number_key
from fleet.records.bulk import chunks, insert_rows
from fleet.records.models import Aircraft, PartNumber

AircraftKey = tuple[int, int, str]  # squadron, aircraft type and number


def add_numbers(wanted: dict[int, list[str]]) -> dict[tuple[int, str], str]:
    """Give parts the numbers that they lack. Returns each number's spelling, by part and number key."""
    spellings = {}
    for part_ids in chunks(wanted):
        for part_id, number in PartNumber.objects.filter(part__in=part_ids).values_list("part", "number"):
            spellings[part_id, number_key(number)] = number
    given = {(part_id, number_key(number)): number for part_id in wanted for number in wanted[part_id]}
    lacking = [(key[0], number) for key, number in given.items() if key not in spellings]
    insert_rows(PartNumber, ["part", "number"], lacking)
    return given | spellings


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
