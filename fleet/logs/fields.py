"""What a column can mean, and what a sheet can hold. The values are stored, so they never change."""

from enum import StrEnum

from analysis.messages import gettext_noop


class Field(StrEnum):
    PART_NUMBER = "part_number"
    NAME = "name"
    AGE = "age"
    INTERVAL = "interval"
    UNIT = "unit"
    STATE = "state"
    QUANTITY = "quantity"
    SERIAL = "serial"
    POSITION = "position"
    AIRCRAFT = "aircraft"
    INSTALL_DATE = "install_date"
    REMOVAL_DATE = "removal_date"
    AS_OF = "as_of"
    MODE = "mode"
    NOTE = "note"
    KIND = "kind"
    SQUADRON = "squadron"
    AIRCRAFT_TYPE = "aircraft_type"
    SURVIVOR = "survivor"
    BETA = "beta"
    ALPHA = "alpha"
    DELTA = "delta"
    SHOP_RESULT = "shop_result"
    # From which an age can be worked out.
    USAGE_AT_INSTALL = "usage_at_install"
    USAGE_AT_REMOVAL = "usage_at_removal"
    AGE_AT_INSTALL = "age_at_install"
    REMAINING = "remaining"
    AGE_SINCE_NEW = "age_since_new"
    # Of a parts list.
    PER_AIRCRAFT = "quantity_per_aircraft"
    CHAPTER = "chapter"
    COST = "cost"
    # Of flying hours.
    YEAR = "year"
    PERIOD = "period"
    PERIOD_START = "period_start"
    PERIOD_END = "period_end"
    AIRCRAFT_COUNT = "aircraft_count"
    FLYING_HOURS = "flying_hours"
    HOURS_PER_AIRCRAFT = "hours_per_aircraft"
    AIRFRAME_HOURS = "airframe_hours"
    LANDINGS = "landings"
    CYCLES = "cycles"
    STARTS = "starts"
    APU_HOURS = "apu_hours"
    MEASURE = "measure"


class SheetKind(StrEnum):
    REMOVALS = "removals"  # failures, unless a row's state says otherwise
    SUSPENSIONS = "suspensions"  # units removed without failing, as at their interval
    INSTALLED = "installed"
    REPORTED = "reported"
    FLYING = "flying"
    PARTS_LIST = "parts-list"
    SKIPPED = "skipped"


class AgeSum(StrEnum):
    """How a row's age follows from its cells. All but the interval's sum add any TSO at installation."""

    COLUMN = "column"  # the age column as it stands, with nothing added
    SINCE_INSTALL = "since-install"
    OFF_MINUS_ON = "off-minus-on"
    DATES = "dates"
    INTERVAL_MINUS_REMAINING = "interval-minus-remaining"


FIELD_LABELS = {
    Field.PART_NUMBER: gettext_noop("Part number"),
    Field.NAME: gettext_noop("Part name"),
    Field.AGE: gettext_noop("Age (TSO)"),
    Field.INTERVAL: gettext_noop("Interval (TBO)"),
    Field.UNIT: gettext_noop("Unit of age"),
    Field.STATE: gettext_noop("Failed or suspended (F/S)"),
    Field.QUANTITY: gettext_noop("Quantity"),
    Field.SERIAL: gettext_noop("Serial number"),
    Field.POSITION: gettext_noop("Position"),
    Field.AIRCRAFT: gettext_noop("Aircraft"),
    Field.INSTALL_DATE: gettext_noop("Install date"),
    Field.REMOVAL_DATE: gettext_noop("Removal date"),
    Field.AS_OF: gettext_noop("As-of date"),
    Field.MODE: gettext_noop("Failure mode"),
    Field.NOTE: gettext_noop("Note"),
    Field.KIND: gettext_noop("Kind of record"),
    Field.SQUADRON: gettext_noop("Squadron"),
    Field.AIRCRAFT_TYPE: gettext_noop("Aircraft type"),
    Field.SURVIVOR: gettext_noop("Survivor"),
    Field.BETA: gettext_noop("Reported β"),
    Field.ALPHA: gettext_noop("Reported α"),
    Field.DELTA: gettext_noop("Reported Δ"),
    Field.SHOP_RESULT: gettext_noop("Shop result"),
    Field.USAGE_AT_INSTALL: gettext_noop("Aircraft hours at installation"),
    Field.USAGE_AT_REMOVAL: gettext_noop("Aircraft hours at removal, or now"),
    Field.AGE_AT_INSTALL: gettext_noop("TSO at installation"),
    Field.REMAINING: gettext_noop("Time remaining"),
    Field.AGE_SINCE_NEW: gettext_noop("Time since new (TSN)"),
    Field.PER_AIRCRAFT: gettext_noop("Quantity per aircraft"),
    Field.CHAPTER: gettext_noop("ATA chapter or work unit code"),
    Field.COST: gettext_noop("Cost"),
    Field.YEAR: gettext_noop("Year"),
    Field.PERIOD: gettext_noop("Month or quarter"),
    Field.PERIOD_START: gettext_noop("From"),
    Field.PERIOD_END: gettext_noop("To"),
    Field.AIRCRAFT_COUNT: gettext_noop("Number of aircraft"),
    Field.FLYING_HOURS: gettext_noop("Flying hours"),
    Field.HOURS_PER_AIRCRAFT: gettext_noop("Flying hours of each aircraft"),
    Field.AIRFRAME_HOURS: gettext_noop("Airframe hours"),
    Field.LANDINGS: gettext_noop("Landings"),
    Field.CYCLES: gettext_noop("Cycles"),
    Field.STARTS: gettext_noop("Starts"),
    Field.APU_HOURS: gettext_noop("APU hours"),
    Field.MEASURE: gettext_noop("What the row counts (hours, landings)"),
}

