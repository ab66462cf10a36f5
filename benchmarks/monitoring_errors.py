"""How often a calm force raises alerts and rogues, and how often real ones are found.

    python -m benchmarks.monitoring_errors [--forces N]

Exits with 1 if a calm force has any alert, or any rogue, in over 12% of months, if a tripled rate is found
within the year under 85% of the time, or if a serial with six very short lives is missed.
"""

import argparse
import sys
from collections import Counter

import numpy as np
from numpy.random import Generator

from analysis.arrays import Floats, Integers
from analysis.monitoring import (
    Outcome,
    Tally,
    alert_level,
    find_alerts,
    find_rogue_aircraft,
    find_rogue_serials,
    judge_action,
    removal_rate,
)

PARTS, AIRCRAFT, PAST_MONTHS = 200, 18, 60
MOST_FALSE, LEAST_FOUND = 0.12, 0.85
SCATTERS = {"Poisson": (1, 1), "3 times as scattered": (3, 3), "one part in ten scattered": (3, 1)}


def counts(random: Generator, means: Floats, scatter: Floats) -> Floats:
    """Negative binomial, with each row's variance `scatter` times its mean."""
    extra = np.maximum(scatter - 1, 1e-9)[:, None]
    return random.poisson(random.gamma(means / extra, extra)).astype(float)


def usage_and_means(random: Generator, columns: int, years: float) -> tuple[Floats, Floats]:
    """Parts have from 0.5 to 40 removals a year, and the first has 12."""
    usage = np.tile(random.uniform(0.6, 1.4, columns), (PARTS, 1))
    yearly = np.r_[12, np.exp(random.uniform(np.log(0.5), np.log(40), PARTS - 1))]
    return usage, yearly[:, None] * years * usage / columns


def scatter_of(kind: str) -> Floats:
    tenth, rest = SCATTERS[kind]
    return np.where(np.arange(PARTS) % 10 == 9, tenth, rest).astype(float)


def a_year_of_alerts(random: Generator, kind: str, past: int, rise: float = 1) -> tuple[Floats, bool]:
    """Month by month, whether each part alerts; and whether any ends above its familiar alert level."""
    usage, means = usage_and_means(random, past + 12, (past + 12) / 12)
    means[0, past:] *= rise
    removals = counts(random, means, scatter_of(kind))
    ends = range(past + 1, past + 13)
    raised = [find_alerts(removals[:, :end], usage[:, :end], np.arange(PARTS)).raised for end in ends]
    familiar = any(rates[-1] > (alert_level(rates[:-1]) or 0) for rates in removal_rate(removals, usage))
    return np.any(raised, axis=2), familiar


def circulating_serials(random: Generator, scatter: float, months: int) -> tuple[Integers, Integers, Floats]:
    """The failures of a log in mid-life. Overhauled units wait on a short shelf, and go back on.

    With scatter, a failure takes others of its part off with it, whatever their age, as an inspection does.
    """
    beta = random.choice([0.5, 0.7, 1, 1.5, 3], (PARTS, 1))
    interval = random.choice([400, 800, 1200, 3000], (PARTS, 1))
    alpha = interval * random.uniform(0.8, 3, (PARTS, 1))
    fitted = np.tile(np.arange(AIRCRAFT), (PARTS, 1))
    shelf = np.tile(np.arange(AIRCRAFT, AIRCRAFT + 4), (PARTS, 1))
    since, life = np.zeros(fitted.shape), alpha * random.weibull(beta, fitted.shape)
    found, rows, hours = [], np.arange(PARTS), np.zeros(PARTS)
    companions = np.zeros(PARTS, dtype=np.int64)
    start, end = 6000, 6000 + 40 * months
    while hours.min() < end:
        due, is_companion = since + np.minimum(life, interval), companions > 0
        place = np.where(is_companion, random.integers(AIRCRAFT, size=PARTS), due.argmin(axis=1))
        hours = np.where(is_companion, hours, due[rows, place])
        age, serial = hours - since[rows, place], fitted[rows, place]
        failed = np.where(is_companion, age > 0, life[rows, place] < interval[:, 0])
        # Geometric clusters of mean m have a variance of 2m − 1 times the mean.
        cluster = failed * (random.geometric(2 / (scatter + 1), PARTS) - 1)
        companions = np.where(is_companion, companions - 1, cluster)
        logged = failed & (hours >= start) & (hours < end)
        found.append((rows[logged], (100 * rows + serial)[logged], age[logged]))
        fitted[rows, place], shelf = shelf[:, 0], np.c_[shelf[:, 1:], serial]
        since[rows, place], life[rows, place] = hours, alpha[:, 0] * random.weibull(beta[:, 0])
    part, serials, ages = map(np.concatenate, zip(*found, strict=True))
    return part, serials, ages


