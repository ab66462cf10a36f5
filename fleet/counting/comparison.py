"""Groups of a part's units, such as its wings', each fitted and tested against the others."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis import MINIMUM_FAILURES_TO_RANK, Message, fit_groups
from analysis.arrays import Integers
from analysis.decisions import compare_lives, comparison_outcome, difference_note
from fleet.counting.assessment import Counting, finite
from fleet.counting.facts import Facts


class Cell(NamedTuple):
    """One group. It is stored as a list, so add fields only at the end."""

    failures: int
    suspensions: int
    beta: float | None
    alpha: float | None
    survivors_known: bool
    p_value: float | None = None
    direction: int = 0
    tested_with_survivors: bool = False
    by_rates: bool = False
    """Whether hours or survivors were compared, and not only the ages at failure."""
    alike: bool = False
    ratio: float | None = None
    """Its failure rate against the other groups', with 90% bounds."""
    ratio_lower: float | None = None
    ratio_upper: float | None = None
    mtbur: float | None = None

    def is_different(self, threshold: float) -> bool:
        return self.p_value is not None and self.p_value <= threshold

    def outcome(self, threshold: float) -> str:
        return comparison_outcome(self.p_value, self.alike, threshold)

    @property
    def note(self) -> Message:
        """What a marked cell means."""
        return difference_note(self.direction, self.tested_with_survivors, self.by_rates)


Cells = dict[int, dict[int, Cell]]


def compare_squadrons(counting: Counting, group_of_squadron: Mapping[int, int] | None = None) -> Cells:
    """By part, then by squadron or by its group, such as its wing."""
    squadrons = counting.holdings.squadron.tolist()
    groups = squadrons if group_of_squadron is None else [group_of_squadron[each] for each in squadrons]
    return _compare(counting, np.array(groups, dtype=np.int64))


def compare_rows(facts: Facts, group: Integers) -> Cells:
    """By part, then by each row's group, a number from 0; rows with a negative one are left out.

    Each group is counted as a fleet of its own, whose share of the flying hours is not known.
    """
    units, grouped, groups = facts.units, group >= 0, int(group.max(initial=0)) + 1
    # Survivors that fit no group are missing from every group of their squadron.
    unplaced = np.isin(units.squadron, units.squadron[units.survivor & ~grouped])
    divided = replace(units.cut_off(unplaced), squadron=units.squadron * groups + group).take(grouped)
    present = set(divided.squadron.tolist())
    fleets = [
        replace(fleet.without_quantities(), squadron=squadron)
        for fleet in facts.fleets
        for squadron in present
        if squadron // groups == fleet.squadron
    ]
    counting = Counting(replace(facts, logged=divided, fleets=fleets))
    return _compare(counting, counting.holdings.squadron % groups)


def _compare(counting: Counting, group: Integers) -> Cells:
    """`group` is by holding."""
    holdings, units = counting.holdings, counting.facts.units
    if not len(units):
        return {}
    watched, holding = counting.terms
    keys, cell = np.unique([holdings.part, group], axis=1, return_inverse=True)
    cell, size = cell.ravel(), keys.shape[1]
    place_of = {(part, each): place for place, (part, each) in enumerate(keys.T.tolist())}

    with_units, of_row = np.unique(cell[holdings.of_row], return_inverse=True)
    fits = fit_groups(units.life_data(), of_row, ungroup=True, minimum_failures=MINIMUM_FAILURES_TO_RANK)
    lacking = np.bincount(cell, holdings.lacks_survivors, size)
    cells = {
        place: Cell(
            int(fits.failures[at] + fits.failures_at_zero[at]),
            int(fits.suspensions[at]),
            finite(fits.beta[at]),
            finite(fits.alpha[at]),
            not lacking[place],
        )
        for at, place in enumerate(with_units.tolist())
    }

    has_hours = holdings.unit_hours > 0
    hours = np.bincount(cell, np.where(has_hours, holdings.unit_hours, 0), size).tolist()
    removals = np.bincount(
        cell, holdings.count(units.failed & ~holdings.unwatched) * has_hours, size
    ).tolist()
    if len(holding):
        tests = compare_lives(watched, group[holding])
        names = ("part_ids", "group_ids", "p_value", "direction", "with_survivors", "by_rates", "alike")
        columns = (getattr(tests, name).tolist() for name in (*names, "ratio", "ratio_lower", "ratio_upper"))
        for part, each, p_value, *marks, ratio, lower, upper in zip(*columns, strict=True):
            place = place_of[part, each]
            fitted = cells.get(place, Cell(0, 0, None, None, False))[:5]
            mtbur = hours[place] / removals[place] if removals[place] else None
            cells[place] = Cell._make(
                [*fitted, finite(p_value), *marks, *map(finite, (ratio, lower, upper)), mtbur]
            )

    by_part: Cells = {}
    for (part, each), place in place_of.items():
        if place in cells:
            by_part.setdefault(part, {})[each] = cells[place]
    return by_part
