"""What is measured in one cell. Shares are from 0 to 1."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import numpy as np

from analysis import InputError, LifeData
from analysis.arrays import Flags
from analysis.decisions import (
    EXTEND,
    INFANT_MORTALITY,
    SURVIVORS,
    WEAR_OUT,
    Airframes,
    Life,
    Positions,
    Terms,
    Watched,
    compare_lives,
    difference_threshold,
    estimate_lives,
    forecast_life,
)
from benchmarks.lives.fleets import TBO, Logs

_TARGET = 0.1
_RUNS = 200


class Measures(NamedTuple):
    infant: float
    """Of the parts with a verdict, as are the next two."""
    wear_out: float
    withheld: float
    held: float
    """Of the bounds on the share that fails before the TBO; NaN where there are none."""
    median: float
    """The estimated share over the true one. A part with too few failures to fit counts as lowest."""
    median_of_fitted: float
    extended: float
    """Of all parts, as is the next."""
    unsafe: float
    """Extended to an age by which more than the target really fails."""


def _share(flags: Iterable[bool]) -> float:
    found = list(flags)
    return sum(found) / len(found) if found else np.nan


def measure(logs: Logs, watched: Watched) -> Measures:
    lives: list[Life] = list(estimate_lives(watched).values())
    judged, truth = [life for life in lives if life.verdict], logs.cell.truth
    true_share = float(truth.fails_by(TBO))
    shares = [life.fails_before_tbo for life in lives if life.alpha and life.fails_before_tbo]
    ratios = [share.value / true_share for share in shares]
    too_few = logs.parts - len(judged)
    extensions = [life.suggested_interval or TBO for life in lives if life.advice == EXTEND]
    return Measures(
        _share(life.verdict == INFANT_MORTALITY for life in judged),
        _share(life.verdict == WEAR_OUT for life in judged),
        _share(life.misfit is not None for life in judged),
        _share(share.lower <= true_share <= share.upper for share in shares),
        float(np.median([*ratios, *[0] * too_few])) if ratios else np.nan,
        float(np.median(ratios)) if ratios else np.nan,
        len(extensions) / logs.parts,
        sum(float(truth.fails_by(age)) > _TARGET for age in extensions) / logs.parts,
    )


def forecasts(logs: Logs, watched: Watched, *, rough: bool = False) -> tuple[float, float]:
    """Next year's failures for the average part, counting 0 for no forecast; and the ranges that held."""
    expected, held, usage = 0.0, [], logs.planned_hours / 12
    for part in np.unique(watched.terms.part).tolist():
        own, airframes = watched.of_part(part), logs.airframe[logs.aircraft_of(part), -1]
        try:
            if (own.terms.basis == SURVIVORS).all():
                ages = logs.age[logs.installed & (logs.part == part)]
                found = forecast_life(own, ages=ages, usage_per_month=usage, runs=_RUNS)
            else:
                hours = np.full(len(airframes), airframes.mean()) if rough else airframes
                found = forecast_life(
                    own, positions=Positions(hours, usage, logs.quantity, rough), runs=_RUNS
                )
        except InputError:
            continue
        total = found.failures.total
        expected += total.value
        held.append(total.lower <= logs.failures_next_year[part] <= total.upper)
    return expected / logs.parts, _share(held)


def compared(wings: list[Watched]) -> tuple[Flags, Flags]:
    """By part and wing: whether it is marked as different, and whether it is called alike."""
    sizes = [len(wing.terms) for wing in wings]
    shifted = list(zip(wings, np.cumsum(sizes) - sizes, strict=True))
    time, failed, entry = (
        np.concatenate([getattr(wing.data, name) for wing in wings]) for name in ("time", "failed", "entry")
    )
    spans = [
        wing.airframes.take(np.arange(len(wing.airframes)), term=wing.airframes.term + first)
        for wing, first in shifted
    ]
    watched = Watched(
        LifeData(time, failed, entry=entry),
        np.concatenate([wing.term + first for wing, first in shifted]),
        reduce(Terms.joined, [wing.terms for wing in wings]),
        reduce(Airframes.joined, spans),
        share=np.concatenate([wing.share for wing in wings]),
    )
    found = compare_lives(watched, np.arange(len(wings)).repeat(sizes))
    marked, alike = np.zeros((2, found.part_ids.max() + 1, len(wings)), dtype=bool)
    marked[found.part_ids, found.group_ids] = found.p_value <= difference_threshold(len(wings))
    alike[found.part_ids, found.group_ids] = found.alike
    return marked, alike
