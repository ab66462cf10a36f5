"""A subject fitted by a method: the one source of figures for pages, API and exports."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from analysis import (
    Bounds,
    Estimate,
    Fit,
    FitOptions,
    InputError,
    LifeData,
    LifeDistribution,
    Message,
    Weibayes,
    fit,
    r90c90,
    weibayes,
)
from analysis.fitting import without_failures_at_zero
from analysis.messages import gettext_noop
from analysis.reasons import too_few_failures
from fleet.results.method import Method
from fleet.results.subject import Subject

# Each of the hundreds of trial values of γ is a full fit, and a fit of intervals is slow.
MOST_INSPECTED_ROWS = 1000

_TOO_MANY_INSPECTED = Message(
    "too-many-inspected-rows",
    gettext_noop(
        "With failures found at inspections, a minimum life is fitted, and the distributions are compared, "
        "for at most %(limit)s rows. Group equal ages with a count, or fit another distribution."
    ),
    {"limit": f"{MOST_INSPECTED_ROWS:,}"},
)
_SURVIVORS_MISSING = Message(
    "survivors-missing",
    gettext_noop(
        "Without the survivors these figures describe only the units that failed early, so no bounds on "
        "life or reliability are given: they would be falsely precise."
    ),
)
_SUSPENSIONS_LEFT_OUT = Message(
    "suspensions-left-out",
    gettext_noop(
        "The suspensions are left out, so these figures describe only the units that failed, and "
        "understate the true life."
    ),
)
_NEEDS_BETA = Message(
    "weibayes-needs-beta", gettext_noop("Weibayes needs an assumed β. Enter the β known from similar parts.")
)


@dataclass(frozen=True)
class WeibayesBounds:
    """Weibayes' one-sided bound, read as `analysis.Bounds` is. With no failures every value is None."""

    found: Weibayes

    kind = "chi-squared"
    sides = "lower"
    name = Message("weibayes-bounds", gettext_noop("Weibayes bounds"))
    notes = ()

    @property
    def confidence(self) -> float:
        return self.found.confidence

    @property
    def parameters(self) -> dict[str, Estimate]:
        return {"beta": Estimate(self.found.beta), "alpha": self._read(lambda m: m.parameters["alpha"])}

    @property
    def mean_life(self) -> Estimate:
        return self._read(lambda model: model.mean)

    def b_life(self, percent: float) -> Estimate:
        return self._read(lambda model: model.b_life(percent))

    def reliability(self, time: ArrayLike) -> Estimate:
        return self._read(lambda model: model.reliability(time))

    def _read(self, figure: Callable[[LifeDistribution], Any]) -> Estimate:
        estimate = self.found.model
        return Estimate(figure(estimate) if estimate else None, figure(self.found.lower_model))


