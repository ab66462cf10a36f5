"""Where a Record keeps each attribute of the reader's Row. A new column of the log needs one line here."""

# Stored as they are read, and changed by a later file if `fleet.logs.matching` finds them different.
COPIED = {
    "age": "age",
    "interval": "interval",
    "failed": "failed",
    "quantity": "count",
    "serial": "serial",
    "position": "position",
    "install_date": "installed_on",
    "removal_date": "removed_on",
    "as_of": "observed_on",
    "mode": "failure_mode",
    "note": "note",
    "shop_result": "shop_result",
}
# Words that do not tell one removal from another. A later file may add them, or put others in their place.
WORDS = ("note", "mode", "shop_result")
# With those that are looked up in the catalogue.
RECORD_FIELDS = COPIED | {"part_number": "part_number", "name": "part", "aircraft": "aircraft"}
# How to read each back from a record.
LOOKUPS = RECORD_FIELDS | {"name": "own_name", "unit": "part__unit", "aircraft": "aircraft__number"}
