"""A batch of watched terms, sorted into what each adds to its part's likelihood."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Flags, Floats, Integers
from analysis.decisions._grouping import (
    largest_by,
    order_by_group_and_age,
    run_starts,
    running_sum_by,
    smallest_by,
    sum_by,
)
from analysis.decisions.watched import FLYING_HOURS, SURVIVORS, Airframes, Watched

# Shares of a unit add up to whole numbers again at this many decimals.
_DECIMALS = 9


class Steps(NamedTuple):
    """The ages at which anything happens, sorted by part and age, each once."""

    part: Integers
    age: Floats
    leaving: Floats
    """The survivors terms' units that stop being watched here, less those that begin."""
    failures: Floats
    unlisted_failures: Floats
    """Those of terms with no survivors, which are not in `leaving`."""


class Pools(NamedTuple):
    """Terms with no survivors, joined where they share a part, a TBO and a basis. Sorted by part.

    Poisson processes add up to one, and which squadron had a failure says next to nothing more than its age.
    """

    of_term: Integers
    """−1 for a term in none."""
    part: Integers
    interval: Floats
    has_hours: Flags
    failures: Floats
    oldest_failure: Floats


@dataclass(frozen=True, eq=False)
class Evidence:
    """Arrays are by term unless they say otherwise. A part is its position in `ids`."""

    watched: Watched

    @cached_property
    def _numbered(self) -> tuple[NDArray[Any], Integers]:
        return np.unique(self.watched.terms.part, return_inverse=True)

    @property
    def ids(self) -> NDArray[Any]:
        return self._numbered[0]

    @property
    def part(self) -> Integers:
        return self._numbered[1]

    def by_part(self, of_terms: NDArray[Any]) -> Floats:
        return sum_by(self.part, of_terms, len(self.ids))

    def by_term(self, of_rows: NDArray[Any]) -> Floats:
        return sum_by(self.watched.term, of_rows, len(self.part))

    @cached_property
    def interval(self) -> Floats:
        """By part."""
        terms, parts = self.watched.terms, len(self.ids)
        chosen = smallest_by(self.part, terms.part_interval, parts)
        return np.where(np.isfinite(chosen), chosen, smallest_by(self.part, terms.interval, parts))

    @cached_property
    def units(self) -> Floats:
        """By row."""
        watched = self.watched
        return watched.data.count * np.where(self.has_survivors[watched.term], watched.share, 1)

    @cached_property
    def failed(self) -> Flags:
        """By row. A failure at age 0 is a removal, but has no place in a fit on log time."""
        return self.watched.data.failed & (self.watched.data.time > 0)

    @cached_property
    def failures(self) -> Floats:
        return self.by_term(self.units * self.failed).round(_DECIMALS)

    @cached_property
    def removals(self) -> Floats:
        return self.by_term(self.units * self.watched.data.failed).round(_DECIMALS)

    @cached_property
    def has_survivors(self) -> Flags:
        return self.watched.terms.basis == SURVIVORS

    @cached_property
    def airframes(self) -> Airframes:
        """Those of the flying-hours terms, scaled to the unit hours, in a fixed order."""
        spans, terms = self.watched.airframes, self.watched.terms
        hours = spans.positions * (spans.end - spans.start)
        total = sum_by(spans.term, hours, len(terms))
        kept = (terms.basis == FLYING_HOURS)[spans.term] & (hours > 0) & (terms.unit_hours != 0)[spans.term]
        spans = spans.take(kept)
        scale = np.nan_to_num(terms.unit_hours[spans.term] / total[spans.term], nan=1)
        order = order_by_group_and_age(self.part[spans.term], spans.end)
        return spans.take(order, positions=(spans.positions * scale)[order])

    @cached_property
    def has_hours(self) -> Flags:
        """Without airframe hours a term's rate is known, but not at which ages its hours were flown."""
        return np.bincount(self.airframes.term, minlength=len(self.part)) > 0

    @cached_property
    def is_rated(self) -> Flags:
        return self.has_survivors | self.has_hours

    @cached_property
    def unit_hours(self) -> Floats:
        """NaN where unknown."""
        data, spans, given = self.watched.data, self.airframes, self.watched.terms.unit_hours
        listed = self.by_term(self.units * (data.time - data.entry))
        flown = sum_by(spans.term, spans.positions * (spans.end - spans.start), len(given))
        summed = np.select([self.has_survivors, self.has_hours], [listed, flown], np.nan)
        hours = np.where(np.isnan(given), summed, given)
        return np.where(hours > 0, hours, np.nan)

    @cached_property
    def is_pooled(self) -> Flags:
        """Whether a term is in its part's likelihood.

        Failures alone need a TBO that their units could reach. Otherwise their ages would mislead the rest.
        """
        terms = self.watched.terms
        return self.is_rated | (terms.could_reach & np.isfinite(terms.interval) & (self.failures > 0))

    @cached_property
    def steps(self) -> Steps:
        data, term = self.watched.data, self.watched.term
        listed = self.has_survivors[term] & (data.time > data.entry)
        ends = listed | (self.failed & self.is_pooled[term])
        begins = listed & (data.entry > 0)
        part = self.part[np.concatenate([term[ends], term[begins]])]
        age = np.concatenate([data.time[ends], data.entry[begins]])
        order = order_by_group_and_age(part, age)
        starts = run_starts(part[order], age[order])
        step = np.empty(len(order), dtype=np.int64)
        step[order] = starts.cumsum() - 1
        first, (at_end, at_entry) = order[starts], np.split(step, [ends.sum()])

        def ending(rows: Flags) -> Floats:
            return sum_by(at_end, (self.units * rows)[ends], len(first)).round(_DECIMALS)

        leaving = ending(listed) - sum_by(at_entry, self.units[begins], len(first)).round(_DECIMALS)
        return Steps(part[first], age[first], leaving, ending(self.failed), ending(self.failed & ~listed))

    @cached_property
    def still_watched(self) -> Floats:
        """By step: the survivors terms' units at risk just after its age."""
        steps = self.steps
        return sum_by(steps.part, steps.leaving, len(self.ids))[steps.part] - running_sum_by(
            steps.part, steps.leaving
        )

    @cached_property
    def pools(self) -> Pools:
        data, interval = self.watched.data, self.watched.terms.interval
        terms = np.flatnonzero(self.is_pooled & ~self.has_survivors)
        terms = terms[np.lexsort((self.has_hours[terms], interval[terms], self.part[terms]))]
        starts = run_starts(self.part[terms], interval[terms], self.has_hours[terms])
        of_term, first = np.full(len(self.part), -1), terms[starts]
        of_term[terms] = pool = starts.cumsum() - 1
        oldest = largest_by(self.watched.term[self.failed], data.time[self.failed], len(self.part))
        return Pools(
            of_term,
            self.part[first],
            interval[first],
            self.has_hours[first],
            sum_by(pool, self.failures[terms], len(first)),
            largest_by(pool, oldest[terms], len(first)),
        )

    @cached_property
    def oldest_record(self) -> Floats:
        """By part."""
        return largest_by(self.steps.part, self.steps.age, len(self.ids))

    @cached_property
    def oldest_age(self) -> Floats:
        """By part: the oldest age on record, or that the airframe hours allow."""
        spans, data, term = self.airframes, self.watched.data, self.watched.term
        reach = np.minimum(spans.end, self.watched.terms.interval[spans.term])
        # Without a TBO, old airframes do not show that any unit grew old.
        reach = np.where(np.isfinite(self.watched.terms.interval[spans.term]), reach, 0)
        failures = largest_by(self.part[term[self.failed]], data.time[self.failed], len(self.ids))
        flown = largest_by(self.part[spans.term], reach, len(self.ids))
        return np.maximum.reduce([self.oldest_record, failures, flown])