@dataclass(frozen=True, eq=False)
class Outcome:
    """For Weibayes, `fit` carries the line and the points: the lower bound's line, if nothing failed."""

    subject: Subject
    method: Method
    fit: Fit
    weibayes: Weibayes | None = None

    @property
    def model(self) -> LifeDistribution:
        return self.fit.model

    @property
    def is_bound_only(self) -> bool:
        return not self.fit.failures

    @cached_property
    def bounds(self) -> Bounds | WeibayesBounds | None:
        if self.subject.survivors_missing and not self.is_bound_only:
            return None
        if self.weibayes:
            return WeibayesBounds(self.weibayes)
        return self.fit.bounds(self.method.bounds, self.method.confidence, self.method.sides)

    @property
    def has_contours(self) -> bool:
        """Contours are bounds on two fitted parameters at once."""
        return not self.subject.survivors_missing and not self.weibayes and len(self.model.parameters) == 2

    @property
    def verdict_applies(self) -> bool:
        """A verdict is about the two-parameter β of all failure modes together."""
        return self.model.name == "weibull" and not self.method.mode and not self.weibayes

    @property
    def verdict(self) -> str | None:
        return self.subject.verdict if self.verdict_applies else None

    @property
    def beta_bounds(self) -> tuple[float, float] | None:
        return self.subject.beta_bounds if self.verdict_applies else None

    @property
    def leaves_out_suspensions(self) -> bool:
        return self.subject.data.units > self.fit.data.units + self.fit.failures_at_zero

    @property
    def describes_failures_only(self) -> bool:
        return (self.subject.survivors_missing and not self.is_bound_only) or self.leaves_out_suspensions

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        values = self.model.parameters
        found = self.bounds.parameters if self.bounds else {name: Estimate(values[name]) for name in values}
        return found | ({"beta": Estimate(values["beta"], *self.beta_bounds)} if self.beta_bounds else {})

    @property
    def delta(self) -> Estimate | None:
        interval = self.subject.interval
        if not interval or self.model.name != "weibull":
            return None
        alpha = self.parameters["alpha"]
        figures = (alpha.value, alpha.lower, alpha.upper)
        return Estimate(*(None if figure is None else figure - interval for figure in figures))

    @property
    def mean_life(self) -> Estimate:
        return self.bounds.mean_life if self.bounds else Estimate(self.model.mean)

    def b_life(self, percent: float) -> Estimate:
        return self.bounds.b_life(percent) if self.bounds else Estimate(self.model.b_life(percent))

    def reliability(self, age: ArrayLike) -> Estimate:
        return self.bounds.reliability(age) if self.bounds else Estimate(self.model.reliability(age))

    @cached_property
    def r90c90(self) -> float | None:
        """With this fit's β taken as known; None where that has no meaning."""
        if self.model.name != "weibull" or not self.bounds:
            return None
        try:
            return r90c90(self.fit.data, self.model.parameters["beta"])
        except InputError:
            return None

    @property
    def hints(self) -> tuple[Message, ...]:
        return () if self.weibayes else self.fit.hints

    @cached_property
    def cautions(self) -> tuple[Message, ...]:
        own = self.weibayes.cautions if self.weibayes else self.fit.cautions
        if not self.bounds:
            return (_SURVIVORS_MISSING, *own)
        partial = (_SUSPENSIONS_LEFT_OUT,) if self.leaves_out_suspensions else ()
        return partial + own + self.bounds.notes


def chosen_data(subject: Subject, method: Method) -> LifeData:
    data = subject.data.for_mode(method.mode) if method.mode else subject.data
    return data.failures_only() if method.failures_only else data


def check_minimum_life_cost(data: LifeData) -> None:
    if data.has_intervals and len(data) > MOST_INSPECTED_ROWS:
        raise InputError(_TOO_MANY_INSPECTED)


def analyse(subject: Subject, method: Method) -> Outcome:
    """Raises InputError, with the reason and its remedy, where there is no result."""
    data, ungroup = chosen_data(subject, method), method.ungroup or subject.single_points
    if method.is_weibayes:
        if method.assumed_beta is None:
            raise InputError(_NEEDS_BETA)
        found = weibayes(data, method.assumed_beta, method.confidence)
        plotted, at_zero = without_failures_at_zero(data)
        # With β known, the Weibayes α is the maximum likelihood one.
        options = FitOptions("weibull", "mle", method.ranks, ungroup)
        line = Fit(found.model or found.lower_model, options, plotted, None, at_zero)
        return Outcome(subject, method, line, found)
    if method.distribution == "weibull3":
        check_minimum_life_cost(data)
    usable = int(data.count[data.failed & (data.time > 0)].sum())
    if method.is_regression and 0 < usable < subject.fewest_for_regression:
        raise InputError(too_few_failures(usable, subject.fewest_for_regression))
    return Outcome(
        subject, method, fit(data, method.distribution, method.method, ranks=method.ranks, ungroup=ungroup)
    )


def outcome_or_reason(subject: Subject, method: Method) -> Outcome | Message:
    try:
        return analyse(subject, method)
    except InputError as error:
        return error.message
