"""The parts, aircraft types and aircraft that a file's rows name: finding them, and adding them."""

from collections import defaultdict
from collections.abc import Iterable

from fleet.imports.placing import stored_type_name
from fleet.logs.parts import KnownPart, number_key
from fleet.records.bulk import chunks, insert_rows
from fleet.records.models import Aircraft, AircraftType, Change, Part, PartNumber

AircraftKey = tuple[int, int, str]  # squadron, aircraft type and number


def known_parts(origin: str) -> tuple[dict[int, Part], list[KnownPart]]:
    """The parts of one origin by id, and the same as the reader's pooling wants them."""
    parts = Part.objects.filter(origin=origin).in_bulk()
    numbers, other_names = defaultdict(list), defaultdict(list)
    for part_id, number in PartNumber.objects.filter(part__origin=origin).values_list("part", "number"):
        numbers[part_id].append(number)
    renamings = Change.objects.filter(record=None, field="name", part__origin=origin)
    absorbed = [(part.pk, part.name) for part in parts.values() if part.merged_into_id]
    for part_id, name in [*renamings.values_list("part", "old"), *absorbed]:
        while part_id in parts and (heir := parts[part_id].merged_into_id):
            part_id = heir
        other_names[part_id].append(str(name))
    return parts, [
        KnownPart(part.pk, part.name, part.unit, numbers[part.pk], other_names[part.pk])
        for part in parts.values()
        if not part.merged_into_id
    ]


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


def aircraft_type_id(name: str) -> int:
    return AircraftType.objects.get_or_create(name=stored_type_name(name))[0].pk


def aircraft_ids(wanted: Iterable[AircraftKey]) -> dict[AircraftKey, int]:
    """The ids of these aircraft, which are added if need be."""
    wanted = set(wanted)

    def stored() -> dict[AircraftKey, int]:
        aircraft = Aircraft.objects.filter(squadron__in={key[0] for key in wanted})
        return {row[:3]: row[3] for row in aircraft.values_list("squadron", "aircraft_type", "number", "pk")}

    insert_rows(Aircraft, ["squadron", "aircraft_type", "number"], sorted(wanted - stored().keys()))
    return stored()
