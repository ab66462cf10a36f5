"""What a squadron could supply next, so that the records say more about a part."""

from typing import NamedTuple

from analysis.messages import Message, gettext_noop

PERIOD = "period"
FLYING_HOURS = "flying-hours"
QUANTITY = "quantity"
AIRFRAME_HOURS = "airframe-hours"
LIST_DISAGREES = "list-disagrees"
INSTALLED_LIST = "installed-list"
FRESH_LIST = "fresh-list"
LATER_PERIOD = "later-period"
HOURS_GAP = "hours-gap"

# Those that settle most come first.
_SENTENCES = {
    PERIOD: gettext_noop("The log's period is not known, so hours that it did not watch cannot be left out."),
    FLYING_HOURS: gettext_noop("Flying hours for the log's period would show how often units fail."),
    QUANTITY: gettext_noop("The quantity per aircraft is needed to use the flying hours."),
    AIRFRAME_HOURS: gettext_noop(
        "The age of the airframes is needed to find the part's life from its hours."
    ),
    LIST_DISAGREES: gettext_noop(
        "The survivors do not add up to the flying hours, so only the hours are used. "
        "Check the list of installed units and the quantity per aircraft."
    ),
    INSTALLED_LIST: gettext_noop("The installed units are not listed, so the others are counted from new."),
    FRESH_LIST: gettext_noop("The list of installed units is older than the log's end, so it misses hours."),
    LATER_PERIOD: gettext_noop("Some records are dated outside the log's period. Only that period counts."),
    HOURS_GAP: gettext_noop("Flying hours are missing for some of the log's period. The mean rate fills it."),
}
KINDS = tuple(_SENTENCES)


class Need(NamedTuple):
    kind: str
    squadron: int
    aircraft_type: int

    @property
    def message(self) -> Message:
        return Message(f"needs-{self.kind}", _SENTENCES[self.kind])
