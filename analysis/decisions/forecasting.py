"""Failures and scheduled removals to come among a part's installed units, and the spares to meet them."""

import zlib
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, Integers
from analysis.data import LifeData
from analysis.decisions._checks import amounts, intervals_or_infinity, require_within
from analysis.decisions._renewal import (
    MOST_RENEWALS_OF_A_POSITION,
    ROUNDING_ALLOWANCE,
    TOO_MANY_REMOVALS,
    removal_rate,
    renewals,
)
from analysis.decisions.demand import Demand, Forecast
from analysis.decisions.life import Life
from analysis.decisions.lives import Batch
from analysis.decisions.planning import age_text, planning_fit
from analysis.decisions.positions import Positions, likely_ages
from analysis.decisions.review import life_cautions
from analysis.decisions.watched import Watched
from analysis.distributions import LifeModel, Weibull
from analysis.messages import InputError, Message, gettext_noop
from analysis.result import Fit

MOST_FORECAST_MONTHS = 120
MOST_FORECAST_UNITS = 20_000
MOST_SPARES_CHANCE = 0.995
_FEWEST_RUNS, _MOST_RUNS = 200, 2_000
_MOST_REMOVALS_IN_ALL_RUNS = 50_000_000
# A simulation that was let begin is stopped only if it passes its limits by this factor.
_LEEWAY = 2
# The many working arrays of this length stay in the processor's cache.
_UNITS_AT_ONCE = 16_000
_CONSTANT_RATE = Message(
    "forecast-constant-rate",
    gettext_noop("The records give a removal rate but no β, so this forecast takes the rate as constant."),
)
_MISFIT = Message(
    "forecast-misfit",
    gettext_noop(
        "The fit disagrees with the log, so this forecast may be far off. The advice on the TBO says how."
    ),
)


def failure_chance(model: LifeModel, ages: ArrayLike, usage: ArrayLike) -> Floats:
    """The chance that a unit working at each age fails within more usage: (F(a + u) − F(a)) / R(a)."""
    now = np.asarray(ages, dtype=float)
    with np.errstate(invalid="ignore", over="ignore"):
        added_hazard = model.cumulative_hazard(now + usage) - model.cumulative_hazard(now)
    # Both hazards are infinite for a unit far beyond any life that the model allows.
    return np.where(np.isnan(added_hazard), np.asarray(usage) > 0, -np.expm1(-added_hazard))


def expected_failures(model: LifeModel, ages: ArrayLike, usage: ArrayLike, count: ArrayLike = 1) -> float:
    """The simple forecast: first failures of the installed units, with no interval and no replacements."""
    units = np.size(ages)
    chances = failure_chance(
        model,
        amounts("ages", ages, units, may_be_zero=True),
        amounts("usage", usage, units, may_be_zero=True),
    )
    return float((chances * amounts("count", count, units)).sum())


@dataclass(frozen=True, eq=False)
class PartForecast(Forecast):
    fit: Fit | None
    """Given by `forecast` alone."""
    risk: Floats
    """For each age given, the chance that the unit fails within the forecast and before its interval."""
    life: Life | None = None
    model: Weibull | None = None

    def most_at_risk(self, units: int = 10) -> Integers:
        """Positions among the ages given, the likeliest to fail first."""
        return np.argsort(-self.risk, kind="stable")[:units]

    def spares(self, chance: float = 0.95, turnaround_months: int | None = None) -> int:
        """The stock that meets every removal with this chance.

        Without a turnaround nothing comes back. With one, a unit removed in some month is back on the
        shelf once that many further months have passed.
        """
        require_within("chance", chance, 0.5, MOST_SPARES_CHANCE, whole=False)
        away = self.removals.futures.cumsum(axis=1)
        if turnaround_months is not None:
            require_within("turnaround_months", turnaround_months, 0, MOST_FORECAST_MONTHS)
            returned = away[:, : -(turnaround_months + 1)].copy()
            away[:, turnaround_months + 1 :] -= returned
        return int(np.quantile(away.max(axis=1), chance, method="inverted_cdf"))


def forecast(
    data: LifeData,
    ages: ArrayLike,
    *,
    complete: bool,
    usage_per_month: ArrayLike,
    interval: float | None,
    months: int = 12,
    count: ArrayLike = 1,
    runs: int = _MOST_RUNS,
    seed: int = 0,
) -> PartForecast:
    """`forecast_life` for failures and their survivors, the installed units among them."""
    fitted = planning_fit(data, complete=complete)
    batch = Batch.of(Watched.of_survivors(data, interval))
    given = _Installed.of(ages, usage_per_month, interval, months)
    return _forecast(batch, given, count, Positions([], []), runs, seed, fitted)


