"""Which list of installed units counts. The record and the command line both ask here."""

from collections.abc import Hashable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

# A squadron reads its aircraft over some days. Rows of one file further apart than this are two lists.
ONE_SURVEY = timedelta(days=31)
TYPED = 0


class Entry(NamedTuple):
    """An installed unit of one part and squadron."""

    aircraft_type: Hashable
    source: int
    """Its file, a later one having a higher number; or TYPED."""
    day: date
    serial: Hashable
    """Falsy for none."""
    is_excluded: bool = False
    installed_on: date | None = None


def replaced_entries(entries: Sequence[Entry]) -> set[int]:
    """The places of those that a newer list, or a newer entry of their serial, replaces."""
    # An excluded entry makes no list, so excluding a mistaken list brings the older one back.
    newest: dict[Hashable, tuple[date, int]] = {}
    # An export gives a list with the units fitted since, each as of the day of its fitting.
    surveyed = {(each.aircraft_type, each.source) for each in entries if each.installed_on != each.day}
    for entry in entries:
        fitted_since = entry.source != TYPED and entry.installed_on == entry.day
        if not entry.is_excluded and not (fitted_since and (entry.aircraft_type, entry.source) in surveyed):
            edition = (entry.day, entry.source)
            newest[entry.aircraft_type] = max(edition, newest.get(entry.aircraft_type, edition))

    replaced = set()
    latest_of_serial: dict[Hashable, Entry] = {}
    for place, entry in sorted(enumerate(entries), key=lambda each: (each[1].day, each[0]), reverse=True):
        day, source = newest.get(entry.aircraft_type, (date.min, TYPED))
        same_survey = entry.source == source != TYPED and day - entry.day <= ONE_SURVEY
        if not same_survey and (entry.day, entry.source or source) < (day, source):
            replaced.add(place)
        elif entry.serial and not entry.is_excluded:
            later = latest_of_serial.setdefault((entry.aircraft_type, entry.serial), entry)
            # Two rows of one file and day are the squadron's own word that there are two units.
            if later is not entry and (TYPED in (entry.source, later.source) or later.day > entry.day):
                replaced.add(place)
    return replaced
