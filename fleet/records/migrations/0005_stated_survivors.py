"""Keep what a person or an export said of a suspension. The rest is left to the rule, when it is read."""

from collections import defaultdict

from django.db import migrations

from fleet.counting.survivors import is_survivor
from fleet.records.bulk import chunks


def keep_what_was_stated(apps, schema_editor):
    Record, Change = apps.get_model("records", "Record"), apps.get_model("records", "Change")
    changes = Change.objects.exclude(record=None).order_by("-pk")
    first_interval = dict(changes.filter(field="interval").values_list("record", "old"))
    by_hand = set(changes.filter(field__in=["failed", "kind"], source=None).values_list("record", flat=True))
    removed = Record.objects.filter(failed=False).exclude(kind="installed")
    stated = defaultdict(list)
    columns = ("pk", "source", "is_survivor", "age", "interval", "removed_on", "note")
    for pk, source_id, stored, age, interval, removed_on, note in removed.values_list(*columns).iterator():
        by_rule = is_survivor(False, False, age, first_interval.get(pk, interval), removed_on, note, None)
        if source_id is None or pk in by_hand or stored != by_rule:
            stated[stored].append(pk)
    for value, record_ids in stated.items():
        for ids in chunks(record_ids):
            Record.objects.filter(pk__in=ids).update(stated_survivor=value)


class Migration(migrations.Migration):
    dependencies = [("records", "0004_fill_wing_catalogue")]
    operations = [migrations.RunPython(keep_what_was_stated, migrations.RunPython.noop)]