KIND_LABELS = {
    SheetKind.REMOVALS: gettext_noop("Early removals"),
    SheetKind.SUSPENSIONS: gettext_noop("Units removed without failing"),
    SheetKind.INSTALLED: gettext_noop("Installed units"),
    SheetKind.REPORTED: gettext_noop("Reported results"),
    SheetKind.FLYING: gettext_noop("Flying hours"),
    SheetKind.PARTS_LIST: gettext_noop("Parts list"),
    SheetKind.SKIPPED: gettext_noop("Not read"),
}

DATE_FIELDS = (Field.INSTALL_DATE, Field.REMOVAL_DATE, Field.AS_OF)
USAGE_FIELDS = (
    *(Field.FLYING_HOURS, Field.HOURS_PER_AIRCRAFT, Field.AIRFRAME_HOURS),
    *(Field.LANDINGS, Field.CYCLES, Field.STARTS, Field.APU_HOURS),
)
RECORD_KINDS = (SheetKind.REMOVALS, SheetKind.SUSPENSIONS, SheetKind.INSTALLED)

_PART = (Field.PART_NUMBER, Field.NAME, Field.INTERVAL, Field.UNIT)
_ONLY_REPORTED = (Field.BETA, Field.ALPHA, Field.DELTA)
_ONLY_PARTS_LIST = (Field.PER_AIRCRAFT, Field.CHAPTER, Field.COST)
_ONLY_FLYING = (
    *(Field.YEAR, Field.PERIOD, Field.PERIOD_START, Field.PERIOD_END, Field.AIRCRAFT_COUNT),
    *(*USAGE_FIELDS, Field.MEASURE),
)
_OF_RECORDS = tuple(name for name in Field if name not in (*_ONLY_REPORTED, *_ONLY_PARTS_LIST, *_ONLY_FLYING))
FIELDS_OF_KIND: dict[SheetKind, tuple[Field, ...]] = {
    **dict.fromkeys(RECORD_KINDS, _OF_RECORDS),
    SheetKind.REPORTED: (*_PART, *_ONLY_REPORTED),
    SheetKind.FLYING: (Field.AIRCRAFT, *_ONLY_FLYING, Field.SQUADRON, Field.AIRCRAFT_TYPE),
    SheetKind.PARTS_LIST: (*_PART, *_ONLY_PARTS_LIST, Field.AIRCRAFT_TYPE),
    SheetKind.SKIPPED: (),
}

AGE_SUM_LABELS = {
    AgeSum.COLUMN: gettext_noop("The age column as it is"),
    AgeSum.SINCE_INSTALL: gettext_noop("TSO at installation + the age column"),
    AgeSum.OFF_MINUS_ON: gettext_noop("Aircraft hours at removal − at installation (+ TSO at installation)"),
    AgeSum.DATES: gettext_noop("Removal date − install date"),
    AgeSum.INTERVAL_MINUS_REMAINING: gettext_noop("TBO − time remaining"),
}
AGE_SUM_FIELDS = {
    AgeSum.COLUMN: (Field.AGE,),
    AgeSum.SINCE_INSTALL: (Field.AGE, Field.AGE_AT_INSTALL),
    AgeSum.OFF_MINUS_ON: (Field.USAGE_AT_REMOVAL, Field.USAGE_AT_INSTALL),
    AgeSum.DATES: (Field.INSTALL_DATE,),  # and the removal date, or the date of the list
    AgeSum.INTERVAL_MINUS_REMAINING: (Field.REMAINING, Field.INTERVAL),
}
