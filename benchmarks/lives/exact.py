"""Simulated logs as the statistics take them, with every date and entry age exact."""

import numpy as np

from analysis import LifeData
from analysis.decisions import FLYING_HOURS, SURVIVORS, Airframes, Terms, Watched, Years
from benchmarks.lives.fleets import TBO, YEARS, Logs


def exactly(logs: Logs, basis: str) -> Watched:
    parts = np.arange(logs.parts)
    kept = logs.failed | (basis == SURVIVORS)
    data = LifeData(logs.age[kept], logs.failed[kept], entry=logs.entry[kept])
    airframe = logs.airframe[logs.aircraft_of(parts)]
    terms = Terms(parts, basis, TBO, dated=True, could_reach=airframe[..., -1].max(axis=1) > TBO)
    spans = Airframes(
        parts.repeat(logs.aircraft_each), airframe[..., 0].ravel(), airframe[..., -1].ravel(), logs.quantity
    )
    year = np.minimum(logs.last_time.astype(int), YEARS - 1)
    years = Years(
        parts.repeat(YEARS),
        np.tile(np.arange(YEARS), logs.parts),
        np.diff(airframe).sum(axis=1).ravel(),
        np.bincount(logs.part * YEARS + year, logs.failed, logs.parts * YEARS),
    )
    since, until = np.maximum(logs.install_time, 0)[kept], logs.last_time[kept]
    return Watched(
        data, logs.part[kept], terms, spans if basis == FLYING_HOURS else None, years, since, until
    )
