"""The one validated container for life data."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.arrays import Flags, Floats, Integers
from analysis.messages import InputError, Message, gettext_noop

# Inside these limits squares and ratios of ages cannot overflow.
SMALLEST_AGE = 1e-100
LARGEST_AGE = 1e100
LARGEST_COUNT = 1_000_000_000

_COLUMNS = ("time", "failed", "count", "last_inspected", "entry", "mode", "row")
_BAD_ROW = {
    "bad-age": gettext_noop("Row %(row)s: the age must be 0, or a number from 1e-100 to 1e100."),
    "bad-state": gettext_noop("Row %(row)s: mark a failure as true or 1, and a suspension as false or 0."),
    "bad-count": gettext_noop("Row %(row)s: the count must be a whole number from 1 to 1,000,000,000."),
    "bad-last-inspected": gettext_noop(
        "Row %(row)s: the last inspection must lie between 0 and the age at which the failure was found."
    ),
    "bad-entry": gettext_noop(
        "Row %(row)s: the entry age must be 0 or more, and before the age of the failure or suspension."
    ),
}


@dataclass(frozen=True, eq=False, init=False)
class LifeData:
    """Ages at failure or suspension, one row for each unit or group of like units.

    time: the age at failure, at which the failure was found, or at suspension.
    failed: true for a failure. Every row is a failure if this is left out.
    count: how many units the row stands for.
    last_inspected: the last age at which a failed unit was seen working. 0 means left-censored;
        NaN or `time` means that the age is exact. It is ignored for a suspension.
    entry: the age at which observation began. NaN or 0 means from new.
    mode: the name of the failure mode.

    The columns are read-only arrays with the blanks filled in. `row` is each row's index in the
    input, and survives selection.
    """

    time: Floats
    failed: Flags
    count: Floats
    last_inspected: Floats
    entry: Floats
    mode: NDArray[np.object_] | None
    row: Integers

    def __init__(
        self,
        time: ArrayLike,
        failed: ArrayLike | None = None,
        count: ArrayLike | None = None,
        last_inspected: Any = None,
        entry: Any = None,
        mode: Any = None,
    ) -> None:
        ages = _numbers("time", time)
        rows = len(ages)
        _require(_is_age(ages), "bad-age")
        states = _states(failed, rows)
        self._store(
            time=ages,
            failed=states,
            count=np.ones(rows) if count is None else _counts(count, rows),
            last_inspected=ages if last_inspected is None else _inspections(last_inspected, ages, states),
            entry=np.zeros(rows) if entry is None else _entries(entry, ages, states),
            mode=None if mode is None else _modes(mode, rows),
            row=np.arange(rows),
        )

    def __len__(self) -> int:
        return len(self.time)

    @cached_property
    def failures(self) -> int:
        return int((self.count * self.failed).sum())

    @cached_property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def suspensions(self) -> int:
        return self.units - self.failures

    @cached_property
    def has_intervals(self) -> bool:
        """Whether any failure is interval- or left-censored."""
        return bool((self.last_inspected < self.time).any())

    @cached_property
    def has_entry(self) -> bool:
        return bool(self.entry.any())

    @property
    def modes(self) -> tuple[str, ...]:
        """The names of the failure modes, in alphabetical order."""
        return () if self.mode is None else tuple(sorted(set(self.mode[self.failed]) - {""}))

    def select(self, rows: NDArray | slice) -> Self:
        """The rows picked by a mask, indices or a slice."""
        columns = {name: getattr(self, name) for name in _COLUMNS}
        return self._with(**{name: column[rows] for name, column in columns.items() if column is not None})

    def failures_only(self) -> Self:
        return self.select(self.failed)

    def for_mode(self, name: str) -> Self:
        """The data of one failure mode."""
        matches = [known for known in self.modes if known.casefold() == name.strip().casefold()]
        if self.mode is None or not matches:
            raise InputError(_unknown_mode(name, self.modes))
        return self.with_only(self.failed & np.isin(self.mode, matches))

    def with_only(self, failed: Flags) -> Self:
        """Only these failures count. The others are suspended when last seen working."""
        last_working = np.maximum(self.last_inspected, self.entry)
        return self._with(
            failed=failed,
            time=np.where(failed, self.time, last_working),
            last_inspected=np.where(failed, self.last_inspected, last_working),
        )

    def ungrouped(self) -> Self:
        """One row for each failed unit. Suspensions keep their counts, which gives the same ranks."""
        copies = np.where(self.failed, self.count, 1).astype(np.int64)
        single = self.select(np.arange(len(self)).repeat(copies))
        return single._with(count=np.where(single.failed, 1.0, single.count))

    def after(self, minimum_life: float) -> Self:
        """Ages counted from a minimum life."""
        names = ("time", "last_inspected", "entry")
        return self._with(**{name: np.maximum(getattr(self, name) - minimum_life, 0) for name in names})

    def _with(self, **changed: NDArray) -> Self:
        derived = object.__new__(type(self))
        derived._store(**{name: getattr(self, name) for name in _COLUMNS} | changed)
        return derived

    def _store(self, **columns: NDArray | None) -> None:
        for column in columns.values():
            if column is not None:
                column.setflags(write=False)
        self.__dict__.update(columns)


def _require(valid: Flags, code: str) -> None:
    if not valid.all():
        raise InputError(Message(code, _BAD_ROW[code], {"row": int(valid.argmin()) + 1}))


def _bad_column(name: str) -> InputError:
    template = gettext_noop("“%(column)s” must be a list with one value of the right kind for each row.")
    return InputError(Message("bad-column", template, {"column": name}))


def _unknown_mode(name: str, known: tuple[str, ...]) -> Message:
    if not known:
        template = gettext_noop("No failure has a mode. Add a mode column, or fit all failures together.")
        return Message("no-modes", template)
    template = gettext_noop("No failure has the mode “%(mode)s”. Choose one of: %(known)s.")
    return Message("unknown-mode", template, {"mode": name, "known": ", ".join(known)})


def _numbers(name: str, values: Any, rows: int | None = None) -> Floats:
    try:
        numbers = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise _bad_column(name) from None
    if numbers.ndim != 1 or rows not in (None, len(numbers)):
        raise _bad_column(name)
    return numbers


def _is_age(ages: Floats) -> Flags:
    return ((ages >= SMALLEST_AGE) & (ages <= LARGEST_AGE)) | (ages == 0)


def _states(failed: ArrayLike | None, rows: int) -> Flags:
    if failed is None:
        return np.ones(rows, dtype=bool)
    if isinstance(failed, np.ndarray) and failed.dtype == bool and failed.shape == (rows,):
        return failed.copy()
    numbers = _numbers("failed", failed, rows)
    _require((numbers == 0) | (numbers == 1), "bad-state")
    return numbers == 1


def _counts(count: ArrayLike, rows: int) -> Floats:
    counts = _numbers("count", count, rows)
    _require((counts >= 1) & (counts <= LARGEST_COUNT) & (counts == np.floor(counts)), "bad-count")
    return counts


def _inspections(last_inspected: Any, ages: Floats, failed: Flags) -> Floats:
    given = _numbers("last_inspected", last_inspected, len(ages))
    inspections = np.where(np.isnan(given) | ~failed, ages, given)
    _require(_is_age(inspections) & (inspections <= ages), "bad-last-inspected")
    return inspections


def _entries(entry: Any, ages: Floats, failed: Flags) -> Floats:
    given = _numbers("entry", entry, len(ages))
    entries = np.where(np.isnan(given), 0.0, given)
    in_order = (entries < ages) | (entries == 0) | ((entries == ages) & ~failed)
    _require(_is_age(entries) & in_order, "bad-entry")
    return entries


def _modes(mode: Any, rows: int) -> NDArray[np.object_]:
    names = np.array(mode, dtype=object)
    if names.shape != (rows,):
        raise _bad_column("mode")
    # A blank cell arrives as None or NaN, and NaN differs from itself.
    return np.array(["" if name is None or name != name else str(name).strip() for name in names], object)
