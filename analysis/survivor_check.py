"""Whether a fit contradicts the units that survived.

A regression line passes through the failures alone. Where they stop early and the other units run on,
it can be perfectly straight and still say that few units reach an age which nearly all of them reached.
"""

import numpy as np
from scipy import special

from analysis.data import LifeData
from analysis.life_distribution import LifeModel
from analysis.messages import InputError, Message, gettext_noop
from analysis.nonparametric import kaplan_meier, known_to_reach

CONTRADICTION = "contradicts-survivors"
# A binomial deviance that chance passes about once in 5,000 at one age; several ages are looked at.
_SURPRISING = 14.0
# Among very many units a small gap is certain, but changes no decision.
_NOTABLE_GAP, _NOTABLE_RATIO = 0.1, 1.5
_MOST_INSPECTED_ROWS = 1000

_CAUTION = gettext_noop(
    "This fit contradicts the survivors: it has %(fitted)s%% of units reaching age %(age)s, but "
    "%(observed)s%% did. Do not plan with its figures."
)


def contradiction(model: LifeModel, data: LifeData) -> Message | None:
    """The fit against the Kaplan-Meier curve, at each age where a survivor stands."""
    if not (data.suspensions and data.failures) or (data.has_intervals and len(data) > _MOST_INSPECTED_ROWS):
        return None
    try:
        curve = kaplan_meier(data)
    except InputError:
        return None
    ages = np.unique(data.time[~data.failed & (data.time > np.maximum(data.entry, curve.start))])
    ages, observed = ages[curve.at(ages) > 0], curve.at(ages)[curve.at(ages) > 0]
    if not len(ages):
        return None
    already = model.cumulative_hazard(curve.start) if curve.start else 0.0
    fitted = np.exp(already - model.cumulative_hazard(ages))
    # As many units as would give this share, and this many still in sight, with none suspended (Peto).
    units = known_to_reach(data, ages) / observed
    if data.has_entry:
        # Late entrants say nothing of the early ages, where few units may have been watched.
        watched = np.append(
            np.inf,
            np.minimum.accumulate(known_to_reach(data, curve.time) / curve.at(np.nextafter(curve.time, 0))),
        )
        units = np.minimum(units, watched[np.searchsorted(curve.time, ages, side="right")])
    held = fitted.clip(1e-300, 1 - 1e-16)
    surprise = 2 * units * (special.rel_entr(observed, held) + special.rel_entr(1 - observed, 1 - held))
    fewer, more = np.sort([1 - observed, 1 - fitted], axis=0)
    surprise *= (more - fewer > _NOTABLE_GAP) | (more > _NOTABLE_RATIO * fewer)
    worst = surprise.argmax()
    if surprise[worst] < _SURPRISING:
        return None
    values = {"fitted": _percent(fitted[worst]), "observed": _percent(observed[worst])}
    return Message(CONTRADICTION, _CAUTION, values | {"age": age_text(ages[worst], 6)})


def _percent(share: float) -> str:
    """With the decimals that show how many failed."""
    decimals = 0 if share < 0.95 or share == 1 else int(-np.log10(1 - share))
    return f"{100 * share:.{decimals}f}"


def age_text(age: float, digits: int = 3) -> str:
    return f"{float(f'{age:.{digits}g}'):,.10g}"
