"""How packages above this one hear of changes that concern their own rows."""

from django.dispatch import Signal

# Sent inside the merge's transaction, after the records have moved, with `kept` and `absorbed`: two Parts.
parts_merged = Signal()
# Likewise, with `wing_id` too, where one wing alone has merged them: only that wing's rows may move.
parts_merged_in_wing = Signal()
