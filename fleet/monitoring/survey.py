"""One look over a whole force: its trends, alerts and rogues. Pages, API and `monitor` all start here."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.decisions import WEAR_OUT, Life
from analysis.monitoring import MONTHS_BEFORE, SPANS, explains_rise, failures_from_new, find_alerts
from fleet.counting import needs
from fleet.counting.facts import PartFacts
from fleet.counting.usage import span_of
from fleet.monitoring.history import History, Logged
from fleet.monitoring.months import Months
from fleet.monitoring.rogues import AircraftSearch, Rogue, SerialSearch
from fleet.monitoring.trends import Alert, GroupTrends, Trend, part_trends, quantities

DATES = "dates"
Load = Callable[[list[int]], Logged]


class Lack(NamedTuple):
    """What keeps some of a fleet's removals out of the rates, or makes them rougher."""

    kind: str
    squadron: int
    aircraft_type: int
    removals: int


@dataclass
class Survey:
    months: Months
    parts: dict[int, PartFacts] = field(default_factory=dict)
    trends: list[Trend] = field(default_factory=list)
    rogues: list[Rogue] = field(default_factory=list)
    lacks: list[Lack] = field(default_factory=list)
    """Those that concern most removals come first."""
    tested: int = 0
    """How many parts could be tested for an alert."""


def take_survey(
    shares: Iterable[list[int]], load: Load, months: Months, wing_of: Mapping[int, int]
) -> Survey:
    """`load` gives each share of the parts in turn, so that a large force takes little memory."""
    survey, groups = Survey(months), GroupTrends(months, wing_of)
    searches, tables = (SerialSearch(), AircraftSearch()), []
    lacks: Counter[tuple[str, int, int]] = Counter()
    for part_ids in shares:
        history = History(load(part_ids), months)
        if not len(history.holdings):
            continue
        survey.parts |= history.holdings.facts.parts
        survey.trends += part_trends(history)
        for gathering in (groups, *searches):
            gathering.add(history)
        tables.append((history.holdings.part, *_recent(history)))
        for key, removals in _lacks(history):
            lacks[key] += removals
    if tables:
        _raise_alerts(survey, *map(np.concatenate, zip(*tables, strict=True)))
        _explain_by_age(survey, load)
    survey.trends += groups.trends()
    survey.rogues = sorted(
        (rogue for search in searches for rogue in search.found()), key=lambda each: each.p_value
    )
    survey.lacks = [Lack(*key, removals) for key, removals in lacks.most_common()]
    return survey


def _recent(history: History) -> tuple[Floats, Floats]:
    """Each holding's removals and exposure in the months that the alerts look at."""
    months = slice(max(history.months.shown - MONTHS_BEFORE - max(SPANS), 0), history.months.shown)
    return history.tallies["removals"][:, months].copy(), history.usage[:, months] * quantities(history)[
        :, None
    ]


def _lacks(history: History) -> Iterator[tuple[tuple[str, int, int], int]]:
    holdings = history.holdings
    removals = holdings.count(history.is_removal)
    never_flown = ~history.watched.any(axis=1) & ~(holdings.of_coverage("flown") > 0)
    cases = {
        needs.PERIOD: ~holdings.has_period,
        needs.FLYING_HOURS: never_flown | (~history.is_dated & history.logs_dates),
        DATES: ~history.is_dated,
        needs.QUANTITY: np.isnan(holdings.quantity),
        needs.HOURS_GAP: holdings.of_coverage("has_gap"),
    }
    kinds = np.select(list(cases.values()), list(cases), "")
    for at in np.flatnonzero((kinds != "") & (removals > 0)):
        yield (str(kinds[at]), int(holdings.squadron[at]), int(holdings.aircraft_type[at])), int(removals[at])


def _raise_alerts(survey: Survey, part: Integers, removals: Floats, exposure: Floats) -> None:
    ids, place = np.unique(part, return_inverse=True)
    alerts = find_alerts(removals, exposure, place)
    survey.tested = int((~np.isnan(alerts.p_value)).any(axis=1).sum())
    for trend in survey.trends:
        row = ids.searchsorted(int(trend.key))
        trend.scatter = float(alerts.scatter[row])
        # The longest span that alerts, since all its months are suspect.
        for column in np.flatnonzero(alerts.raised[row]):
            figures = float(alerts.expected[row, column]), float(alerts.p_value[row, column])
            trend.alert = Alert(SPANS[column], int(alerts.removals[row, column]), *figures)


def _explain_by_age(survey: Survey, load: Load) -> None:
    alerts = {int(trend.key): trend.alert for trend in survey.trends if trend.alert}
    if not alerts:
        return
    history = History(load(list(alerts)), survey.months)
    removals, exposure = _recent(history)
    for part_id, alert in alerts.items():
        life = history.logged.counting.assessments[part_id].life
        if life and life.verdict == WEAR_OUT:
            held = np.flatnonzero((history.holdings.part == part_id) & exposure.any(axis=1))
            rates = np.array([_rates_by_age(history, at, life)[-exposure.shape[1] :] for at in held.tolist()])
            is_known = bool(np.isfinite(rates).all())
            alert.explained_by_age = is_known and explains_rise(
                removals[held], rates * exposure[held], alert.months
            )


def _rates_by_age(history: History, holding: int, life: Life) -> Floats:
    """The failures that the fit expects for each unit of exposure, by month; NaN without airframe hours."""
    holdings, months = history.holdings, history.months.periods[: history.months.shown]
    usage = holdings.coverages[holdings.coverage[holding]].usage
    if not (usage and life.beta and life.alpha):
        return np.full(len(months), np.nan)
    edges = np.array([*(span_of(month)[0] for month in months), span_of(months[-1])[1]])
    lines = np.arange(len(usage.airframe))[:, None]
    airframes = np.maximum(usage.airframe[:, None] + usage.of_one(lines, edges), 0)
    airframes = airframes[np.isfinite(airframes).all(axis=1)]
    if not len(airframes):
        return np.full(len(months), np.nan)
    failures = failures_from_new(life.beta.value, life.alpha.value, life.interval, airframes)
    return np.diff(failures).sum(axis=0) / np.maximum(np.diff(airframes).sum(axis=0), 1e-9)
