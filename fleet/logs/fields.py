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


class SheetKind(StrEnum):
    REMOVALS = "removals"  # failures, unless a row's state says otherwise
    SUSPENSIONS = "suspensions"  # units removed without failing, as at their interval
    INSTALLED = "installed"
    REPORTED = "reported"
    SKIPPED = "skipped"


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
}

KIND_LABELS = {
    SheetKind.REMOVALS: gettext_noop("Early removals"),
    SheetKind.SUSPENSIONS: gettext_noop("Units removed without failing"),
    SheetKind.INSTALLED: gettext_noop("Installed units"),
    SheetKind.REPORTED: gettext_noop("Reported results"),
    SheetKind.SKIPPED: gettext_noop("Not read"),
}

DATE_FIELDS = (Field.INSTALL_DATE, Field.REMOVAL_DATE, Field.AS_OF)
