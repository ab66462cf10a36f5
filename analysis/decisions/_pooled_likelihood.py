"""One Weibull likelihood for each part, whatever the bases of its terms.

Ages are measured in the part's oldest record, and λ is the log cumulative hazard there. Every failure adds
ln h(t). Then, with T the limit and d a pool's failures:

    survivors       − Σ (H(age) − H(entry)) over all units
    flying hours    − Σ H(t) + Σ ln N(t) − ∫₀ᵀ f N
    failures alone  − Σ H(t) − d ln F(T)

Airframe hours below T are taken as renewed from new, and those past STEADY_AFTER × T as steady, where
N = U / ∫₀ᵀ R. Hours between are from new if every airframe was below T when the log began. Otherwise the
part has two readings, one for each way, and both are fitted. So has a part whose young airframes are known
only by their mean.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from analysis.decisions import _installations as lattice
from analysis.decisions._airframe_spread import STEADY_AFTER, Readings, readings_of
from analysis.decisions._evidence import Evidence
from analysis.decisions._grouping import largest_by, members, sum_by
from analysis.decisions._installations import CELLS, bounded_exp, mean_service, share_failed
from analysis.decisions.watched import Airframes

# Keeps ln N finite for a failure at an age that the airframe hours all but rule out.
_FLOOR = 1e-5
_POINTS_AT_ONCE = 256


class Shares(NamedTuple):
    """The pools' shares of the likelihood: one row for each pool of each reading, sorted by reading."""

    reading: Integers
    is_second: Flags
    pool: Integers
    limit: Floats
    log_limit: Floats
    failures: Floats
    has_hours: Flags
    hours: Floats
    """Unit hours, in limits."""
    steady_hours: Floats
    from_new: Integers
    """Up to how many limits the airframe hours are taken as renewed from new: 0, 1 or STEADY_AFTER."""


class _Young(NamedTuple):
    """The shares with one value of `from_new`, in rising order."""

    share: Integers
    spectrum: np.ndarray
    failures_in_cells: Floats


