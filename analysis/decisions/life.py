"""A part's life as its records support it: a small result that can be stored as JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

from analysis.bounds import Estimate
from analysis.decisions import _review_texts as texts
from analysis.decisions.advice import DEFAULT_B_PERCENT
from analysis.decisions.verdict import TOO_FEW_FAILURES, Judgement
from analysis.decisions.verdict_notes import verdict_sentence
from analysis.distributions import Weibull
from analysis.messages import Message

_CONTRACT = ("beta", "alpha", "fails_before_tbo", "mtbur")
_ESTIMATES = (*_CONTRACT, "b10")
_MESSAGES = ("reason", "misfit")


class YearCheck(NamedTuple):
    year: int
    expected: float
    logged: int


@dataclass(frozen=True, slots=True)
class Life:
    """Bounds are two-sided at 90%. An Estimate, or any of its three figures, may be None."""

    basis: str
    failures: int
    """Those that the verdict rests on."""
    interval: float | None
    unit_hours: float | None
    oldest_age: float
    """Any age past it is extrapolation."""
    beta: Estimate | None
    alpha: Estimate | None
    fails_before_tbo: Estimate | None
    mtbur: Estimate | None
    b10: Estimate | None
    verdict: str | None
    reason: Message | None
    """Why there is no verdict, or why a young fleet's wear-out is not confirmed."""
    verdict_basis: str
    mixed_intervals: bool
    """The failures alone were judged and ran under several TBOs, so the verdict uses some of them."""
    advice: str | None
    suggested_interval: float | None
    rule: str
    """The code of the rule that gave the advice, or withheld it."""
    lacks: str | None
    """What to add next: "flying-hours", "airframe-hours", "period" or "survivors"."""
    misfit: Message | None
    """How the fit disagrees with the log, where that withholds the advice."""
    years: tuple[YearCheck, ...]

    @property
    def model(self) -> Weibull | None:
        return Weibull(self.beta.value, self.alpha.value) if self.beta and self.alpha else None

    @property
    def judgement(self) -> Judgement:
        beta = self.beta or Estimate(None)
        return Judgement(
            self.verdict, beta.lower, beta.upper, beta.value, self.verdict_basis, self.failures, self.reason
        )

    @property
    def sentence(self) -> Message:
        """The verdict with its bounds, or the reason for having none."""
        if self.verdict and self.beta:
            return verdict_sentence(self.verdict, self.beta.lower, self.beta.upper)
        return self.reason or TOO_FEW_FAILURES

    @property
    def headline(self) -> Message | None:
        if self.advice is None:
            return None
        return texts.headline(self.advice, self.rule, has_interval=self.interval is not None)

    @property
    def why(self) -> Message:
        """The reason for the advice, or for its absence."""
        if self.misfit:
            return self.misfit
        if self.rule == "needs-hours" and self.lacks == "airframe-hours":
            return texts.NEEDS_AIRFRAME_HOURS
        if self.rule == "needs-failures" and self.reason and self.reason != TOO_FEW_FAILURES:
            return self.reason
        return texts.explanation(
            self.rule,
            DEFAULT_B_PERCENT,
            self.b10,
            self.interval,
            self.suggested_interval,
            self.fails_before_tbo,
        )

    def figures(self) -> dict[str, Any]:
        """The basis and the four estimates, as the command line and the API give them."""
        estimates = {name: getattr(self, name) for name in _CONTRACT}
        return {"basis": self.basis} | {name: each and each.to_json() for name, each in estimates.items()}

    def to_json(self) -> dict[str, Any]:
        stored = {field.name: getattr(self, field.name) for field in fields(self)}
        for name in (*_ESTIMATES, *_MESSAGES):
            stored[name] = stored[name] and stored[name].to_json()
        return stored | {"years": [list(each) for each in self.years]}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        values: dict[str, Any] = dict(stored, years=tuple(YearCheck(*each) for each in stored["years"]))
        values |= {name: stored[name] and Estimate(**stored[name]) for name in _ESTIMATES}
        values |= {name: stored[name] and Message.from_json(stored[name]) for name in _MESSAGES}
        return cls(**values)
