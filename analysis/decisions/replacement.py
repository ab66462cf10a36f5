"""What it costs to replace a unit at a set age, and the age at which that is least."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.decisions._checks import amounts
from analysis.decisions._installations import mean_service
from analysis.decisions._roots import falling_roots
from analysis.distributions import LifeModel, Weibull
from analysis.messages import InputError, Message, gettext_noop

# Past this cumulative hazard one unit in a billion is left, so a set age changes nothing.
_HAZARD_OF_NO_SURVIVORS = 20.7


def _checked(model: LifeModel, planned_cost: float, failure_cost: float) -> Weibull:
    amounts("planned_cost", planned_cost, 1)
    amounts("failure_cost", failure_cost, 1)
    if type(model) is not Weibull:
        template = gettext_noop("Replacement costs need a two-parameter Weibull fit.")
        raise InputError(Message("costs-need-weibull", template))
    return model


def _service_per_age(beta: float, hazard: Floats) -> Floats:
    """∫₀ᵗ R over t, the share of its age limit that a unit serves on average, where hazard = (t / α)^β."""
    with np.errstate(divide="ignore"):
        return mean_service(np.asarray(beta), np.log(hazard))


def cost_rate(model: LifeModel, age: ArrayLike, planned_cost: float, failure_cost: float) -> Floats:
    """The long-run cost per unit of usage when units are replaced at each age: (Cp R + Cu F) / ∫₀ᵗ R."""
    model = _checked(model, planned_cost, failure_cost)
    beta = model.beta
    ages = amounts("age", age, np.size(age)).reshape(np.shape(age))
    # Beyond the age that no unit reaches the cost is constant, and the hazard would overflow.
    ages = np.minimum(ages, model.age_at(np.asarray(model.location + np.log(700) / beta)))
    hazard = model.cumulative_hazard(ages)
    cost = planned_cost * np.exp(-hazard) - failure_cost * np.expm1(-hazard)
    return cost / (ages * _service_per_age(beta, hazard))


def best_replacement_age(model: LifeModel, planned_cost: float, failure_cost: float) -> float | None:
    """The age of least cost. None where running to failure is as cheap, as it always is for β ≤ 1.

    At the least cost h(t) ∫₀ᵗ R − F(t) = Cp / (Cu − Cp), and for β > 1 the left side only rises.
    """
    model = _checked(model, planned_cost, failure_cost)
    beta = model.beta
    if beta <= 1 or failure_cost <= planned_cost:
        return None
    ratio = planned_cost / (failure_cost - planned_cost)

    def shortfall(log_hazard: Floats) -> Floats:
        hazard = np.exp(log_hazard)
        return 1 - (beta * hazard * _service_per_age(beta, hazard) + np.expm1(-hazard)) / ratio

    last = np.log([_HAZARD_OF_NO_SURVIVORS])
    if shortfall(last)[0] > 0:
        return None
    # For a small hazard the left side is (β − 1) × hazard.
    start = np.minimum(np.log(ratio / (beta - 1)), last)
    log_hazard = falling_roots(lambda _: shortfall, start, np.ones(1))[0]
    return float(np.exp(model.location + log_hazard / beta))
