"""What storing a file would do. The preview shows it; accepting works it out again and carries it out."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from analysis.messages import Message
from fleet.logs import Field, FlyingRow, ReportedResult, Row
from fleet.logs.parts import KnownPart
from fleet.logs.parts import Part as PooledPart
from fleet.records.models import Part


@dataclass(eq=False)
class PartPlan:
    pooled: PooledPart[Any]
    # The part as the wing knows it. Storing finds or makes one where there is none and something is new.
    part: Part | None
    # None until the file has a squadron.
    wing_id: int | None
    new: list[Row] = field(default_factory=list)
    new_reported: list[ReportedResult] = field(default_factory=list)

    @property
    def is_new(self) -> bool:
        return self.part is None and bool(self.new or self.new_reported)

    @property
    def interval(self) -> float | None:
        return (self.part and self.part.interval) or self.pooled.interval


class Seen(NamedTuple):
    """A row of the file, and the id of the record or reported result that it already is."""

    stored_id: int
    row: Row | ReportedResult
    fingerprint: str = ""  # where it is not the record's own
    changes: dict[str, tuple[Any, Any]] | None = None  # old and new, by attribute of the row


class Flag(NamedTuple):
    row: Row | ReportedResult | FlyingRow
    field: Field | None
    message: Message


@dataclass
class Plan:
    parts: list[PartPlan] = field(default_factory=list)
    # By wing: the parts that its rows were pooled against.
    catalogues: dict[int | None, list[KnownPart]] = field(default_factory=dict)
    seen: list[Seen] = field(default_factory=list)
    seen_reported: list[Seen] = field(default_factory=list)
    # Those of `seen` whose records have been put right since they were stored.
    corrected: list[Seen] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    # By squadron: the earlier files of which this one repeats some removals.
    overlapping: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))

    @property
    def new_count(self) -> int:
        return sum(len(part.new) + len(part.new_reported) for part in self.parts)

    @property
    def changed(self) -> list[Seen]:
        return [each for each in (*self.seen, *self.seen_reported) if each.changes]