def rogue_trial(random: Generator, kind: str, months: int) -> list[np.bool_]:
    """Any false serial, any false aircraft, either; then whether a planted one of each is found."""
    part, serial, age = circulating_serials(random, SCATTERS[kind][1], months)
    false_serial = find_rogue_serials(part, serial, age).rogue.any()
    # In the part with the nearest to 40 failures, six lives as short as its shortest twentieth.
    host = np.abs(np.bincount(part) - 40).argmin()
    lives = random.uniform(0, np.quantile(age[part == host], 0.05), 6)
    tests = find_rogue_serials(np.r_[part, [host] * 6], np.r_[serial, [10**6] * 6], np.r_[age, lives])

    usage, means = usage_and_means(random, AIRCRAFT, months / 12)
    false_aircraft = find_rogue_aircraft(counts(random, means, scatter_of(kind)), usage).rogue.any()
    means[0, 0] *= 6
    aircraft = find_rogue_aircraft(counts(random, means, scatter_of(kind)), usage).rogue[0, 0]
    return [false_serial, false_aircraft, false_serial | false_aircraft, tests.rogue[-1], aircraft]


def outcomes(random: Generator, rate_after: float, trials: int) -> Counter[Outcome]:
    """A part with 12 removals a year alerted at three times that. It is judged a year after the action."""
    before, alert, after = (random.poisson(12 * years, trials) for years in (5, 3, rate_after))
    cases = zip(before, after, alert, strict=True)
    return Counter(judge_action(Tally(b, 5), Tally(a, 1), Tally(r, 1)).outcome for b, a, r in cases)


def print_header(*columns: str) -> None:
    print("\n|", " | ".join(columns), "|\n|" + "---|" * len(columns))


def print_row(name: str, *shares: float | np.floating) -> None:
    print(f"| {name} |", " | ".join(f"{share:.1%}" for share in shares), "|", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--forces", type=int, default=150, help="for each row (default: %(default)s)")
    forces, random, missed = range(parser.parse_args().forces), np.random.default_rng(15), False
    plain, scattered, _ = SCATTERS

    print_header(
        "Counts", "Calm months with any alert", "With any part over mean + 2 SD", "Tripled rate found"
    )
    for kind, past in [*((kind, PAST_MONTHS) for kind in SCATTERS), (plain, 24), (scattered, 24)]:
        calm = [a_year_of_alerts(random, kind, past) for _ in forces]
        false = float(np.mean([raised.any(axis=1) for raised, _ in calm]))
        found = float(np.mean([a_year_of_alerts(random, kind, past, 3)[0][:, 0].any() for _ in forces]))
        print_row(f"{kind}, {past // 12} years of past", false, np.mean([each for _, each in calm]), found)
        missed |= false > MOST_FALSE or ((kind, past) == (plain, PAST_MONTHS) and found < LEAST_FOUND)

    print_header(
        "Counts",
        "Any false serial",
        "Any false aircraft",
        "Either",
        "Six short lives found",
        "Sixfold aircraft found",
    )
    for kind, months in [(plain, PAST_MONTHS), (scattered, PAST_MONTHS), (plain, 24)]:
        shares = np.mean([rogue_trial(random, kind, months) for _ in forces], axis=0)
        print_row(f"{kind}, a log of {months // 12} years", *shares)
        missed |= shares[2] > MOST_FALSE or shares[3] < LEAST_FOUND

    print_header("Rate after the action", *Outcome)
    for rate in (1, 2, 3):
        judged = outcomes(random, rate, 1000)
        print_row(f"{rate} × the usual", *(judged[each] / 1000 for each in Outcome))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
