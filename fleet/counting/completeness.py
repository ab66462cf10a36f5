"""Whether a squadron has reported the units that did not fail, and whether any could reach the TBO."""

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from fleet.counting.survivors import REACHED_SHARE
from fleet.counting.unit_table import Units

# Once any unit has come this near to the TBO, others have probably reached it.
_NEAR_THE_INTERVAL = 0.8
_TOO_UNLIKELY = 0.001
_FEWEST_LOOSE, _SMALLEST_LOOSE_SHARE = 2, 0.2
# Days. A shorter time says little about the usage.
_LEAST_IN_PLACE = 365
_TOO_YOUNG_FOR_CHANCE, _MOST_CERTAIN = 0.03, 0.5
# A log of this many TBOs has watched every age about alike, however new its fleet was.
_LOG_OUTGROWS_YOUTH = 1.8


def lacks_survivors(units: Units, holding: Integers, part: Integers) -> Flags:
    """Whether each holding has failures but not the rest. `holding` is by row; `part` is by holding.

    Early removals taken for a whole population pass for wear-out, so doubt counts as a lack.
    """

    def count(rows: Flags) -> Floats:
        return np.bincount(holding, units.count * rows, len(part)).astype(float)

    def of_the_part(counts: Floats) -> Floats:
        return np.bincount(part_number, counts).astype(float)[part_number]

    _, part_number = np.unique(part, return_inverse=True)
    shows = units.survivor & ~units.is_cut_off
    failures, reached, survivors = count(units.failed), count(shows & units.reached), count(shows)
    # A stray S row among the failures is an odd removal, not a report of the survivors.
    more_than_stray = survivors >= np.maximum(_FEWEST_LOOSE, _SMALLEST_LOOSE_SHARE * (survivors + failures))
    reported = more_than_stray | (count(shows & units.installed) > 0)
    # None at the TBO is believed if none came near it, other holdings make it plausible, or it is stated.
    failing_share = of_the_part(failures) / np.maximum(of_the_part(failures + reached), 1)
    by_chance = (of_the_part(reached) > 0) & (failing_share**failures > _TOO_UNLIKELY)
    none_came_near = count(units.age >= _NEAR_THE_INTERVAL * units.interval) == 0
    believed = none_came_near | by_chance | (count(units.none_reached) > 0)
    return (failures > 0) & (reached == 0) & ~(reported & believed)


def could_reach(
    units: Units, holding: Integers, interval: Floats, log_end: Floats, log_days: Floats
) -> Flags:
    """Whether each holding's fleet is old enough for a unit to have reached the TBO, by its rows alone.

    No unit is used faster than its aircraft, so the highest age over the time from installation to the
    log's end is about the usage a day. `log_end` is NaN where the period is unknown. With nothing to go
    by, the answer is yes. Other parts' rows are not asked, so that they can never change this one's verdict.

    A fleet that was nearly new when a short log began has few units near the TBO, even if some reach it.
    It shows in failures that were all young at the log's start, where an old fleet's would not have been.
    """

    def highest(values: Floats) -> Floats:
        found = np.full(len(interval), np.nan)
        np.fmax.at(found, holding, values)
        return found

    first, last = -highest(-units.install_day), highest(units.install_day)
    end = np.where(np.isnan(log_end), np.fmax(last + _LEAST_IN_PLACE, highest(units.last_day)), log_end)
    in_place = end[holding] - units.install_day
    a_day = highest(units.age / np.where(in_place >= _LEAST_IN_PLACE, in_place, np.nan))
    nothing_to_go_by = np.isnan(first) | (np.isnan(log_end) & (last - first < _LEAST_IN_PLACE))
    none_could = np.fmax(a_day * (end - first), highest(units.age)) < REACHED_SHARE * interval

    watched, oldest_at_start = a_day * log_days, a_day * np.maximum(end - first - log_days, 0)
    # In an old fleet a removal falls anywhere in the log, which gives its chance of an older start.
    older = np.clip(
        (units.age - oldest_at_start[holding]) / np.where(watched > 0, watched, np.nan)[holding],
        0,
        _MOST_CERTAIN,
    )
    dated = units.failed & np.isfinite(units.install_day) & np.isfinite(older)
    by_chance = np.exp(np.bincount(holding[dated], (units.count * np.log1p(-older))[dated], len(interval)))
    few_could = (by_chance < _TOO_YOUNG_FOR_CHANCE) & (watched < _LOG_OUTGROWS_YOUTH * interval)
    return nothing_to_go_by | ~(none_could | few_could)
