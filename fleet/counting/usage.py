"""How much a squadron's aircraft of one type were used, between any two days.

Time is in days, as `date.toordinal()` counts them: a day begins at its number and ends at the next.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Flags, Floats, Integers
from fleet.logs import FlyingRow, Period
from fleet.logs.values.identifiers import number_key

DAYS_A_YEAR = 365.25
# How much a calendar item ages in a day.
CALENDAR_RATES = {"days": 1.0, "months": 12 / DAYS_A_YEAR}
FIGURES = {"hours": "hours", "apu-hours": "apu_hours"} | {n: n for n in ("cycles", "starts", "landings")}
AVERAGE_AIRCRAFT = -1


def span_of(period: Period) -> tuple[int, int]:
    return period.start.toordinal(), period.end.toordinal() + 1


@dataclass(frozen=True, eq=False)
class Usage:
    """Usage in one unit, spread evenly over each row's days. Outside them it goes on at the mean rate."""

    days: Floats
    """Where any row begins or ends."""
    aircraft: dict[str, int]
    """The line of each aircraft, by the key of its number. "" is the type as a whole."""
    flown: Floats
    """By line and step between two `days`: by all of the line's aircraft. 0 where no row covers it."""
    serving: Floats
    """Likewise, the number of aircraft; NaN where a row for the type as a whole does not give it."""
    airframe: Floats
    """By line, one aircraft's usage since new on the first of `days`; NaN if it is not known."""
    is_rough: Flags
    """By line, whether `airframe` is a mean of several aircraft."""

    @classmethod
    def of(cls, rows: Sequence[FlyingRow], unit: str, given: Sequence[FlyingRow] = ()) -> Self | None:
        """`rows` are the `latest_rows` of those `given`. None if they say nothing in this unit."""
        known = [(row, amount) for row in rows if (amount := amount_in(row, unit)) is not None]
        if not known:
            return None
        days = np.unique([span_of(row.period) for row, _ in known]).astype(float)
        keys = sorted({number_key(row.aircraft) for row, _ in known})
        line_of = {key: line for line, key in enumerate(keys)}
        flown, serving = np.zeros((2, len(keys), len(days) - 1))
        lengths = np.diff(days)
        for row, amount in known:
            line, steps = line_of[number_key(row.aircraft)], slice(*days.searchsorted(span_of(row.period)))
            flown[line, steps] = amount * lengths[steps] / row.period.days
            serving[line, steps] = 1 if row.aircraft else row.aircraft_count or np.nan
        usage = cls(days, line_of, flown, serving, np.full(len(keys), np.nan), np.ones(len(keys), dtype=bool))
        usage._set_airframes(given or rows, unit)
        return usage

    def _set_airframes(self, rows: Sequence[FlyingRow], unit: str) -> None:
        """By an aircraft's last row to give them, even a replaced one; or else by the whole type's."""
        per_hour = 1.0 if unit == "hours" else _per_hour(rows, unit)
        ages = [(row, _since_new(row, unit, per_hour)) for row in rows]
        latest = {number_key(row.aircraft): (row, age) for row, age in ages if np.isfinite(age)}
        for key in sorted(latest.keys() & {"", *self.aircraft}):
            row, since_new = latest[key]
            line = self.aircraft.get(key, AVERAGE_AIRCRAFT)
            lines = [line] if key else slice(None)
            self.airframe[lines] = since_new - self.of_one(line, span_of(row.period)[1])
            self.is_rough[lines] = not key

    def lines_of(self, aircraft: Sequence[str]) -> Integers:
        """An aircraft that has no hours of its own is taken as the average one."""
        lines = {name: self.aircraft.get(number_key(name) or "-", AVERAGE_AIRCRAFT) for name in set(aircraft)}
        return np.array([lines[name] for name in aircraft], dtype=np.int64)

    def total(self, periods: Iterable[Period]) -> float:
        """By all the aircraft. Days that no row covers count at the mean rate; see `covered_share`."""
        return sum(float(np.diff(self._along(self._of_all, [0], span_of(each)))[0]) for each in periods)

    def covered_share(self, periods: Sequence[Period]) -> float:
        covered = np.append(0, (np.diff(self.days) * self._covered).cumsum())
        days = sum(np.diff(np.interp(span_of(each), self.days, covered))[0] for each in periods)
        return float(days / sum(each.days for each in periods))

    def of_one(self, lines: ArrayLike, days: ArrayLike) -> Floats:
        """An aircraft's usage from the first of `days` until each day. NaN if only a total is known."""
        return self._along(self._of_each, lines, days)

    def day_of(self, lines: Integers, usage: Floats) -> Floats:
        """The reverse of `of_one`."""
        curves, rates = self._of_each
        days = np.full(len(lines), np.nan)
        for line in np.unique(lines):
            own, curve = lines == line, curves[line]
            beyond = usage[own] - np.clip(usage[own], 0, curve[-1])
            extra = beyond / rates[line] if rates[line] > 0 else 0
            days[own] = np.interp(usage[own], curve, self.days) + extra
        return days

    @property
    def is_known_by_aircraft(self) -> bool:
        return bool(np.isfinite(self.serving).all())

    def airframe_spans(self, periods: Iterable[Period]) -> Floats | None:
        """Rows of (usage since new at a period's start, at its end, aircraft, 1 for a mean), if known."""
        lines = np.arange(len(self.flown))
        spans = []
        for period in periods:
            first, last = span_of(period)
            within = np.clip(self.days, first, last)
            flown = (self.flown * np.diff(within) / np.diff(self.days)).sum(axis=1)
            if not flown.any():
                continue
            # Each line from its own first day in the period, as aircraft come and go.
            in_service = (self.serving != 0) & (np.diff(within) > 0)
            joins = within[:-1][in_service.argmax(axis=1)]
            leaves = within[1:][::-1][in_service[:, ::-1].argmax(axis=1)]
            start, end = (np.maximum(self.airframe + self.of_one(lines, at), 0) for at in (joins, leaves))
            if np.isnan(start[flown > 0]).any():
                return None
            used = (flown > 0) & (end > start)
            scale = self.total([period]) / flown.sum()
            aircraft = scale * flown / np.where(used, end - start, 1)
            spans.append(np.column_stack([start, end, aircraft, self.is_rough])[used])
        return np.concatenate(spans) if spans else None

    def recent_a_month(self, lines: Integers) -> Floats:
        """In the last year of `days`. An aircraft with no row in it has the fleet's mean."""
        now = self.present()
        rates = np.full(len(self.flown) + 1, now.aircraft @ now.usage_a_month / now.aircraft.sum())
        rates[now.lines] = now.usage_a_month
        return rates[lines]

    def present(self) -> "Present":
        """The aircraft that have a row in the last year of `days`, as they are at its end."""
        recent = np.diff(np.maximum(self.days, self.days[-1] - DAYS_A_YEAR))
        days_served = (recent * (self.serving != 0)).sum(axis=1)
        lines = np.flatnonzero(days_served)
        # Whole-type rows and single aircraft describe the same fleet: the later kind stands.
        if (whole := self.aircraft.get("")) is not None:
            lines = np.array([whole]) if self.serving[whole, -1] != 0 else lines[lines != whole]
        serving = np.nan_to_num(self.serving, nan=1)
        aircraft_days = (recent * serving[lines]).sum(axis=1)
        a_day = (self.flown[lines] * recent / np.diff(self.days)).sum(axis=1) / aircraft_days
        last = np.full(len(lines), self.days[-1])
        return Present(
            lines,
            np.where(lines == self.aircraft.get(""), serving[lines, -1], 1),
            a_day * DAYS_A_YEAR / 12,
            self.airframe[lines] + self.of_one(lines, last),
        )

    @cached_property
    def _covered(self) -> Floats:
        return (self.serving != 0).any(axis=0)

    @cached_property
    def _of_all(self) -> tuple[Floats, Floats]:
        return self._curves(self.flown.sum(axis=0, keepdims=True), self._covered[None], np.nan)

    @cached_property
    def _of_each(self) -> tuple[Floats, Floats]:
        """A line for each aircraft, and last the average one, which also fills the others' gaps."""
        with np.errstate(invalid="ignore"):
            each = self.flown / self.serving
            average = self.flown.sum(axis=0) / self.serving.sum(axis=0)
        return self._curves(
            np.vstack([each, average]), np.vstack([self.serving != 0, self._covered]), average
        )

    def _curves(self, steps: Floats, known: Floats, otherwise: ArrayLike) -> tuple[Floats, Floats]:
        lengths = np.diff(self.days)
        rates = np.where(known, steps, 0).sum(axis=1) / (known * lengths).sum(axis=1)
        filled = np.where(known, steps, np.where(np.isnan(otherwise), np.outer(rates, lengths), otherwise))
        return np.column_stack([np.zeros(len(steps)), filled.cumsum(axis=1)]), rates

    def _along(self, curves_and_rates: tuple[Floats, Floats], lines: ArrayLike, days: ArrayLike) -> Floats:
        (curves, rates), line, day = curves_and_rates, np.asarray(lines), np.asarray(days, dtype=float)
        inside = np.clip(day, self.days[0], self.days[-1])
        step = np.clip(self.days.searchsorted(inside, "right") - 1, 0, len(self.days) - 2)
        share = (inside - self.days[step]) / np.diff(self.days)[step]
        return (
            curves[line, step] * (1 - share) + curves[line, step + 1] * share + (day - inside) * rates[line]
        )


