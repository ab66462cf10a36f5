"""A subject fitted by a method: the one source of figures for pages, API and exports."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from analysis import (
    COMPOUNDS,
    Bounds,
    Estimate,
    Fit,
    InputError,
    LifeData,
    LifeModel,
    Message,
    Offer,
    Weibayes,
    fit,
    r90c90_of,
    richer_model,
    summarise,
    weibayes,
)
from analysis.compound.offer import MOST_INSPECTED_ROWS
from analysis.messages import gettext_noop
from analysis.reasons import too_few_failures
from analysis.survivor_check import CONTRADICTION
from analysis.weibayes import SafeLife, WeibayesFit
from fleet.results.method import Method
from fleet.results.subject import Subject

MOST_QUESTIONS = 200

_TOO_MANY_QUESTIONS = Message(
    "too-many-questions",
    gettext_noop("Ask for at most %(limit)s B-lives and %(limit)s ages at a time."),
    {"limit": MOST_QUESTIONS},
)
_TOO_MANY_INSPECTED = Message(
    "too-many-inspected-rows",
    gettext_noop(
        "With failures found at inspections, a minimum life or a richer model is fitted, and the "
        "distributions are compared, for at most %(limit)s rows. Group equal ages with a count, or "
        "fit another distribution."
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


@dataclass(frozen=True, eq=False)
class Outcome:
    subject: Subject
    method: Method
    fit: Fit

    @property
    def weibayes(self) -> Weibayes | None:
        return self.fit.found if isinstance(self.fit, WeibayesFit) else None

    @property
    def model(self) -> LifeModel:
        return self.fit.model

    @property
    def is_bound_only(self) -> bool:
        return not self.fit.failures

    @cached_property
    def bounds(self) -> Bounds | None:
        if self.subject.survivors_missing and not self.is_bound_only:
            return None
        return self.fit.bounds(self.method.bounds, self.method.confidence, self.method.sides)

    @property
    def has_contours(self) -> bool:
        """Contours are bounds on two fitted parameters at once."""
        return not self.subject.survivors_missing and not self.weibayes and len(self.model.parameters) == 2

    @property
    def verdict_applies(self) -> bool:
        """A verdict is about the two-parameter β of all failure modes together."""
        return self.fit.is_one_weibull and not self.method.mode

    @property
    def verdict(self) -> str | None:
        return self.subject.verdict if self.verdict_applies else None

    @property
    def beta_bounds(self) -> tuple[float, float] | None:
        return self.subject.beta_bounds if self.verdict_applies else None

    @property
    def leaves_out_suspensions(self) -> bool:
        return leaves_out_suspensions(self.subject, self.method)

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
    def r90c90(self) -> SafeLife | None:
        return r90c90_of(self.fit) if self.bounds else None

    @cached_property
    def offer(self) -> Offer | None:
        """Missing survivors bend a plot just as a second mode does, so without them nothing is offered."""
        if not self.fit.is_one_weibull or self.describes_failures_only:
            return None
        return richer_model(chosen_data(self.subject, replace(self.method, method="mle")))

    @property
    def contradiction(self) -> Message | None:
        return self.fit.contradiction

    @property
    def hints(self) -> tuple[Message, ...]:
        """For a page, where an offer says the same better."""
        return () if self.offer else self.fit.hints

    @cached_property
    def cautions(self) -> tuple[Message, ...]:
        if not self.bounds:
            return (_SURVIVORS_MISSING, *self.fit.cautions)
        partial = (_SUSPENSIONS_LEFT_OUT,) if self.leaves_out_suspensions else ()
        return partial + self.fit.cautions + self.bounds.notes

    @property
    def lesser_cautions(self) -> list[Message]:
        """A page gives a contradiction a place of its own, beside its remedy."""
        return [caution for caution in self.cautions if caution.code != CONTRADICTION]

    def to_json(
        self,
        b_lives: Sequence[float] = (),
        at: Sequence[float] = (),
        translate: Callable[[str], str] = gettext_noop,
    ) -> dict[str, Any]:
        """What the command line prints and the API returns, with the page's bounds and cautions."""
        if max(len(b_lives), len(at)) > MOST_QUESTIONS:
            raise InputError(_TOO_MANY_QUESTIONS)
        bounds = self.bounds or Bounds.none(self.model, self.method.confidence, self.method.sides)
        summary = summarise(self.fit, bounds, b_lives=b_lives, at=at)
        known = replace(
            summary,
            known_parameters=self.parameters,
            known_cautions=self.cautions,
            find_offer=lambda: self.offer,
        )
        return known.to_json(translate)


def chosen_data(subject: Subject, method: Method) -> LifeData:
    data = subject.data if method.is_regression else subject.watched
    data = data.for_mode(method.mode) if method.mode else data
    return data.failures_only() if method.failures_only else data


def leaves_out_suspensions(subject: Subject, method: Method) -> bool:
    return method.failures_only and bool(
        chosen_data(subject, replace(method, failures_only=False)).suspensions
    )


def check_cost(data: LifeData) -> None:
    """These searches take hundreds of fits, and a fit of intervals is slow."""
    if data.has_intervals and len(data) > MOST_INSPECTED_ROWS:
        raise InputError(_TOO_MANY_INSPECTED)


def analyse(subject: Subject, method: Method) -> Outcome:
    """Raises InputError, with the reason and its remedy, where there is no result."""
    data, ungroup = chosen_data(subject, method), method.ungroup or subject.single_points
    if method.is_weibayes:
        if method.assumed_beta is None:
            raise InputError(_NEEDS_BETA)
        return Outcome(
            subject,
            method,
            weibayes(data, method.assumed_beta, method.confidence).as_fit(method.ranks, ungroup),
        )
    if method.distribution in ("weibull3", *COMPOUNDS):
        check_cost(data)
    usable = int(data.count[data.failed & (data.time > 0)].sum())
    if method.is_regression and 0 < usable < subject.fewest_for_regression:
        raise InputError(too_few_failures(usable, subject.fewest_for_regression))
    found = fit(
        data,
        method.distribution,
        method.method,
        ranks=method.ranks,
        ungroup=ungroup,
        combine_modes=method.combine_modes and not method.mode,
    )
    return Outcome(subject, method, found)


def outcome_or_reason(subject: Subject, method: Method) -> Outcome | Message:
    try:
        return analyse(subject, method)
    except InputError as error:
        return error.message
