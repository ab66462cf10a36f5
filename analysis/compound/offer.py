"""Offer a richer model only when the data support it, and say it in plain words.

The likelihood ratio against one Weibull line is not χ² here: the second line's parameters vanish when it
is not needed. So its critical values are simulated, by benchmarks/richer_models.py, for the design in
which chance gains most.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analysis.compound.models import COMPOUNDS, Compound, Mixture, TwoModes, WeakBatch
from analysis.compound.search import Peak, most_likely_compound
from analysis.data import LifeData
from analysis.distributions import DISTRIBUTIONS, Weibull3
from analysis.life_distribution import LifeModel
from analysis.likelihood import log_likelihood
from analysis.maximum_likelihood import most_likely
from analysis.messages import InputError, Message, gettext_noop
from analysis.survivor_check import age_text

FALSE_OFFERS = 0.015
"""For each of the three models."""
TABLED_FAILURES = (5, 10, 20, 50, 200)
CRITICAL_GAINS = {
    "weak-batch": (8.6, 6.8, 6.3, 5.5, 4.9),
    "mixture": (14.0, 14.0, 15.0, 14.7, 14.5),
    "two-modes": (7.5, 7.6, 9.8, 11.2, 9.1),
}
# Rows of inspections cannot be condensed as exact ages can.
MOST_INSPECTED_ROWS = 1000

_WEAK_BATCH = gettext_noop("About %(share)s early, mostly before age %(age)s; the rest last.")
_MIXTURE = gettext_noop("About %(share)s early, at around age %(age)s; the rest last to around %(reach)s.")
_BATHTUB = gettext_noop(
    "There are two failure modes: one strikes young units, and wear-out takes over from about age %(age)s."
)
_TWO_MODES = gettext_noop("There are two failure modes: a steeper one takes over from about age %(age)s.")
_IF_COMPLETE = Message(
    "only-if-complete",
    gettext_noop("That holds only if every unit is in the data: leaving out the survivors looks the same."),
)
_ONE_IN = gettext_noop("1 unit in %(units)s fails")
_IN_TEN = gettext_noop("%(units)s units in 10 fail")


@dataclass(frozen=True)
class Offer:
    model: Compound
    gain: float
    """Twice the log-likelihood gained over one Weibull line."""
    has_survivors: bool

    @property
    def sentence(self) -> Message:
        return in_plain_words(self.model)

    @property
    def sentences(self) -> tuple[Message, ...]:
        """That, and a doubt where the data hold only failures."""
        is_suspect = isinstance(self.model, TwoModes) and not self.has_survivors
        return (self.sentence, _IF_COMPLETE) if is_suspect else (self.sentence,)


def richer_model(data: LifeData) -> Offer | None:
    """None unless a model beats one Weibull by more than chance, and every other single line too."""
    data = data.select(data.time > 0)
    if data.has_intervals and len(data) > MOST_INSPECTED_ROWS:
        return None
    peaks = []
    for model in COMPOUNDS.values():
        with suppress(InputError):
            peaks.append(most_likely_compound(model, data))
    best = max(peaks, key=lambda peak: _margin(peak, data), default=None)
    if best is None or not is_supported(best, data) or not _beats_other_lines(best, data):
        return None
    return Offer(best.model, best.gain, bool(data.suspensions))


def is_supported(peak: Peak, data: LifeData) -> bool:
    return _margin(peak, data) > 0


def _margin(peak: Peak, data: LifeData) -> float:
    critical = np.interp(math.log(data.failures), np.log(TABLED_FAILURES), CRITICAL_GAINS[peak.model.name])
    return peak.gain - float(critical)


def _beats_other_lines(peak: Peak, data: LifeData) -> bool:
    """A lognormal life also bends Weibull paper, and is no mixture. Akaike's criterion decides."""
    extra = len(peak.model.parameters) - 2
    for family in DISTRIBUTIONS.values():
        with suppress(InputError):
            is_rival = family is not Weibull3 and family.free_scale
            if is_rival and log_likelihood(most_likely(family, data), data) + extra >= peak.log_likelihood:
                return False
    return True


def in_plain_words(model: LifeModel) -> Message:
    if isinstance(model, WeakBatch):
        age = age_text(model.quantile(0.9 * model.share), 2)
        return Message(model.name, _WEAK_BATCH, {"share": _units_failing(model.share), "age": age})
    if isinstance(model, Mixture):
        early, late = (
            age_text(alpha * math.log(2) ** (1 / beta), 2) for beta, alpha in model.shapes_and_lives
        )
        return Message(
            model.name, _MIXTURE, {"share": _units_failing(model.share), "age": early, "reach": late}
        )
    if isinstance(model, TwoModes):
        template = _BATHTUB if model.beta1 < 1 < model.beta2 else _TWO_MODES
        return Message(model.name, template, {"age": age_text(model.takeover, 2)})
    return Message(model.name, model.assumption)


def _units_failing(share: float) -> Message:
    if share < 0.36:
        return Message("one-in", _ONE_IN, {"units": age_text(round(1 / share), 2)})
    return Message("in-ten", _IN_TEN, {"units": min(round(10 * share), 9)})
