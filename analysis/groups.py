"""Fit many samples at once."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis import reasons
from analysis.arrays import Flags, Floats, Integers, Segments
from analysis.data import LifeData
from analysis.distributions import Weibull
from analysis.fitting import fit_with, without_failures_at_zero
from analysis.messages import InputError, Message, gettext_noop
from analysis.options import FitOptions
from analysis.ranks import adjusted_ranks, in_rank_order, median_ranks
from analysis.regression import fit_lines, within_range
from analysis.result import Fit
from analysis.weibull_solver import log_ages, solve_samples

_BAD_IDS = Message("bad-group-ids", gettext_noop("Give one group id for each row: all numbers, or all text."))


def fit_groups(
    data: LifeData,
    group_ids: ArrayLike,
    distribution: str = "weibull",
    method: str = "rry",
    *,
    ranks: str = "bernard",
    ungroup: bool = False,
    failures_only: bool = False,
    minimum_failures: int = 1,
) -> "GroupFits":
    """Fit the rows of each group id as `fit` would. One group's trouble never stops the others.

    The two-parameter Weibull on exact and right-censored data is solved for all groups together;
    anything else is fitted group by group.
    """
    options = FitOptions(distribution, method, ranks, ungroup)
    ids = np.asarray(group_ids)
    if ids.shape != (len(data),):
        raise InputError(_BAD_IDS)
    try:
        if not (ids[1:] >= ids[:-1]).all():
            order = np.argsort(ids, kind="stable")
            ids, data = ids[order], data.select(order)
    except TypeError:
        raise InputError(_BAD_IDS) from None
    starts = np.flatnonzero(np.append(len(ids) > 0, ids[1:] != ids[:-1]))
    groups = Segments(starts, np.diff(starts, append=len(ids)))
    return GroupFits(data, ids[starts], groups, options, failures_only, minimum_failures)


class GroupFits(Mapping[Any, Fit | Message]):
    """`fits[group_id]` is that group's Fit, or the Message that says why it has none.

    For bulk use, these arrays follow `ids`, which is sorted: `fitted`, `failures`, `suspensions`,
    `failures_at_zero`, and `beta`, `alpha` and `r_squared`, which are NaN where a group has no such
    value. `failures` leaves out the failures at age 0, as a Fit does.
    """

    def __init__(
        self,
        data: LifeData,
        ids: NDArray,
        groups: Segments,
        options: FitOptions,
        failures_only: bool,
        minimum_failures: int,
    ) -> None:
        self.ids, self.options = ids, options
        self._data, self._groups = data, groups
        self._failures_only, self._minimum_failures = failures_only, minimum_failures
        self._fitted_alone: dict[int, Fit | Message] = {}

        at_zero = data.failed & (data.time == 0) & options.family.log_paper
        self.failures_at_zero = self._units(at_zero)
        self.failures = self._units(data.failed) - self.failures_at_zero
        self.suspensions = self._units(~data.failed & (not failures_only))
        self.beta, self.alpha, self.r_squared = np.full((3, len(ids)), np.nan)
        self.fitted = np.zeros(len(ids), dtype=bool)

        wanted = self.failures >= max(minimum_failures, 1)
        together = wanted & self._suit_one_solver()
        if together.any():
            usable = data.failed & ~at_zero if failures_only else ~at_zero
            self._solve_together(together, usable)
        for position in np.flatnonzero(wanted & ~together):
            self._solve_alone(int(position))

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._positions)

    def __contains__(self, group_id: object) -> bool:
        return group_id in self._positions

    def __getitem__(self, group_id: Hashable) -> Fit | Message:
        position = self._positions[group_id]
        if position in self._fitted_alone:
            return self._fitted_alone[position]
        if self._minimum_failures > 1 and 0 < self.failures[position] < self._minimum_failures:
            return reasons.too_few_failures(int(self.failures[position]), self._minimum_failures)
        if not self.fitted[position]:
            return self._fit_or_reason(position)
        data, at_zero = without_failures_at_zero(self._rows_of(position))
        model = Weibull(float(self.beta[position]), float(self.alpha[position]))
        r_squared = None if self.options.method == "mle" else float(self.r_squared[position])
        return Fit(model, self.options, data, r_squared, at_zero)

    @cached_property
    def _positions(self) -> dict[Any, int]:
        return {group_id: position for position, group_id in enumerate(self.ids.tolist())}

    def _units(self, chosen: Flags) -> Integers:
        if not chosen.any():
            return np.zeros(len(self.ids), dtype=np.int64)
        return self._groups.sum(self._data.count * chosen).astype(np.int64)

    def _rows_of(self, position: int) -> LifeData:
        start = self._groups.starts[position]
        rows = self._data.select(slice(start, start + self._groups.sizes[position]))
        return rows.failures_only() if self._failures_only else rows

    def _suit_one_solver(self) -> Flags:
        data, options = self._data, self.options
        suited = np.full(len(self.ids), options.distribution == Weibull.name)
        if data.has_intervals or data.has_entry:
            suited &= self._units((data.last_inspected < data.time) | (data.entry > 0)) == 0
        if options.ungroup and options.method != "mle":
            suited &= self.failures <= reasons.MOST_UNGROUPED_POINTS
        return suited

    def _solve_together(self, chosen: Flags, usable: Flags) -> None:
        data, groups = self._data, self._groups
        if not (chosen.all() and usable.all()):
            rows = usable & groups.spread(chosen)
            data, groups = data.select(rows), Segments.of_sizes(groups.sum(rows)[chosen].astype(np.int64))
        if self.options.method == "mle":
            count = None if data.units == len(data) else data.count
            location, scale = solve_samples(log_ages(data.time), data.failed, count, groups)
            r_squared = np.full(len(scale), np.nan)
        else:
            location, scale, r_squared = _regress_groups(data, groups, self.options)
        solved = within_range(Weibull, location, scale)
        positions = np.flatnonzero(chosen)[solved]
        self.fitted[positions] = True
        self.beta[positions], self.alpha[positions] = 1 / scale[solved], np.exp(location[solved])
        self.r_squared[positions] = r_squared[solved]

    def _fit_or_reason(self, position: int) -> Fit | Message:
        try:
            return fit_with(self._rows_of(position), self.options)
        except InputError as error:
            return error.message

    def _solve_alone(self, position: int) -> None:
        result = self._fitted_alone[position] = self._fit_or_reason(position)
        if isinstance(result, Fit):
            self.fitted[position] = True
            self.beta[position] = result.parameters.get("beta", np.nan)
            self.alpha[position] = result.parameters.get("alpha", np.nan)
            self.r_squared[position] = np.nan if result.r_squared is None else result.r_squared


def _regress_groups(data: LifeData, groups: Segments, options: FitOptions) -> Floats:
    """Location, scale and R² of each group, a block at a time so that ungrouping needs little memory."""
    lines = np.empty((3, len(groups.sizes)))
    sizes = groups.sizes
    if options.ungroup:
        sizes = groups.sum(np.where(data.failed, data.count, 1)).astype(np.int64)
    for chosen, rows, _ in groups.blocks(sizes):
        block = Segments.of_sizes(sizes[chosen])
        records = data.select(rows).ungrouped() if options.ungroup else data.select(rows)
        ordered = in_rank_order(records, np.arange(len(block.sizes)).repeat(block.sizes))
        failed = ordered.failed
        points = Segments.of_sizes(block.sum(failed).astype(np.int64))
        rank = adjusted_ranks(ordered.count, failed, block)[failed]
        y = Weibull.paper_y(median_ranks(rank, points.spread(block.sum(ordered.count)), options.ranks))
        lines[:, chosen] = fit_lines(Weibull, np.log(ordered.time[failed]), y, points, options.method)
    return lines