@dataclass(frozen=True, eq=False)
class PooledLikelihood:
    """The first three arrays are by reading. Each part's first reading comes first, in the order given."""

    evidence: Evidence
    part: Integers
    failures: Floats
    sum_log_failure: Floats
    log_age: Floats
    """By step of the evidence."""
    airframes: Readings
    shares: Shares
    young: dict[int, _Young]

    @classmethod
    def of(cls, evidence: Evidence, parts: Integers) -> Self:
        steps, count = evidence.steps, len(evidence.ids)
        log_age = np.log(steps.age / evidence.oldest_record[steps.part])
        airframes = readings_of(evidence, parts)
        part, shares = _readings(evidence, parts, airframes)
        young = {limits: _young(evidence, shares, airframes, limits) for limits in (1, STEADY_AFTER)}
        failures, logs = (sum_by(steps.part, steps.failures * each, count)[part] for each in (1, log_age))
        return cls(evidence, part, failures, logs, log_age, airframes, shares, young)

    def first_log_beta(self) -> Floats:
        """A guess, from the scatter of the failures' log ages."""
        steps, mean = self.evidence.steps, self.sum_log_failure / self.failures
        squares = sum_by(steps.part, steps.failures * self.log_age**2, len(self.evidence.ids))[self.part]
        return np.log(1.1) - np.log(np.maximum(squares / self.failures - mean**2, (mean / 4) ** 2)) / 2

    def exposure(self, readings: Integers, beta: Floats) -> Floats:
        """Σ H at λ = 0 over the records, by reading (rows) and β (columns)."""
        steps = self.evidence.steps
        place, rows = members(steps.part, self.part[readings])
        log_age, weight = self.log_age[rows], steps.leaving[rows] + steps.unlisted_failures[rows]
        sizes = np.bincount(place)
        starts = sizes.cumsum() - sizes
        sums = [
            np.add.reduceat(weight * bounded_exp(each.repeat(sizes) * log_age), starts) for each in beta.T
        ]
        return np.maximum(np.column_stack(sums), np.finfo(float).tiny)

    def first_log_hazard(self, readings: Integers, beta: Floats, exposure: Floats) -> Floats:
        """The best λ where all is survivors, and otherwise a guess that gives the hours their failures."""
        place, rows = members(self.shares.reading, readings)
        flown = self.shares.has_hours[rows]
        unrated = sum_by(place, self.shares.failures[rows] * ~flown, len(readings))
        rated, place, rows = self.failures[readings] - unrated, place[flown], rows[flown]
        rate = np.log(rated[place] / self.shares.hours[rows])
        guess = np.where(rate < 0, rate, beta[place] * rate) - beta[place] * self.shares.log_limit[rows]
        return np.log(rated / (exposure + rated * sum_by(place, bounded_exp(-guess), len(readings))))

    def at(self, readings: Integers, beta: Floats, exposure: Floats, log_hazard: Floats) -> Floats:
        """The log-likelihood. A row has one reading, β and exposure, and any number of λ."""
        total = self.failures[readings, None] * (np.log(beta)[:, None] + log_hazard)
        total += (beta * self.sum_log_failure[readings])[:, None]
        total -= bounded_exp(log_hazard + np.log(exposure)[:, None])
        place, rows = members(self.shares.reading, readings)
        at_limit = log_hazard[place] + (beta[place] * self.shares.log_limit[rows])[:, None]
        added = self._of_shares(rows, beta[place, None], at_limit)
        return total + np.column_stack([sum_by(place, each, len(readings)) for each in added.T])

    def dispersion(self, beta: Floats, log_hazard: Floats) -> Floats:
        """By reading: the real variance of the count of failures, over that which the likelihood assumes.

        Only flying hours take the count as Poisson. A log is shorter than the many renewals of the theory,
        so its ratio lies nearer to 1; the powers come from simulation.
        """
        shares = self.shares
        own_beta = beta[shares.reading]
        ratio = lattice.count_dispersion(own_beta, log_hazard[shares.reading] + own_beta * shares.log_limit)
        excess = shares.failures * shares.has_hours * (ratio ** np.where(ratio > 1, 0.85, 0.8) - 1)
        return 1 + sum_by(shares.reading, excess, len(beta)) / self.failures

    def installations(self, rows: Integers, beta: Floats, at_limit: Floats) -> Floats:
        """N by share and cell of age. For failures alone it is what would give their number."""
        shares, service = self.shares, mean_service(beta, at_limit)
        level = np.where(
            shares.has_hours[rows],
            shares.steady_hours[rows] / service,
            shares.failures[rows] / share_failed(at_limit),
        )
        counts = level[:, None].repeat(CELLS, axis=1)
        for limits, young in self.young.items():
            own = shares.from_new[rows] == limits
            reliability = lattice.reliability_at_edges(beta[own], at_limit[own])
            spectrum = young.spectrum[np.searchsorted(young.share, rows[own])]
            counts[own] += lattice.installations(spectrum, reliability, service[own])
        return counts

    def _of_shares(self, rows: Integers, beta: Floats, at_limit: Floats) -> Floats:
        shares = self.shares
        failures, failed = shares.failures[rows, None], share_failed(at_limit)
        added = -failures * np.log(failed)
        service = mean_service(beta, at_limit)
        steady = (shares.steady_hours[rows] + _FLOOR * shares.hours[rows])[:, None] / service
        flown = shares.has_hours[rows]
        added[flown] = failures[flown] * np.log(steady[flown]) - (failed * steady)[flown]
        for limits, young in self.young.items():
            own = np.flatnonzero(shares.from_new[rows] == limits)
            for first in range(0, len(own), _POINTS_AT_ONCE):
                some = own[first : first + _POINTS_AT_ONCE]
                entry = np.searchsorted(young.share, rows[some])
                reliability = lattice.reliability_at_edges(beta[some], at_limit[some])
                counts = lattice.installations(young.spectrum[entry, None], reliability, service[some])
                counts = np.maximum(counts, 0) + steady[some, :, None]
                seen = young.failures_in_cells[entry, None] * np.log(counts)
                added[some] = (seen + np.diff(reliability) * counts).sum(axis=-1)
        return added


