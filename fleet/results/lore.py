"""What the textbooks read from a fit besides its pattern."""

import math
from dataclasses import dataclass

from django.utils.translation import gettext as _

from analysis import MECHANISMS
from analysis.mechanisms import Mechanism
from fleet.results.outcome import Outcome
from fleet.ui.formats import percent, quantity, say


@dataclass(frozen=True)
class Lore:
    sentences: list[str]
    mechanisms: list[tuple[str, str, bool]]
    """Each one's name and typical β, and whether that lies within the bounds on this β."""


def lore_of(outcome: Outcome) -> Lore | None:
    model, unit = outcome.model, outcome.subject.unit
    if outcome.is_bound_only or outcome.contradiction or outcome.offer or not math.isfinite(model.mean):
        return None
    mean = _("By the mean life, %(mean)s, %(share)s of units have failed.")
    safe = _(
        "The DAE calls the ages up to the median, %(median)s, the safe zone. "
        "Half of the units fail within it."
    )
    sentences = [
        mean % {"mean": quantity(model.mean, unit), "share": percent(model.cdf(model.mean))},
        safe % {"median": quantity(model.median, unit)},
    ]
    if not outcome.fit.is_one_weibull:
        return Lore(sentences, [])
    sentences.append(
        _(
            "With a β below 1 the first hours are a burn-in period. With a β of 1 a used unit is as good as "
            "new. Above 1 it is as bad as old until an overhaul sets its TSO to 0."
        )
    )
    beta = outcome.parameters["beta"]
    bounded = beta.lower is not None and beta.upper is not None
    rows = [
        (say(each.name), _typical(each), bounded and each.fits(beta.lower, beta.upper)) for each in MECHANISMS
    ]
    return Lore(sentences, rows)


def _typical(mechanism: Mechanism) -> str:
    _name, lowest, highest = mechanism
    if not lowest:
        return "< 1"
    return (
        f"> {lowest:g}"
        if math.isinf(highest)
        else f"{lowest:g}"
        if lowest == highest
        else f"{lowest:g}–{highest:g}"
    )
