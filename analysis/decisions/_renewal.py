"""Positions on aircraft, each renewed whenever its unit fails or reaches the interval."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.arrays import Flags, Floats, Integers
from analysis.messages import InputError, Message, gettext_noop

MOST_RENEWALS_OF_A_POSITION = 5_000
# A removal due at the very end of a period belongs to it, whichever way the usage was rounded.
ROUNDING_ALLOWANCE = 1 + 1e-12
_LARGEST_LOG = 700.0

TOO_MANY_REMOVALS = Message(
    "too-many-removals",
    gettext_noop(
        "This would simulate too many removals. Check that the usage is in the same unit as the ages, "
        "or take fewer months or fewer units."
    ),
)


@dataclass(frozen=True)
class Removals:
    """The next removal of each position that has one. `usage` is the position's, since the start."""

    position: Integers
    usage: Floats
    age: Floats
    failed: Flags


def removal_rate(beta: Floats, log_alpha: Floats, interval: float, usage: float) -> Floats:
    """About how many removals a position has for each unit of its usage, without simulating them.

    The chance that a new unit is removed within `usage`, over its mean life up to then. With z the
    cumulative hazard at that age h, the mean is h Γ(1 + 1/β) P(1/β, z) / z^(1/β).
    """
    horizon = min(interval, usage)
    log_hazard = np.maximum(beta * (np.log(horizon) - log_alpha), -_LARGEST_LOG)
    hazard = np.exp(np.minimum(log_hazard, _LARGEST_LOG))
    with np.errstate(divide="ignore"):
        log_share = special.gammaln(1 + 1 / beta) + np.log(special.gammainc(1 / beta, hazard))
    # The mean is at least h R(h), which serves where P underflows.
    log_mean = np.log(horizon) + np.maximum(log_share - log_hazard / beta, -hazard)
    removed = 1 if interval <= usage else -np.expm1(-hazard)
    return removed * np.exp(np.minimum(-log_mean, _LARGEST_LOG / 2))


def renewals(
    generator: np.random.Generator,
    *,
    age: Floats,
    beta: Floats,
    log_alpha: Floats,
    interval: Floats,
    usage: Floats,
    most_removals: float,
    most_of_a_position: int = MOST_RENEWALS_OF_A_POSITION,
) -> Iterator[Removals]:
    """The first removals within `usage`, then the second ones, and so on. Every array is by position.

    A unit fails when its cumulative hazard (age / α)^β has grown by a standard exponential amount.
    """
    position, used = np.arange(len(age)), np.zeros(len(age))
    with np.errstate(divide="ignore"):
        hazard = np.exp(np.minimum(beta * (np.log(age) - log_alpha), _LARGEST_LOG))
    for _ in range(most_of_a_position):
        hazard_at_failure = hazard + generator.standard_exponential(len(position))
        log_life = log_alpha[position] + np.log(hazard_at_failure) / beta[position]
        life, limit = np.exp(np.minimum(log_life, _LARGEST_LOG)), interval[position]
        removal_age = np.maximum(np.minimum(life, limit), age)
        used = used + (removal_age - age)
        removed = np.flatnonzero(used <= usage[position] * ROUNDING_ALLOWANCE)
        if not len(removed):
            return
        most_removals -= len(removed)
        if most_removals < 0:
            break
        position, used, removal_age = position[removed], used[removed], removal_age[removed]
        yield Removals(position, used, removal_age, removal_age < limit[removed])
        age = hazard = np.zeros(len(position))
    raise InputError(TOO_MANY_REMOVALS)
