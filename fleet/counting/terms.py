"""Holdings as the terms of the likelihood that `analysis` maximises."""

from typing import NamedTuple

import numpy as np

from analysis import LifeData
from analysis.arrays import Flags, Floats, Integers
from analysis.decisions import FAILURES_ONLY, FLYING_HOURS, SURVIVORS, Airframes, Terms, Watched, Years
from fleet.counting.bases import Bases
from fleet.counting.usage import DAYS_A_YEAR

# With more of its failures under other TBOs than this, no one TBO says at which ages the hours were flown.
_MOST_UNDER_OTHER_INTERVALS = 0.2
_DAY_OF_1970 = 719_163
# A dated failure's hours are among the spans, so it enters for the last instant of its life only.
_JUST_BEFORE = 1 - 1e-12


class Counted(NamedTuple):
    watched: Watched
    holding: Integers
    """By term."""


def terms_of(bases: Bases) -> Counted:
    holdings, units = bases.holdings, bases.holdings.units
    holding, interval, of_row, is_divided = _by_interval(bases)
    basis = bases.basis[holding]
    is_watched = units.failed & ~(holdings.unwatched & (bases.basis != FAILURES_ONLY)[holdings.of_row])
    failures = np.bincount(of_row, units.count * units.failed, len(holding))
    share_of_hours = np.where(is_divided[holding], failures / np.maximum(holdings.failures[holding], 1), 1)
    terms = Terms(
        holdings.part[holding],
        basis,
        interval,
        holdings.unit_hours[holding] * share_of_hours,
        bases.is_dated[holding],
        bases.could_reach[holding],
        holdings.part_interval[holding],
    )

    is_dated, spans = bases.is_dated[holdings.of_row], bases.exposure.spans
    whole = np.flatnonzero(is_watched | bases.is_from_new[holdings.of_row])
    dated = is_dated[spans.row]
    rows, unknown = np.concatenate([whole, spans.row[dated]]), np.full(len(whole), np.nan)
    data = LifeData(
        np.concatenate([units.age[whole], spans.exit[dated]]),
        np.concatenate([units.failed[whole], np.zeros(dated.sum(), dtype=bool)]),
        units.count[rows],
        entry=np.concatenate([(units.age * _JUST_BEFORE * is_dated)[whole], spans.entry[dated]]),
    )
    watched = Watched(
        data,
        of_row[rows],
        terms,
        _airframes(bases, (bases.basis == FLYING_HOURS) & ~is_divided),
        _years(bases, is_watched, (bases.is_dated | (bases.basis == FLYING_HOURS)) & ~is_divided),
        since=np.concatenate([unknown, _in_years(spans.first_day[dated])]),
        until=np.concatenate([unknown, _in_years(spans.last_day[dated])]),
        share=np.concatenate([np.ones(len(whole)), spans.share[dated]]),
    )
    kept = bases.counts[holding]
    return Counted(watched.of_terms(kept), holding[kept])


def _by_interval(bases: Bases) -> tuple[Integers, Floats, Integers, Flags]:
    """Each term's holding and TBO, each row's term, and the holdings that have several terms.

    A holding's first term has its own position. Failures under other TBOs get further terms.
    """
    holdings, units = bases.holdings, bases.holdings.units
    other = units.failed & (units.interval != holdings.interval[holdings.of_row]) & (units.interval > 0)
    tolerated = _MOST_UNDER_OTHER_INTERVALS * holdings.failures * (bases.basis == FLYING_HOURS)
    is_divided = (bases.basis != SURVIVORS) & (holdings.count(other) > tolerated)
    rows = np.flatnonzero(other & is_divided[holdings.of_row])
    values, value = np.unique(units.interval[rows], return_inverse=True)
    further, place = np.unique(holdings.of_row[rows] * len(values) + value, return_inverse=True)
    further, value = np.divmod(further, max(len(values), 1))
    of_row = holdings.of_row.copy()
    of_row[rows] = len(holdings) + place
    holding = np.concatenate([np.arange(len(holdings)), further])
    return holding, np.concatenate([holdings.interval, values[value]]), of_row, is_divided


def _airframes(bases: Bases, wanted: Flags) -> Airframes:
    holdings, found = bases.holdings, [np.zeros((0, 5))]
    for place, coverage in enumerate(holdings.coverages):
        terms = np.flatnonzero(wanted & (holdings.coverage == place))
        if len(terms) and (spans := coverage.airframes) is not None:
            found.append(np.column_stack([terms.repeat(len(spans)), np.tile(spans, (len(terms), 1))]))
    term, start, end, aircraft, is_mean = np.concatenate(found).T
    term = term.astype(np.int64)
    return Airframes(term, start, end, aircraft * holdings.quantity[term], rough=is_mean > 0)


def _years(bases: Bases, is_watched: Flags, wanted: Flags) -> Years:
    """Only of holdings whose every failure has a removal date, or an install date to work forward from."""
    holdings, units, endings = bases.holdings, bases.holdings.units, bases.exposure.endings
    has_date = is_watched & np.isfinite(units.last_day)
    is_estimated = is_watched & ~has_date & np.isfinite(units.install_day) & bases.exposure.is_timed
    wanted = wanted & (holdings.count(is_watched & ~has_date & ~is_estimated) == 0)
    table = [np.zeros((0, 3))]
    for place, coverage in enumerate(holdings.coverages):
        if len(terms := np.flatnonzero(wanted & (holdings.coverage == place))):
            years = np.array(list(coverage.years.items()))
            table.append(np.column_stack([terms.repeat(len(years)), np.tile(years, (len(terms), 1))]))
    term, year, amount = np.concatenate(table).T
    order = np.lexsort((year, term))
    term, year = term[order].astype(np.int64), year[order].astype(np.int64)

    dated, estimated = np.flatnonzero(has_date), is_estimated[endings.row]
    rows = np.concatenate([dated, endings.row[estimated]])
    days = np.concatenate([units.last_day[dated], endings.day[estimated]])
    failures = units.count[rows] * np.concatenate([np.ones(len(dated)), endings.share[estimated]])
    kept = wanted[holdings.of_row[rows]]
    cell = np.searchsorted(term * 10_000 + year, holdings.of_row[rows][kept] * 10_000 + _year_of(days[kept]))
    return Years(
        term, year, amount[order], np.bincount(np.minimum(cell, len(term) - 1), failures[kept], len(term))
    )


def _year_of(days: Floats) -> Integers:
    since_1970 = (np.floor(days).astype(np.int64) - _DAY_OF_1970).astype("datetime64[D]")
    return since_1970.astype("datetime64[Y]").astype(np.int64) + 1970


def _in_years(days: Floats) -> Floats:
    """As 2023.4."""
    year = _year_of(days)
    new_year = (year - 1970).astype("datetime64[Y]").astype("datetime64[D]").astype(np.int64) + _DAY_OF_1970
    return np.minimum((days - new_year) / DAYS_A_YEAR, 1).astype(float) + year
