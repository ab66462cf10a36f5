"""What the logs watched: the input of lives, reviews, forecasts and comparisons.

A term is one squadron and aircraft type's share of a part's likelihood. In every table a column is a list, or
one value for all rows, and NaN or None means unknown.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.arrays import Flags, Floats, Integers
from analysis.data import LifeData
from analysis.decisions._checks import amounts, column, intervals_or_infinity
from analysis.messages import InputError, Message, gettext_noop

SURVIVORS, FLYING_HOURS, FAILURES_ONLY, MIXED = "survivors", "flying-hours", "failures-only", "mixed"
LIFE_BASES = (SURVIVORS, FLYING_HOURS, FAILURES_ONLY, MIXED)

_BAD_BASIS = Message(
    "bad-basis", gettext_noop("A term's basis must be “survivors”, “flying-hours” or “failures-only”.")
)
_BAD_TERM = Message("bad-term", gettext_noop("Each “term” must be the position of a row among the terms."))
_BAD_SPAN = Message(
    "bad-span", gettext_noop("Airframe hours must not be less at the end of a period than at its start.")
)
_NOT_ONE_PART = Message("not-one-part", gettext_noop("Give the records of exactly one part."))
INEXACT_AGES = Message(
    "planning-inexact-ages",
    gettext_noop("Forecasts and advice need exact failure ages, not failures found at inspections."),
)


class _Table:
    def _store(self, **columns: NDArray[Any]) -> None:
        self.__dict__.update(columns)

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def take(self, rows: Flags | Integers, **changed: NDArray[Any]) -> Self:
        taken = object.__new__(type(self))
        taken._store(**{name: values[rows] for name, values in vars(self).items()} | changed)
        return taken

    def joined(self, other: Self) -> Self:
        both = {name: np.append(values, getattr(other, name)) for name, values in vars(self).items()}
        return self.take(np.zeros(0, dtype=np.int64), **both)


@dataclass(frozen=True, eq=False, init=False)
class Terms(_Table):
    """One row for each term. A term may have no records: hours with no failure are evidence too.

    interval: the TBO under which the term's units ran.
    unit_hours: flying hours × quantity per aircraft. Left out, it is summed from the survivors or airframes.
    dated: the survivors' entry ages are known. Otherwise they count from new, which earns no extension.
    could_reach: the units had the chance to reach the TBO. It matters where only failures are known.
    part_interval: the TBO of which the share and the advice speak. Left out, it is the part's shortest.
    """

    part: NDArray[Any]
    basis: NDArray[np.str_]
    interval: Floats
    unit_hours: Floats
    dated: Flags
    could_reach: Flags
    part_interval: Floats

    def __init__(
        self,
        part: ArrayLike,
        basis: ArrayLike,
        interval: Any = None,
        unit_hours: Any = None,
        dated: ArrayLike = False,
        could_reach: ArrayLike = True,
        part_interval: Any = None,
    ) -> None:
        rows = np.size(part)
        bases, hours = column("basis", basis, rows, str), column("unit_hours", unit_hours, rows, float)
        if not np.isin(bases, (SURVIVORS, FLYING_HOURS, FAILURES_ONLY)).all():
            raise InputError(_BAD_BASIS)
        amounts("unit_hours", np.where(np.isnan(hours), 0, hours), rows, may_be_zero=True)
        self._store(
            part=column("part", part, rows, np.asarray(part).dtype),
            basis=bases,
            interval=intervals_or_infinity(interval, rows),
            unit_hours=hours,
            dated=column("dated", dated, rows, bool),
            could_reach=column("could_reach", could_reach, rows, bool),
            part_interval=intervals_or_infinity(part_interval, rows),
        )


@dataclass(frozen=True, eq=False, init=False)
class Airframes(_Table):
    """The airframe hours at the start and end of each unbroken span that a flying-hours term watched.

    rough: the row is the mean of several aircraft, whose own hours are not known.
    """

    term: Integers
    start: Floats
    end: Floats
    positions: Floats
    rough: Flags

    def __init__(
        self,
        term: ArrayLike,
        start: ArrayLike,
        end: ArrayLike,
        positions: ArrayLike = 1,
        rough: ArrayLike = False,
    ) -> None:
        rows = np.size(term)
        self._store(
            term=column("term", term, rows, np.int64),
            start=amounts("start", start, rows, may_be_zero=True),
            end=amounts("end", end, rows, may_be_zero=True),
            positions=amounts("positions", positions, rows, may_be_zero=True),
            rough=column("rough", rough, rows, bool),
        )
        if (self.end < self.start).any():
            raise InputError(_BAD_SPAN)


@dataclass(frozen=True, eq=False, init=False)
class Years(_Table):
    """Every watched year of the terms whose failures all have a year, known or estimated.

    Only the shares of a term's `unit_hours` matter. Where one is unknown, its years count alike.
    """

    term: Integers
    year: Integers
    unit_hours: Floats
    failures: Floats

    def __init__(self, term: ArrayLike, year: ArrayLike, unit_hours: Any, failures: ArrayLike) -> None:
        rows = np.size(term)
        hours = column("unit_hours", unit_hours, rows, float)
        amounts("unit_hours", np.where(np.isnan(hours), 0, hours), rows, may_be_zero=True)
        self._store(
            term=column("term", term, rows, np.int64),
            year=column("year", year, rows, np.int64),
            unit_hours=hours,
            failures=amounts("failures", failures, rows, may_be_zero=True),
        )


@dataclass(frozen=True, eq=False, init=False)
class Watched:
    """The records of any number of parts, each row with the position of its term.

    Only a survivors term's suspensions and entry ages are read. `since` and `until` say when each row's
    watched ages began and ended, in decimal years; with them a year's expected failures follow the ages.
    A survivors row whose entry age is uncertain may be given several times, each with its `share` of 1.
    """

    data: LifeData
    term: Integers
    terms: Terms
    airframes: Airframes
    years: Years
    since: Floats
    until: Floats
    share: Floats

    def __init__(
        self,
        data: LifeData,
        term: ArrayLike,
        terms: Terms,
        airframes: Airframes | None = None,
        years: Years | None = None,
        since: Any = None,
        until: Any = None,
        share: ArrayLike = 1,
    ) -> None:
        if data.has_intervals:
            raise InputError(INEXACT_AGES)
        self.__dict__.update(
            data=data,
            term=column("term", term, len(data), np.int64),
            terms=terms,
            airframes=Airframes([], [], []) if airframes is None else airframes,
            years=Years([], [], [], []) if years is None else years,
            since=column("since", since, len(data), float),
            until=column("until", until, len(data), float),
            share=amounts("share", share, len(data)),
        )
        for places in (self.term, self.airframes.term, self.years.term):
            if ((places < 0) | (places >= len(terms))).any():
                raise InputError(_BAD_TERM)

    @classmethod
    def of_survivors(cls, data: LifeData, interval: float | None, *, dated: bool = True) -> Self:
        """One part whose every unit is in `data`, with the age at which it was first watched."""
        return cls(data, 0, Terms([0], SURVIVORS, interval, dated=dated))

    def of_part(self, part: Any) -> Self:
        return self.of_terms(self.terms.part == part)

    def of_terms(self, kept: Flags) -> Self:
        place, rows = kept.cumsum() - 1, kept[self.term]
        spans, years = kept[self.airframes.term], kept[self.years.term]
        return type(self)(
            self.data.select(rows),
            place[self.term[rows]],
            self.terms.take(kept),
            self.airframes.take(spans, term=place[self.airframes.term[spans]]),
            self.years.take(years, term=place[self.years.term[years]]),
            self.since[rows],
            self.until[rows],
            self.share[rows],
        )

    def require_one_part(self) -> None:
        if len(np.unique(self.terms.part)) != 1:
            raise InputError(_NOT_ONE_PART)
