"""Loading the periods, flying hours and parts lists of a selection's fleets."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain

import numpy as np

from analysis.arrays import Flags
from fleet.counting.facts import Fleet, LogPeriod
from fleet.counting.flown import Flown
from fleet.counting.unit_table import Units
from fleet.flying import selectors
from fleet.imports.models import Sighting
from fleet.ranking.selection import Selection
from fleet.records.bulk import chunks
from fleet.records.models import Aircraft


def fleets_of(
    selection: Selection, wing_of: Mapping[int, int], part_ids: Collection[int] | None = None
) -> list[Fleet]:
    """`wing_of` has every squadron's wing. With no `part_ids`, the parts lists are whole."""
    squadrons = [
        squadron
        for squadron, wing in wing_of.items()
        if selection.wing in (None, wing) and selection.squadron in (None, squadron)
    ]
    periods, hours = selectors.log_periods(squadrons), selectors.flying_hours(squadrons)
    lists = selectors.parts_lists(squadrons, part_ids)
    fleets = [
        Fleet(
            *key,
            [LogPeriod(*each) for each in periods.get(key, ())],
            Flown(chain.from_iterable(hours.get(key, ()))),
            lists.get(key, {}),
        )
        for key in sorted({*periods, *hours, *lists})
        if selection.aircraft_type in (None, key.aircraft_type_id)
    ]
    # A range of dates takes some of a fleet's units, and the hours are of them all.
    return [each.without_quantities() for each in fleets] if selection.is_dated else fleets


def aircraft_numbers(fleets: Sequence[Fleet]) -> dict[int, str]:
    """Of the squadrons that have flying hours."""
    squadrons = {each.squadron for each in fleets if each.flown}
    return dict(Aircraft.objects.filter(squadron__in=squadrons).values_list("pk", "number"))


def lacking_period(
    units: Units, record_ids: Sequence[int], source_ids: Sequence[int | None], fleets: Sequence[Fleet]
) -> Flags:
    """The undated failures that no file with a period holds.

    A typed record, and any record of a fleet whose period was typed, is taken to lie in the periods given.
    """
    dated = {period.source for each in fleets for period in each.periods}
    lacking = units.failed & np.isnan(units.last_day)
    lacking &= np.array([source not in dated and source is not None for source in source_ids], dtype=bool)
    asked = np.zeros(len(units), dtype=bool)
    for each in fleets:
        if each.periods and all(period.source for period in each.periods):
            asked |= (units.squadron == each.squadron) & (units.aircraft_type == each.aircraft_type)
    lacking &= asked
    ids = np.array(record_ids, dtype=np.int64)
    for some in chunks(ids[lacking].tolist()):
        seen = Sighting.objects.filter(record__in=some).values_list("record", "upload")
        lacking &= ~np.isin(ids, [record for record, upload in seen if upload in dated])
    return lacking
