"""The β that is typical of some failure mechanisms, as the DAE's 2020 paper on censoring lists them."""

import math
from typing import NamedTuple

from analysis.messages import Message, gettext_noop


class Mechanism(NamedTuple):
    name: Message
    lowest_beta: float
    highest_beta: float

    def fits(self, lower: float, upper: float) -> bool:
        """Whether a β between these bounds is typical of it. That is a lead to follow, not a diagnosis."""
        return lower <= self.highest_beta and self.lowest_beta <= upper


MECHANISMS = tuple(
    Mechanism(Message("mechanism", name), lowest, highest)
    for name, lowest, highest in (
        (gettext_noop("Too little burn-in, misassembly, poor quality control or overhaul"), 0.0, 0.95),
        (gettext_noop("Human error, abuse, foreign objects or lightning"), 1.0, 1.0),
        (gettext_noop("Roller bearings"), 1.5, 1.5),
        (gettext_noop("Ball bearings"), 2.0, 2.0),
        (gettext_noop("Corrosion or erosion"), 2.0, 3.5),
        (gettext_noop("V-belts"), 2.5, 2.5),
        (gettext_noop("Low-cycle fatigue"), 2.5, 4.0),
        (gettext_noop("Stress corrosion, or brittle material such as ceramics"), 5.0, math.inf),
    )
)