def _readings(evidence: Evidence, parts: Integers, airframes: Readings) -> tuple[Integers, Shares]:
    """Each reading's part, and the shares."""
    pools = evidence.pools
    first, second = (_read(evidence, spans, settles_early=bool(way)) for way, spans in enumerate(airframes))
    spread = np.bincount(pools.of_term[airframes[1].term], airframes[1].rough, len(pools.part)) > 0
    in_doubt = sum_by(pools.part, spread | (first[-1] != second[-1]), len(evidence.ids))[parts] > 0
    part = np.concatenate([parts, parts[in_doubt]])
    reading, pool = members(pools.part, part)
    is_second = reading >= len(parts)
    limit, hours, steady_hours, from_new = np.where(is_second, second[:, pool], first[:, pool])
    return part, Shares(
        reading,
        is_second,
        pool,
        limit,
        np.log(limit / evidence.oldest_record[pools.part[pool]]),
        pools.failures[pool],
        pools.has_hours[pool],
        hours / limit,
        steady_hours / limit,
        from_new.astype(np.int64),
    )


def _read(evidence: Evidence, spans: Airframes, *, settles_early: bool) -> Floats:
    """By pool: the limit, the unit hours, those of them that are steady, and `Shares.from_new`."""
    pools = evidence.pools
    pool, count = pools.of_term[spans.term], len(pools.part)
    oldest_airframe = largest_by(pool, spans.end, count)
    interval = np.maximum(pools.interval, pools.oldest_failure)
    reach = np.where(pools.has_hours, np.maximum(oldest_airframe, pools.oldest_failure), np.inf)
    limit = np.minimum(interval, reach)

    def hours_below(limits: Integers | float) -> Floats:
        edge = np.broadcast_to(limits, count)[pool] * limit[pool]
        return sum_by(
            pool, spans.positions * (np.minimum(spans.end, edge) - np.minimum(spans.start, edge)), count
        )

    hours, new = hours_below(np.inf), hours_below(1)
    from_new = np.select([hours_below(STEADY_AFTER) > new, new > 0], [STEADY_AFTER, 1], 0)
    if settles_early:
        # A unit older than every airframe came from elsewhere, so others may have too.
        came_used = pools.oldest_failure > oldest_airframe
        watched_from_new = largest_by(pool, spans.start, count) < limit
        from_new = np.select([came_used, watched_from_new, new > 0], [0, from_new, 1], 0)
    steady = np.maximum(hours - hours_below(from_new), 0)
    return np.array(
        [np.where((from_new == 0) & np.isfinite(interval), interval, limit), hours, steady, from_new]
    )


def _young(evidence: Evidence, shares: Shares, airframes: Readings, limits: int) -> _Young:
    chosen, cells = np.flatnonzero(shares.from_new == limits), limits * CELLS
    data, of_term, limit = evidence.watched.data, evidence.pools.of_term, shares.limit[chosen]

    def of_chosen(pool: Integers, wanted: Flags | bool = True) -> tuple[Integers, Integers]:
        order = np.argsort(pool, kind="stable")
        place, rows = members(pool[order], np.where(wanted, shares.pool[chosen], -1))
        return place, order[rows]

    positions = np.zeros((len(chosen), cells))
    for way, spans in enumerate(airframes):
        place, rows = of_chosen(of_term[spans.term], shares.is_second[chosen] == way)
        start, end = spans.start[rows] / limit[place], spans.end[rows] / limit[place]
        positions += lattice.watched_positions(place, start, end, spans.positions[rows], len(chosen), cells)
    failures = np.flatnonzero(evidence.failed & evidence.has_hours[evidence.watched.term])
    place, rows = of_chosen(of_term[evidence.watched.term[failures]])
    rows = failures[rows]
    cell = np.minimum(data.time[rows] / limit[place] * CELLS, CELLS - 1).astype(np.int64)
    in_cells = sum_by(place * CELLS + cell, data.count[rows], len(chosen) * CELLS).reshape(-1, CELLS)
    return _Young(chosen, lattice.summed_spectrum(positions[:, ::-1], cells), in_cells)
