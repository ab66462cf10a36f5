"""Asking "is this the same part?" of each new part that is much like another. Unanswered, they stay apart."""

import hashlib
from collections import defaultdict
from typing import NamedTuple

from analysis.messages import Message
from fleet.imports.choices import Choices
from fleet.imports.plan import PartPlan, Plan
from fleet.logs import Row
from fleet.logs.likeness import NamedPart, label_of, probable_doubles
from fleet.logs.parts import KnownPart

MOST_ASKED = 50


class Likeness(NamedTuple):
    new: PartPlan
    like: PartPlan | KnownPart
    reason: Message

    @property
    def other(self) -> NamedPart:
        return self.like.pooled if isinstance(self.like, PartPlan) else self.like

    @property
    def labels(self) -> tuple[str, str]:
        return label_of(self.new.pooled), label_of(self.other)

    @property
    def key(self) -> str:
        """The same for as long as the two are spelt the same, whichever of them has more rows."""
        said = repr((self.new.wing_id, sorted(self.labels)))
        return hashlib.blake2b(said.encode(), digest_size=8).hexdigest()


def likenesses(plan: Plan) -> list[Likeness]:
    """Within one wing's own catalogue, so that no question tells of another wing's part."""
    new_in: dict[int | None, list[PartPlan]] = defaultdict(list)
    for part in sorted(plan.parts, key=lambda part: -len(part.pooled.rows)):
        if part.is_new:
            new_in[part.wing_id].append(part)
    found = []
    for wing_id, new in new_in.items():
        pooled, known = [part.pooled for part in new], plan.catalogues[wing_id]
        found += [
            Likeness(new[one], known[other], why) for one, other, why in probable_doubles(pooled, known)
        ]
        # The spelling with more rows is the one that stays.
        found += [Likeness(new[max(pair)], new[min(pair)], why) for *pair, why in probable_doubles(pooled)]
    return found[:MOST_ASKED]


def confirmed(plan: Plan, chosen: Choices) -> list[Likeness]:
    """Those that were answered with yes."""
    asked = likenesses(plan) if any(chosen.same_parts.values()) else []
    return [each for each in asked if chosen.same_parts.get(each.key)]


def as_answered(rows: list[Row], plan: Plan, chosen: Choices) -> list[Row]:
    """The rows, each spelt as the part that it is said to be."""
    other_of = {id(row): each.other for each in confirmed(plan, chosen) for row in each.new.pooled.rows}

    def respelt(row: Row) -> Row:
        other = other_of.get(id(row))
        return row._replace(part_number=next(iter(other.part_numbers), ""), name=other.name) if other else row

    return list(map(respelt, rows)) if other_of else rows
