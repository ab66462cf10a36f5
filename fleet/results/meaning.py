"""What a fit says, in plain words that never claim more than its bounds or its verdict."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from analysis import FAILURE_PATTERNS, FailurePattern, Weibull, failure_pattern
from analysis.compound.offer import in_plain_words
from analysis.decisions.verdict import INCONCLUSIVE, INFANT_MORTALITY, WEAR_OUT
from analysis.result import CompoundFit
from fleet.charts.marks import CHARACTERISTIC_SHARE
from fleet.results.outcome import Outcome
from fleet.ui.formats import number, quantity, say

_INFANT, _RANDOM, _EARLY_WEAR, _RAPID_WEAR = FAILURE_PATTERNS


@dataclass(frozen=True)
class Meaning:
    """`pattern` is None for a distribution with no β. Unless `settled`, it holds only if β is real.

    `advises` is false where a verdict was reached that does not confirm the pattern.
    """

    shape: str
    life: str
    pattern: FailurePattern | None = None
    settled: bool = True
    advises: bool = True


def meaning_of(outcome: Outcome) -> Meaning:
    model = outcome.model
    if isinstance(outcome.fit, CompoundFit):
        sentence = say(in_plain_words(model), outcome.subject.unit)
        if not outcome.fit.is_supported or outcome.describes_failures_only:
            sentence = _("If this model is real: %(sentence)s") % {"sentence": sentence}
        return Meaning(sentence, _(model.assumption))
    life = "" if outcome.contradiction else _life(outcome)
    if not isinstance(model, Weibull):
        return Meaning(_(model.assumption), life)
    beta = model.beta
    values = {"beta": number(beta, 2)}
    pattern = failure_pattern(beta)
    if outcome.method.is_weibayes:
        shape = _("β is assumed to be %(beta)s. The data do not test it, and every figure depends on it.")
        return Meaning(shape % values, life, pattern, settled=False)
    if outcome.verdict in (INFANT_MORTALITY, WEAR_OUT):
        confirmed = (_INFANT,) if outcome.verdict == INFANT_MORTALITY else (_EARLY_WEAR, _RAPID_WEAR)
        if pattern in confirmed:
            return Meaning(_settled(pattern) % values, life, pattern)
        return Meaning(_overruled(outcome.verdict) % values, life, confirmed[0])
    if outcome.contradiction or outcome.offer:
        shape = _(
            "One line gives a β of %(beta)s, but one line does not describe these data, "
            "so read no pattern from it."
        )
        return Meaning(shape % values, "")
    if outcome.verdict != INCONCLUSIVE and _bounds_bear_out(outcome, pattern):
        return Meaning(_settled(pattern) % values, life, pattern)
    return Meaning(_conditional(pattern) % values, life, pattern, settled=False, advises=not outcome.verdict)


def _bounds_bear_out(outcome: Outcome, pattern: FailurePattern) -> bool:
    beta = outcome.parameters["beta"]
    if pattern is _INFANT:
        return beta.upper is not None and beta.upper < 1
    return pattern is not _RANDOM and beta.lower is not None and beta.lower > 1


def _settled(pattern: FailurePattern) -> str:
    if pattern is _INFANT:
        return _("β is %(beta)s, below 1: a newly installed unit is more likely to fail than an older one.")
    return _("β is %(beta)s, above 1: the older a unit is, the more likely it is to fail.")


def _conditional(pattern: FailurePattern) -> str:
    if pattern is _INFANT:
        return _(
            "β is %(beta)s. If this β is real, a newly installed unit is more likely to fail than an "
            "older one; these data do not establish that."
        )
    if pattern is _RANDOM:
        return _("β is %(beta)s, about 1. If this β is real, a unit is as likely to fail at any age.")
    return _(
        "β is %(beta)s. If this β is real, the older a unit is, the more likely it is to fail; these data "
        "do not establish that."
    )


def _overruled(verdict: str) -> str:
    if verdict == INFANT_MORTALITY:
        return _(
            "This method gives a β of %(beta)s, but go by the verdict: a newly installed unit is more "
            "likely to fail than an older one."
        )
    return _(
        "This method gives a β of %(beta)s, but go by the verdict: the older a unit is, the more likely "
        "it is to fail."
    )


def _life(outcome: Outcome) -> str:
    model, subject = outcome.model, outcome.subject
    if not isinstance(model, Weibull):
        values = {"age": quantity(model.median, subject.unit)}
        if outcome.describes_failures_only:
            return _("Of the units in this fit, half fail by %(age)s. The survivors are not in it.") % values
        return _("Half of the units are expected to fail by %(age)s.") % values
    values = {
        "confidence": number(outcome.method.confidence_percent),
        "symbol": "γ + α" if model.minimum_life else "α",
        "age": quantity(model.quantile(CHARACTERISTIC_SHARE), subject.unit),
    }
    if outcome.describes_failures_only:
        sentence = _(
            "%(symbol)s is %(age)s: of the units in this fit, about 63%% fail by that age. The survivors "
            "are not in it, so the true life may be much longer."
        )
    elif outcome.is_bound_only:
        sentence = _(
            "With %(confidence)s%% confidence α, the age by which about 63%% of units fail, is at "
            "least %(age)s."
        )
    else:
        sentence = _("%(symbol)s is %(age)s: about 63%% of units are expected to fail by that age.")
    return sentence % values
