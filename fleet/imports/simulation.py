"""A simulated force with known true parameters, for trying the pages and for benchmarks."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from django.utils import timezone

from analysis.decisions.histories import Histories, simulate_histories
from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.models import Squadron
from fleet.imports import additions
from fleet.imports.clearing import SIMULATED, clear_origin
from fleet.imports.services import find_or_add_squadron
from fleet.records.bulk import insert_rows
from fleet.records.catalogue import aircraft_type_named
from fleet.records.ledger import changing_records
from fleet.records.models import Origin, Part, Record, RecordKind, Source

MAX_WINGS, MAX_PARTS, MAX_RECORDS = 99, 100_000, 5_000_000
LEAST_RECORDS_A_PART = 10

_MONTHS = 96
_DAYS_A_MONTH = 365.25 / 12
_HOURS_A_MONTH = (35, 45)
_INTERVALS = (600, 800, 1000, 1200)
# Even the latest and least flown aircraft passes the longest interval twice.
_LEAST_UNITS_A_POSITION = 3
_BETAS = (0.5, 0.7, 1.0, 1.0, 1.5, 2.0, 3.0, 4.5)
_NAMES = ("pump", "valve", "actuator", "generator", "filter", "starter", "regulator", "nozzle", "servo")
_MODES = ("Leak", "Crack", "Seizure", "Out of limits")
_ROWS_AT_ONCE = 50_000
_COLUMNS = (
    *("part", "part_number", "interval", "squadron", "aircraft_type", "source", "aircraft", "kind", "serial"),
    *("installed_on", "removed_on", "observed_on", "age", "failed", "is_survivor", "failure_mode"),
    *("count", "position", "note", "exclusion", "superseded", "sheet", "fingerprint", "revision"),
)


class TruePart(NamedTuple):
    """Ages are in hours. In a wing with a shorter life, α is multiplied by the life factor."""

    id: int
    name: str
    part_number: str
    interval: float
    beta: float
    alpha: float


@dataclass(frozen=True)
class SimulatedFleet:
    parts: list[TruePart]
    squadrons: list[Squadron]  # one for each wing, in the wings' order


class _Positions(NamedTuple):
    """For each place that holds a unit: the index of its part, of its wing and of its aircraft."""

    part: np.ndarray
    wing: np.ndarray
    aircraft: np.ndarray


def simulate_fleet(
    wings: int,
    parts: int,
    records: int,
    seed: int = 0,
    *,
    short_life_wing: int | None = None,
    life_factor: float = 0.5,
    replace: bool = False,
) -> SimulatedFleet:
    """Store exactly `records` records over the eight years to today, and queue their fits.

    `short_life_wing` counts from 1. The same arguments give the same ages.
    """
    _check(wings, parts, records, seed, short_life_wing, life_factor)
    random = np.random.default_rng(seed)
    intervals = random.choice(_INTERVALS, parts).astype(float)
    betas = random.choice(_BETAS, parts)
    alphas = np.round(intervals * random.uniform(0.7, 1.8, parts))
    # Every part is fitted once before any is fitted twice, each time in another wing.
    turn, part = np.divmod(np.arange(math.ceil(records / _LEAST_UNITS_A_POSITION)), parts)
    at = _Positions(part, (turn + part) % wings, turn // wings)
    fleet_size = (wings, at.aircraft[-1] + 1)
    histories = simulate_histories(
        len(part),
        beta=betas[part],
        alpha=alphas[part],
        interval=intervals[part],
        usage_per_month=random.uniform(*_HOURS_A_MONTH, fleet_size)[at.wing, at.aircraft],
        months=_MONTHS,
        first_month=random.uniform(0, 12, fleet_size)[at.wing, at.aircraft],
        life_factor=np.where(at.wing + 1 == (short_life_wing or 0), life_factor, 1.0),
        seed=int(random.integers(2**63)),
    )
    if replace:
        clear_origin(Origin.SIMULATED, None)
    with changing_records(None) as entry:
        if Part.objects.filter(origin=Origin.SIMULATED).exists():
            template = gettext_noop("There is simulated data already. Remove it first, or replace it.")
            raise InputError(Message("already-simulated", template))
        used = min(parts, int(histories.position[records - 1]) + 1)
        fleet = SimulatedFleet(_add_parts(intervals[:used], betas, alphas), _add_squadrons(wings))
        rows = _records(fleet, at, histories, records, seed, entry.revision)
        insert_rows(Record, _COLUMNS, rows)
        entry.touch(each.id for each in fleet.parts)
    return fleet


def _check(wings: int, parts: int, records: int, seed: int, short_wing: int | None, factor: float) -> None:
    ranges: dict[str, tuple[float, float, float]] = {
        "wings": (wings, 1, MAX_WINGS),
        "parts": (parts, 1, MAX_PARTS),
        "records": (records, LEAST_RECORDS_A_PART * parts, MAX_RECORDS),
        "seed": (seed, 0, 2**63),
        "short-life-wing": (1 if short_wing is None else short_wing, 1, wings),
        "life-factor": (factor, 0.1, 1),
    }
    for name, (value, least, most) in ranges.items():
        if not least <= value <= most:
            template = gettext_noop("For this simulation, %(name)s must be from %(least)s to %(most)s.")
            values = {"name": name, "least": f"{least:,}", "most": f"{most:,}"}
            raise InputError(Message("bad-simulation", template, values))


def _add_parts(intervals: np.ndarray, betas: np.ndarray, alphas: np.ndarray) -> list[TruePart]:
    parts = Part.objects.bulk_create(
        Part(
            name=f"{SIMULATED} {_NAMES[index % len(_NAMES)]} {index + 1}",
            interval=interval,
            unit="hours",
            origin=Origin.SIMULATED,
        )
        for index, interval in enumerate(intervals.tolist())
    )
    truths = [
        TruePart(
            part.pk,
            part.name,
            f"SIM{index + 1:05}-1",
            *(float(each[index]) for each in (intervals, betas, alphas)),
        )
        for index, part in enumerate(parts)
    ]
    additions.add_numbers({each.id: [each.part_number] for each in truths})
    return truths


def _add_squadrons(wings: int) -> list[Squadron]:
    return [
        find_or_add_squadron(f"{SIMULATED} squadron {number:02}", f"{SIMULATED} wing {number:02}")
        for number in range(1, wings + 1)
    ]


def _records(
    fleet: SimulatedFleet, at: _Positions, histories: Histories, count: int, seed: int, revision: int
) -> Iterator[tuple[Any, ...]]:
    """Adds the sources and aircraft at once; the rows come as they are asked for."""
    type_id = aircraft_type_named(f"{SIMULATED} type").pk
    name = f"{SIMULATED} fleet, seed {seed}"
    sources = [
        Source.objects.create(squadron=squadron, name=name, origin=Origin.SIMULATED)
        for squadron in fleet.squadrons
    ]
    flown = slice(histories.position[count - 1] + 1)
    keys = {
        (wing, aircraft): (fleet.squadrons[wing].pk, type_id, f"SIM {wing + 1:02}/{aircraft + 1:02}")
        for wing, aircraft in set(zip(at.wing[flown].tolist(), at.aircraft[flown].tolist(), strict=True))
    }
    aircraft_ids = additions.aircraft_ids(keys.values())
    places = {each: (*key[:2], sources[each[0]].pk, aircraft_ids[key]) for each, key in keys.items()}
    today = timezone.localdate()
    shared = (1, "", "", "", False, "", "", revision)

    def days(months: np.ndarray) -> list[date]:
        ago = np.round((_MONTHS - np.nan_to_num(months)) * _DAYS_A_MONTH).astype("timedelta64[D]")
        return list((np.datetime64(today) - ago).tolist())

    def rows() -> Iterator[tuple[Any, ...]]:
        for start in range(0, count, _ROWS_AT_ONCE):
            share = slice(start, min(start + _ROWS_AT_ONCE, count))
            units = zip(
                *(indices[histories.position[share]].tolist() for indices in at),
                days(histories.installed_month[share]),
                days(histories.removed_month[share]),
                np.maximum(np.round(histories.age[share], 2), 0.01).tolist(),
                histories.failed[share].tolist(),
                np.isnan(histories.removed_month[share]).tolist(),
                strict=True,
            )
            for serial, (index, wing, aircraft, fitted, removed, age, failed, on) in enumerate(
                units, start + 1
            ):
                part = fleet.parts[index]
                kind = RecordKind.INSTALLED if on else RecordKind.REMOVAL if failed else RecordKind.REACHED
                yield (
                    *(part.id, part.part_number, part.interval, *places[wing, aircraft], kind.value),
                    *(f"SIM{serial:07}", fitted, None if on else removed, today if on else None, age),
                    *(failed, not failed, _MODES[serial % len(_MODES)] if failed else "", *shared),
                )

    return rows()
