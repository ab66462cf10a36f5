"""What a part's fit would be without its rogues."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fleet.counting.assessment import Assessment, assess
from fleet.counting.flown import Flown
from fleet.logs.values.identifiers import number_key
from fleet.monitoring.models import StoredRogue
from fleet.monitoring.rogues import SERIAL
from fleet.ranking.evidence import load_evidence
from fleet.ranking.selection import Selection


def with_and_without(
    selection: Selection, part_id: int, rogues: Sequence[StoredRogue]
) -> tuple[Assessment, Assessment]:
    """A rogue aircraft takes its flying hours with it. No record is changed."""
    evidence = load_evidence(selection, [part_id], ("serial",))
    facts = evidence.counting.facts
    serials = {number_key(each.name) for each in rogues if each.kind == SERIAL}
    aircraft = [each.aircraft for each in rogues if each.aircraft]
    is_rogue = np.array([number_key(each) in serials for each in evidence.columns["serial"]], dtype=bool)
    is_rogue |= np.isin(facts.logged.aircraft, [each.pk for each in aircraft])
    grounded = {(each.squadron_id, each.aircraft_type_id, number_key(each.number)) for each in aircraft}
    fleets = [
        replace(
            fleet,
            flown=Flown(
                row
                for row in fleet.flown.rows_in(facts.parts[part_id].unit)
                if (fleet.squadron, fleet.aircraft_type, number_key(row.aircraft)) not in grounded
            ),
        )
        for fleet in facts.fleets
    ]
    without = replace(facts, logged=facts.logged.take(~is_rogue), fleets=fleets if grounded else facts.fleets)
    return evidence.assessments[part_id], assess(without)[part_id]