@dataclass(frozen=True, eq=False)
class Present:
    """A fleet as it now flies: one entry for each aircraft, or one for all that are known together."""

    lines: Integers
    aircraft: Floats
    usage_a_month: Floats
    """Of one aircraft. A fleet whose number of aircraft is not known counts as one."""
    airframe: Floats
    """Usage since new; NaN if it is not known."""


def amount_in(row: FlyingRow, unit: str) -> float | None:
    if unit not in CALENDAR_RATES:
        return getattr(row, FIGURES[unit]) if unit in FIGURES else None
    aircraft = 1 if row.aircraft else row.aircraft_count
    return aircraft * row.period.days * CALENDAR_RATES[unit] if aircraft else None


def _since_new(row: FlyingRow, unit: str, per_hour: float) -> float:
    if unit in CALENDAR_RATES and row.years_in_service is not None:
        return row.years_in_service * DAYS_A_YEAR * CALENDAR_RATES[unit]
    return np.nan if row.airframe_hours is None else row.airframe_hours * per_hour


def _per_hour(rows: Sequence[FlyingRow], unit: str) -> float:
    """To turn airframe hours into another unit, the aircraft are taken to have always been used as now."""
    both = [(amount, row.hours) for row in rows if row.hours and (amount := amount_in(row, unit))]
    return sum(amount for amount, _ in both) / sum(hours for _, hours in both) if both else np.nan


def aged(ages: Floats, as_of: Floats, lines: Integers, usage: Usage | None, day: float) -> Floats:
    """Installed units' ages on a later day, by the usage on record. Beyond that record they stand still."""
    if usage is None or not usage.is_known_by_aircraft:
        return ages
    # A list gives the ages at the end of its day.
    since = np.where(np.isnan(as_of), np.inf, as_of + 1)
    until = min(day, usage.days[-1])
    return ages + usage.of_one(lines, until) - usage.of_one(lines, np.minimum(since, until))