def forecast_life(
    watched: Watched,
    *,
    ages: ArrayLike = (),
    usage_per_month: ArrayLike = (),
    count: ArrayLike = 1,
    positions: Positions | None = None,
    months: int = 12,
    runs: int = _MOST_RUNS,
    seed: int = 0,
) -> PartForecast:
    """Forecast one part; raises InputError with the reason where that cannot be done.

    ages: the present ages of the installed units. `usage_per_month` (in the unit of the ages) and `count`
        hold one value for each, or one for all. A unit at or past the interval is removed at once.
    positions: those for which there is no list of installed units.
    runs: the futures to simulate; 200 are enough for each part of a fleet's sum.
    """
    watched.require_one_part()
    batch = Batch.of(watched)
    given = _Installed.of(ages, usage_per_month, float(batch.evidence.interval[0]), months)
    return _forecast(batch, given, count, Positions([], []) if positions is None else positions, runs, seed)


def _forecast(
    batch: Batch,
    given: "_Installed",
    count: ArrayLike,
    unlisted: Positions,
    runs: int,
    seed: int,
    fitted: Fit | None = None,
) -> PartForecast:
    require_within("months", given.months, 1, MOST_FORECAST_MONTHS)
    require_within("runs", runs, _FEWEST_RUNS, _MOST_RUNS)
    (life,) = batch.lives()
    # With one stream for all parts, a fleet's sum would repeat one sampling error thousands of times.
    generator = np.random.default_rng([seed, zlib.crc32(batch.evidence.steps.age.tobytes())])
    cautions = (*([_MISFIT] if life.misfit else []), *life_cautions(batch, life))
    if life.model:
        model = Weibull(**fitted.parameters) if fitted else life.model
        plausible = batch.fit.plausible(0, runs, generator)
        # Records counted from new get the textbook's forecast, which can be checked by hand.
        from_new = fitted or not (batch.evidence.watched.terms.dated | batch.evidence.has_hours).any()
        counted = model if from_new else batch.fit.middle(0)
    else:
        model, plausible = _at_a_constant_rate(life, runs, generator)
        counted = model
        cautions = (_CONSTANT_RATE, *cautions)
    units = given.one_row_each(count, unlisted, settles_early=bool(batch.fit.takes_second[0]))
    at_the_fit = np.full(runs, counted.beta), np.full(runs, counted.location)
    for parameters in (plausible, at_the_fit):
        units.require_few_removals(*parameters)
    futures = units.simulate(generator, *plausible, all_removals=True)
    # The installed units' own removals are known in closed form; only the others need simulating.
    others = units.simulate(generator, *at_the_fit, all_removals=False).mean(axis=1)
    expected = units.first_removals(counted) + others
    return PartForecast(
        Demand(expected[0], futures[0]),
        Demand(expected[1], futures[1]),
        (*cautions, *units.cautions(life.oldest_age)),
        fitted,
        given.chance_of_failing_by(model, np.array([given.months]))[0],
        life,
        model,
    )


def _at_a_constant_rate(
    life: Life, runs: int, generator: np.random.Generator
) -> tuple[Weibull, tuple[Floats, Floats]]:
    """The model and draws for a part with a rate but no line. A fleet's total would be short without it."""
    if not (life.mtbur and life.mtbur.value and life.unit_hours) or life.lacks == "period":
        raise InputError(life.why if life.advice is None else replace(life, rule="needs-failures").why)
    likely_removals = generator.gamma(life.unit_hours / life.mtbur.value + 0.5, size=runs)
    return Weibull(1, life.mtbur.value), (np.ones(runs), np.log(life.unit_hours / likely_removals))


