"""Fit one sample."""

from dataclasses import replace

from analysis import reasons
from analysis.compound.models import COMPOUNDS
from analysis.compound.search import most_likely_compound
from analysis.data import LifeData
from analysis.distributions import LifeModel, Weibull3
from analysis.maximum_likelihood import most_likely
from analysis.messages import InputError
from analysis.minimum_life import fit_minimum_life
from analysis.modes import fit_modes
from analysis.options import FitOptions
from analysis.ranks import ranked_points
from analysis.regression import regress
from analysis.reliasoft import fit_by_reliasoft_ranking
from analysis.result import CompoundFit, Fit


def fit(
    data: LifeData,
    distribution: str = "weibull",
    method: str = "rry",
    *,
    ranks: str = "bernard",
    ungroup: bool = False,
    failures_only: bool = False,
    mode: str | None = None,
    combine_modes: bool = False,
) -> Fit:
    """Fit a distribution; the defaults are the DAE method. Raises InputError where no estimate exists.

    distribution: a name in MODELS. "weak-batch", "mixture" and "two-modes" are always fitted by "mle".
    method: regression of Y on X ("rry"), of X on Y ("rrx"), or maximum likelihood ("mle").
    ranks: "bernard" or "exact" median ranks.
    ungroup: plot each unit of a row with a count, not one point at its highest rank.
    failures_only: leave out the suspensions.
    mode: fit this failure mode, with the other failures as suspensions.
    combine_modes: fit every mode in that way, and give the life under all of them: a ModesFit.
    """
    options = FitOptions(distribution, method, ranks, ungroup)
    if mode:
        data = data.for_mode(mode)
    data = data.failures_only() if failures_only else data
    if not combine_modes:
        return fit_with(data, options)
    data, at_zero = without_failures_at_zero(data)
    return replace(fit_modes(data, options, fit_with), failures_at_zero=at_zero)


def fit_with(data: LifeData, options: FitOptions) -> Fit:
    at_zero = 0
    if options.family.log_paper:
        data, at_zero = without_failures_at_zero(data)
    if not data.failures:
        raise InputError(reasons.ONLY_FAILURES_AT_ZERO if at_zero else reasons.NO_FAILURES)
    if options.distribution in COMPOUNDS:
        peak = most_likely_compound(COMPOUNDS[options.distribution], data)
        return CompoundFit(peak.model, options, data, None, at_zero, peak=peak)
    model, r_squared = _estimate(data, options)
    return Fit(model, options, data, r_squared, at_zero)


def without_failures_at_zero(data: LifeData) -> tuple[LifeData, int]:
    if data.time.all():
        return data, 0
    at_zero = data.failed & (data.time == 0)
    return data.select(~at_zero), int(data.count[at_zero].sum())


def _estimate(data: LifeData, options: FitOptions) -> tuple[LifeModel, float | None]:
    if options.method != "mle":
        if data.has_entry:
            raise InputError(reasons.REGRESSION_WITH_ENTRY)
        if options.ungroup and data.failures > reasons.MOST_UNGROUPED_POINTS:
            raise InputError(reasons.TOO_MANY_POINTS)
        data = data.ungrouped() if options.ungroup else data
    if options.family is Weibull3:
        return fit_minimum_life(data, options)
    if options.method == "mle":
        return most_likely(options.family, data), None
    if data.has_intervals:
        return fit_by_reliasoft_ranking(data, options)
    return regress(options.family, ranked_points(data, options.ranks), options.method)
