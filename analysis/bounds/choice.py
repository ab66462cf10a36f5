"""Give the bounds asked for, or the nearest kind that applies, and say which."""

from scipy import special

from analysis.bounds.calibration import calibrated_draws
from analysis.bounds.compound import CompoundBounds, Ellipsoid, Region
from analysis.bounds.contours import likelihood_outline, minimum_life_outline
from analysis.bounds.fisher import fisher_nudges
from analysis.bounds.line import LineBounds
from analysis.bounds.quantities import Bounds
from analysis.bounds.uncertainty import Outline, Uncertainty
from analysis.compound.search import Peak
from analysis.data import LifeData
from analysis.distributions import Weibull3
from analysis.life_distribution import LifeDistribution
from analysis.messages import InputError, Message, gettext_noop
from analysis.options import BOUND_KINDS, SIDES, FitOptions, require_choice, require_confidence

_MOST_ROWS_WITH_MINIMUM_LIFE = 10_000
_FAILURES_FOR_LARGE_SAMPLE_BOUNDS = {"fisher": 30, "likelihood-ratio": 10}

_REPLACED = gettext_noop("These are likelihood-ratio bounds. %(reason)s")
_NO_BOUNDS = gettext_noop("No bounds can be given, because they rest on the likelihood. %(reason)s")
_ONLY_KIND = Message("only-kind", gettext_noop("The three-parameter Weibull has no other kind."))
_NOT_CALIBRATED = Message("not-calibrated", gettext_noop("Calibration applies to one line only."))
_TOO_MANY_ROWS = Message(
    "too-many-rows",
    gettext_noop("For the three-parameter Weibull they are limited to %(limit)s rows. Group equal ages."),
    {"limit": f"{_MOST_ROWS_WITH_MINIMUM_LIFE:,}"},
)
_AROUND_LIKELIHOOD = Message(
    "bounds-around-likelihood",
    gettext_noop(
        "These bounds lie around the maximum likelihood fit, and are widened where needed to reach the "
        "regression line."
    ),
)
_TOO_NARROW = Message(
    "bounds-too-narrow",
    gettext_noop("With so few failures these bounds are narrower than their stated confidence warrants."),
)
_OPEN = Message(
    "open-bounds", gettext_noop("The data are too few to set some of the bounds at this confidence.")
)


def find_bounds(
    model: LifeDistribution,
    data: LifeData,
    options: FitOptions,
    requested: str,
    confidence: float,
    sides: str,
) -> Bounds:
    tail = tail_of(requested, confidence, sides)
    obstacle = None
    if isinstance(model, Weibull3) and requested != "likelihood-ratio":
        obstacle = _ONLY_KIND
    elif requested == "calibrated":
        try:
            draws = calibrated_draws(model, data, options, tail)
            return LineBounds(requested, requested, confidence, sides, (), model, draws)
        except InputError as error:
            obstacle = error.message

    kind = "likelihood-ratio" if obstacle else requested
    try:
        uncertainty = _from_likelihood(data, options, kind, -float(special.ndtri(tail)))
    except InputError as error:
        note = Message("no-bounds", _NO_BOUNDS, {"reason": error.message})
        return Bounds("none", requested, confidence, sides, (note,), model)
    notes = [Message("bounds-replaced", _REPLACED, {"reason": obstacle})] if obstacle else []
    if options.method != "mle":
        notes.append(_AROUND_LIKELIHOOD)
    if data.failures < _FAILURES_FOR_LARGE_SAMPLE_BOUNDS[kind]:
        notes.append(_TOO_NARROW)
    if isinstance(uncertainty, Outline) and uncertainty.is_open:
        notes.append(_OPEN)
    return LineBounds(
        kind, requested, confidence, sides, tuple(notes), model, uncertainty, reach_estimate=True
    )


def find_compound_bounds(peak: Peak, failures: int, requested: str, confidence: float, sides: str) -> Bounds:
    deviate = -float(special.ndtri(tail_of(requested, confidence, sides)))
    kind = "fisher" if requested == "fisher" else "likelihood-ratio"
    notes = [] if kind == requested else [Message("bounds-replaced", _REPLACED, {"reason": _NOT_CALIBRATED})]
    if failures < _FAILURES_FOR_LARGE_SAMPLE_BOUNDS[kind] * peak.model.lines:
        notes.append(_TOO_NARROW)
    region = (Ellipsoid if kind == "fisher" else Region)(peak, deviate)
    return CompoundBounds(kind, requested, confidence, sides, tuple(notes), peak.model, region)


def tail_of(kind: str, confidence: float, sides: str) -> float:
    """The chance left beyond each bound. Raises InputError for a choice that does not exist."""
    require_choice("bounds", kind, BOUND_KINDS)
    require_choice("sides", sides, SIDES)
    require_confidence(confidence)
    return (1 - confidence) / 2 if sides == "two" else 1 - confidence


def _from_likelihood(data: LifeData, options: FitOptions, kind: str, deviate: float) -> Uncertainty:
    if kind == "fisher":
        return fisher_nudges(options.family, data, deviate)
    # The square of a normal deviate is χ² with 1 degree of freedom.
    drop = deviate**2 / 2
    if options.family is not Weibull3:
        return likelihood_outline(options.family, data, drop)
    if len(data) > _MOST_ROWS_WITH_MINIMUM_LIFE:
        raise InputError(_TOO_MANY_ROWS)
    return minimum_life_outline(data, drop)
