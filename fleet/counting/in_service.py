"""The units that are flying now, from which a forecast starts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Integers
from fleet.counting import needs
from fleet.counting.bases import Bases
from fleet.counting.usage import aged


class Listed(NamedTuple):
    """Installed units: rows of the facts' units."""

    row: Integers
    age: Floats
    """Brought forward by the hours flown since their list."""
    usage_a_month: Floats
    """Their aircraft's in the last year on record; NaN if it is not known."""
    known_until: Floats
    """The day to which the age is known."""


class Unlisted(NamedTuple):
    """Positions of which only the aircraft is known."""

    aircraft_type: Integers
    airframe: Floats
    usage_a_month: Floats
    positions: Floats
    is_rough: Floats
    """1 where `airframe` is one figure for several aircraft."""
    is_one_aircraft: Floats
    """0 where `usage_a_month` is a whole fleet's, because its number of aircraft is not known."""


@dataclass(frozen=True)
class InService:
    listed: Listed
    unlisted: Unlisted
    holdings_left_out: int
    """Those that have failures, but neither a list of installed units nor hours and a quantity."""


def in_service(bases: Bases, today: int, squadron: int | None = None) -> InService:
    """A list that is stale, or that the hours contradict, gives way to the quantity per aircraft."""
    holdings, units = bases.holdings, bases.holdings.units
    listed, unlisted, left_out = [np.zeros((4, 0))], [np.zeros((6, 0))], 0
    for at in range(len(holdings)) if squadron is None else np.flatnonzero(holdings.squadron == squadron):
        usage = holdings.coverages[holdings.coverage[at]].usage
        rows = np.flatnonzero((holdings.of_row == at) & units.installed)
        is_doubted = bases.need[at] in (needs.FRESH_LIST, needs.LIST_DISAGREES)
        if usage and holdings.quantity[at] > 0 and (is_doubted or not len(rows)):
            now = usage.present()
            columns = holdings.aircraft_type[at], now.airframe, now.usage_a_month
            count = now.aircraft * holdings.quantity[at]
            unlisted.append(
                np.array(
                    np.broadcast_arrays(
                        *columns, count, usage.is_rough[now.lines], usage.is_known_by_aircraft
                    )
                )
            )
        elif usage and usage.is_known_by_aircraft and len(rows):
            lines, day = holdings.facts.lines_of(usage, rows), units.last_day[rows]
            ages = aged(units.age[rows], day, lines, usage, today + 1)
            known_until = np.maximum(day, min(usage.days[-1] - 1, today))
            listed.append(np.array([rows, ages, usage.recent_a_month(lines), known_until]))
        elif len(rows):
            listed.append(np.array([rows, units.age[rows], np.full(len(rows), np.nan), units.last_day[rows]]))
        else:
            left_out += bool(holdings.failures[at])
    row, *of_units = np.concatenate(listed, axis=1)
    aircraft_type, *of_positions = np.concatenate(unlisted, axis=1)
    return InService(
        Listed(row.astype(np.int64), *of_units),
        Unlisted(aircraft_type.astype(np.int64), *of_positions),
        left_out,
    )