@dataclass(frozen=True)
class _Installed:
    """The listed units, and one row for each position that has no list."""

    age: Floats
    usage_per_month: Floats
    interval: float
    months: int
    unlisted: Positions
    settles_early: bool = False

    @classmethod
    def of(cls, ages: ArrayLike, usage: ArrayLike, interval: float | None, months: int) -> "_Installed":
        rows = np.size(ages)
        return cls(
            amounts("ages", ages, rows, may_be_zero=True),
            amounts("usage_per_month", usage, rows, may_be_zero=True) if rows else np.zeros(0),
            float(intervals_or_infinity(interval, 1)[0]),
            months,
            Positions([], []),
        )

    def one_row_each(self, count: ArrayLike, unlisted: Positions, *, settles_early: bool) -> "_Installed":
        """Sorted, so that the order of the rows cannot change the simulation."""
        counts = amounts("count", count, len(self.age))
        every = np.append(counts, unlisted.count)
        if not every.sum():
            template = gettext_noop("No installed units are recorded. Add them, with their present ages.")
            raise InputError(Message("no-installed-units", template))
        if every.sum() > MOST_FORECAST_UNITS or (every % 1).any():
            template = gettext_noop(
                "A forecast takes a whole number of installed units, at most %(limit)s. "
                "Take one wing at a time."
            )
            raise InputError(Message("too-many-units", template, {"limit": f"{MOST_FORECAST_UNITS:,}"}))
        order = np.lexsort((self.usage_per_month, self.age))
        rows = order.repeat(counts[order].astype(np.int64))
        return replace(
            self,
            age=self.age[rows],
            usage_per_month=self.usage_per_month[rows],
            unlisted=unlisted.one_row_each(),
            settles_early=settles_early,
        )

    @property
    def every_usage(self) -> Floats:
        return np.append(self.usage_per_month, self.unlisted.usage_per_month)

    @property
    def usage_left(self) -> Floats:
        return np.maximum(self.interval - self.age, 0)

    def chance_of_failing_by(self, model: LifeModel, months: Integers) -> Floats:
        """By month (rows) and unit."""
        usage = np.minimum(np.outer(months, self.usage_per_month), self.usage_left)
        return failure_chance(model, self.age, usage)

    def first_removals(self, model: LifeModel) -> Floats:
        """Expected failures and scheduled removals of the units now installed, by month."""
        months = np.arange(1, self.months + 1)
        failed = self.chance_of_failing_by(model, months)
        due = self.usage_left <= np.outer(months, self.usage_per_month) * ROUNDING_ALLOWANCE
        return np.diff([failed.sum(axis=1), (due * (1 - failed)).sum(axis=1)], axis=1, prepend=0)

    def require_few_removals(self, beta: Floats, log_alpha: Floats) -> None:
        """Refuse beforehand what would take seconds to find out by simulating."""
        usage = self.every_usage * self.months
        if not usage.any():
            return
        rate = removal_rate(beta, log_alpha, self.interval, usage.max())
        if (
            rate.max() * usage.max() > MOST_RENEWALS_OF_A_POSITION
            or rate.sum() * usage.sum() > _MOST_REMOVALS_IN_ALL_RUNS
        ):
            raise InputError(TOO_MANY_REMOVALS)

    def simulate(
        self, generator: np.random.Generator, beta: Floats, log_alpha: Floats, *, all_removals: bool
    ) -> Floats:
        """Failures and scheduled removals by run and month, with or without the listed units' own."""
        units, runs = len(self.every_usage), len(beta)
        counts = np.zeros((2, runs, self.months))
        runs_at_once = max(_UNITS_AT_ONCE // units, 1)
        for first in range(0, runs, runs_at_once):
            block = slice(first, first + runs_at_once)
            size = len(beta[block])
            rate = np.tile(self.every_usage, size)
            drawn = likely_ages(
                generator,
                self.unlisted,
                beta[block],
                log_alpha[block],
                self.interval,
                settles_early=self.settles_early,
            )
            generations = renewals(
                generator,
                age=np.hstack([np.tile(self.age, (size, 1)), drawn]).ravel(),
                beta=beta[block].repeat(units),
                log_alpha=log_alpha[block].repeat(units),
                interval=np.full(size * units, self.interval),
                usage=rate * self.months,
                most_removals=_LEEWAY * _MOST_REMOVALS_IN_ALL_RUNS,
                most_of_a_position=_LEEWAY * MOST_RENEWALS_OF_A_POSITION,
            )
            for generation, removals in enumerate(generations):
                counted = (removals.position % units >= len(self.age)) | bool(all_removals or generation)
                pace = np.maximum(rate[removals.position], np.finfo(float).tiny) * ROUNDING_ALLOWANCE
                month = np.clip(np.ceil(removals.usage / pace) - 1, 0, self.months - 1).astype(np.int64)
                cell = (~removals.failed * size + removals.position // units) * self.months + month
                counts[:, block] += np.bincount(cell[counted], minlength=2 * size * self.months).reshape(
                    2, size, -1
                )
        return counts

    def cautions(self, oldest_seen: float) -> tuple[Message, ...]:
        cautions = []
        # A position's unit is no older than its airframe, but without an interval that says too little.
        hours = self.unlisted.airframe_hours
        oldest = np.fmin(hours, self.interval) if self.interval < np.inf else np.zeros(len(hours))
        reach = min((np.append(self.age, oldest) + self.every_usage * self.months).max(), self.interval)
        if reach > oldest_seen:
            template = gettext_noop(
                "Extrapolation: units may reach an age of %(reach)s in this forecast, and the oldest on "
                "record is %(oldest)s. A failure mode that starts later would not show in the data."
            )
            values = {"reach": age_text(reach), "oldest": age_text(oldest_seen)}
            cautions.append(Message("forecast-extrapolated", template, values))
        if not self.usage_left.all():
            template = gettext_noop(
                "Some installed units are at or past the TBO. They count as removed in the first month."
            )
            cautions.append(Message("units-overdue", template))
        return tuple(cautions)
