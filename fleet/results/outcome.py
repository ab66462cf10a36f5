"""A subject fitted by a method: the one source of figures for pages, API and exports."""

from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike

from analysis import Bounds, Estimate, Fit, InputError, LifeData, LifeDistribution, Message, fit
from analysis.messages import gettext_noop
from analysis.reasons import too_few_failures
from fleet.results.method import Method
from fleet.results.subject import Subject

_SURVIVORS_MISSING = Message(
    "survivors-missing",
    gettext_noop(
        "Survivors are missing: these figures describe only the units that failed early, and understate "
        "the true life. No bounds on life or reliability are given, since they would be falsely precise."
    ),
)
_SUSPENSIONS_LEFT_OUT = Message(
    "suspensions-left-out",
    gettext_noop(
        "The suspensions are left out, so these figures describe only the units that failed, and "
        "understate the true life."
    ),
)


@dataclass(frozen=True, eq=False)
class Outcome:
    subject: Subject
    method: Method
    fit: Fit

    @property
    def model(self) -> LifeDistribution:
        return self.fit.model

    @property
    def failures(self) -> int:
        return self.fit.failures

    @property
    def suspensions(self) -> int:
        return self.fit.suspensions

    @property
    def r_squared(self) -> float | None:
        return self.fit.r_squared

    @cached_property
    def bounds(self) -> Bounds | None:
        if self.subject.survivors_missing:
            return None
        return self.fit.bounds(self.method.bounds, self.method.confidence, self.method.sides)

    @property
    def has_contours(self) -> bool:
        """Contours are bounds on two parameters at once."""
        return not self.subject.survivors_missing and len(self.model.parameters) == 2

    @property
    def verdict_applies(self) -> bool:
        """A verdict is about the two-parameter β of all failure modes together."""
        return self.model.name == "weibull" and not self.method.mode and not self.method.is_weibayes

    @property
    def verdict(self) -> str | None:
        return self.subject.verdict if self.verdict_applies else None

    @property
    def beta_bounds(self) -> tuple[float, float] | None:
        return self.subject.beta_bounds if self.verdict_applies else None

    @property
    def leaves_out_suspensions(self) -> bool:
        return (
            self.method.failures_only and self.subject.data.units > self.failures + self.fit.failures_at_zero
        )

    @property
    def describes_failures_only(self) -> bool:
        return self.subject.survivors_missing or self.leaves_out_suspensions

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
        alpha = vars(self.parameters["alpha"]).values()
        return Estimate(*(None if figure is None else figure - interval for figure in alpha))

    @property
    def mean_life(self) -> Estimate:
        return self.bounds.mean_life if self.bounds else Estimate(self.model.mean)

    def b_life(self, percent: float) -> Estimate:
        return self.bounds.b_life(percent) if self.bounds else Estimate(self.model.b_life(percent))

    def reliability(self, age: ArrayLike) -> Estimate:
        return self.bounds.reliability(age) if self.bounds else Estimate(self.model.reliability(age))

    @cached_property
    def cautions(self) -> tuple[Message, ...]:
        partial = (_SUSPENSIONS_LEFT_OUT,) if self.leaves_out_suspensions else ()
        if not self.bounds:
            return (_SURVIVORS_MISSING, *self.fit.cautions)
        return partial + self.fit.cautions + self.bounds.notes


def chosen_data(subject: Subject, method: Method) -> LifeData:
    data = subject.data.for_mode(method.mode) if method.mode else subject.data
    return data.failures_only() if method.failures_only else data


def analyse(subject: Subject, method: Method) -> Outcome:
    """Raises InputError, with the reason and its remedy, where there is no result."""
    data = chosen_data(subject, method)
    usable = int(data.count[data.failed & (data.time > 0)].sum())
    if method.is_regression and 0 < usable < subject.fewest_for_regression:
        raise InputError(too_few_failures(usable, subject.fewest_for_regression))
    ungroup = method.ungroup or subject.single_points
    found = fit(data, method.distribution, method.method, ranks=method.ranks, ungroup=ungroup)
    return Outcome(subject, method, found)
