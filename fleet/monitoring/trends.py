"""Removals and usage by month, summed for each part and for each group of parts or fleets."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analysis.arrays import Flags, Floats
from analysis.monitoring import sum_by
from fleet.monitoring.history import History
from fleet.monitoring.months import Months

PART, CHAPTER, TYPE, SQUADRON, WING, ALL = "part", "chapter", "aircraft_type", "squadron", "wing", "all"
EXPOSURE = "exposure"


@dataclass
class Alert:
    months: int
    removals: int
    expected: float
    p_value: float
    explained_by_age: bool = False


@dataclass
class Trend:
    kind: str
    key: str
    """A chapter as it is written; else an id."""
    monthly: dict[str, Floats]
    """The exposure and each of `History.tallies`, up to the current month."""
    unit: str = "hours"
    per_unit: bool = False
    """The exposure is of the installed units. Otherwise it is of the aircraft."""
    total_removals: int = 0
    total_exposure: float = 0
    """Both are of the whole log, and for a part only."""
    scatter: float = 1
    alert: Alert | None = None


def per_unit(history: History) -> Flags:
    """By part: whether the quantity is known wherever it was watched."""
    unknown = history.watched.any(axis=1) & np.isnan(history.holdings.quantity)
    return history.by_part(unknown) == 0


def quantities(history: History) -> Floats:
    """By holding, what turns the aircraft's usage into the part's exposure."""
    return np.where(per_unit(history)[history.parts[1]], np.nan_to_num(history.holdings.quantity), 1)


def part_trends(history: History) -> Iterator[Trend]:
    holdings, shown, quantity = history.holdings, history.months.shown, quantities(history)[:, None]
    tables = {name: table * (history.usage > 0) for name, table in history.tallies.items()}
    tables = {
        name: history.by_part(each) for name, each in (tables | {EXPOSURE: history.usage * quantity}).items()
    }
    watched = history.watched > 0
    in_watched_time = (history.tallies["removals"] * watched).sum(axis=1) + history.undated * watched.any(
        axis=1
    )
    exposure = history.by_part(history.watched * quantity).sum(axis=1)
    removals = np.where(
        exposure > 0, *map(history.by_part, (in_watched_time, holdings.count(history.is_removal)))
    )
    for place, (part, is_per_unit) in enumerate(
        zip(history.parts[0].tolist(), per_unit(history), strict=True)
    ):
        if removals[place] or exposure[place]:
            monthly = {name: table[place, :shown] for name, table in tables.items()}
            about = holdings.facts.parts[part].unit, bool(is_per_unit and exposure[place])
            yield Trend(PART, str(part), monthly, *about, int(removals[place]), float(exposure[place]))


@dataclass
class GroupTrends:
    """Per aircraft hour, since the parts' quantities differ. Parts may come a share at a time."""

    months: Months
    wing_of: Mapping[int, int]
    _cells: dict[tuple[Any, ...], dict[str, Floats]] = field(default_factory=dict)

    def add(self, history: History) -> None:
        holdings, hours = history.holdings, history.flying_hours
        keys: dict[tuple[Any, ...], int] = {}
        cell = np.zeros(len(holdings), dtype=np.int64)
        places = zip(
            holdings.part.tolist(), holdings.squadron.tolist(), holdings.aircraft_type.tolist(), strict=True
        )
        for holding, (part, *fleet_key) in enumerate(places):
            fleet = history.fleet_of(holding)
            chapter = fleet.parts_list[part].chapter if fleet and part in fleet.parts_list else ""
            cell[holding] = keys.setdefault((*fleet_key, chapter), len(keys))
        tables = {
            name: sum_by(cell, table * (hours > 0), len(keys)) for name, table in history.tallies.items()
        }
        tables[EXPOSURE] = np.zeros((len(keys), len(self.months)))
        np.maximum.at(tables[EXPOSURE], cell, hours)
        for key, place in keys.items():
            _merge(self._cells, key, {name: table[place] for name, table in tables.items()})

    def trends(self) -> Iterator[Trend]:
        fleets: dict[tuple[int, int], dict[str, Floats]] = {}
        groups = defaultdict(list)
        for (squadron, aircraft_type, chapter), cell in self._cells.items():
            groups[CHAPTER, chapter].append(cell)
            _merge(fleets, (squadron, aircraft_type), cell)
        for (squadron, aircraft_type), cell in fleets.items():
            ids = {TYPE: aircraft_type, SQUADRON: squadron, WING: self.wing_of.get(squadron, 0), ALL: 0}
            for kind, pk in ids.items():
                groups[kind, str(pk)].append(cell)
        for (kind, key), cells in groups.items():
            monthly = {
                name: np.sum([cell[name] for cell in cells], axis=0)[: self.months.shown] for name in cells[0]
            }
            if monthly[EXPOSURE].any():
                yield Trend(kind, key, monthly)


def _merge(cells: dict[Any, dict[str, Floats]], key: tuple[Any, ...], more: dict[str, Floats]) -> None:
    """Within one fleet the removals add up, but its hours count once."""
    known = cells.get(key)
    cells[key] = (
        {
            name: np.maximum(known[name], row) if name == EXPOSURE else known[name] + row
            for name, row in more.items()
        }
        if known
        else more
    )
