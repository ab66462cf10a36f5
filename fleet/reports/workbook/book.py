"""What goes into a workbook, wherever it comes from. Texts are in the reader's language."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from analysis import Fit, LifeData
from fleet.logs import Row


@dataclass(frozen=True)
class BookPart:
    name: str
    part_numbers: Sequence[str] = ()
    interval: float | None = None
    unit: str = ""
    records: Sequence[Row] = ()
    fit: Fit | None = None
    """Of `records`, in their order. With one, the part gets a sheet of its own."""
    method: str = ""
    notes: Sequence[str] = ()
    """The verdict and the cautions."""
    ranked: Any = None
    """Its row of the ranking: an Assessment or a RankedPart. A study has none."""
    reported: bool = False
    marks: Sequence[str] = ()
    """Such as "Sample"."""
    is_as_ranked: bool = True
    """False where `fit` is by another method than the ranking's."""
    delta: float | None = None
    """Written where there is no TBO to work it out from."""


@dataclass(frozen=True)
class Book:
    title: str
    scope: str
    parts: Iterable[BookPart]
    """Read once, in the order of the ranking."""
    method: str = ""
    notes: Sequence[str] = field(default_factory=tuple)
    study: LifeData | None = None
    """A study's data sheet, which takes the place of items 1 to 4."""
