"""Give each wing an entry for the parts that it has, and publish what headquarters has set by hand.

No record changes its part. A part's name is kept for every wing that has it, as no other is stored.
"""

from collections import Counter, defaultdict

from django.db import migrations
from django.db.models import Count

from fleet.logs.values.identifiers import number_key

FOR_THE_FORCE = ("headquarters", "administrator")


def fill(apps, schema_editor):
    Part, Change, WingPart = (apps.get_model("records", name) for name in ("Part", "Change", "WingPart"))
    numbers, intervals = defaultdict(dict), defaultdict(Counter)
    for model in ("Record", "ReportedResult"):
        rows = apps.get_model("records", model).objects.exclude(part__origin="simulated")
        found = rows.values_list("part", "squadron__wing", "part_number", "interval").annotate(Count("pk"))
        for part_id, wing_id, number, interval, count in found.order_by(
            "part", "squadron__wing", "part_number"
        ):
            numbers[part_id, wing_id].setdefault(number_key(number), number)
            intervals[part_id, wing_id][interval] += count
    parts = Part.objects.in_bulk()
    # A statement that none has reached the TBO was made about the part's, and lapses with another.
    stated = set(apps.get_model("records", "NoneReached").objects.values_list("part", "squadron__wing"))
    entries = {}
    for place, logged in intervals.items():
        part = parts[place[0]]
        own = next((each for each, _count in logged.most_common() if each), None)
        entries[place] = WingPart(
            part=part,
            wing_id=place[1],
            name=part.name,
            names=[part.name],
            interval=part.interval if part.interval in logged or place in stated else own,
            numbers=sorted(filter(None, numbers[place].values())),
        )
    of_parts = Change.objects.filter(squadron=None).select_related("user", "source__squadron").order_by("pk")
    for change in list(of_parts):
        part = parts[parts[change.part_id].merged_into_id or change.part_id]
        if change.source:
            change.wing_id = change.source.squadron.wing_id
        elif change.user and change.user.role not in FOR_THE_FORCE:
            change.wing_id = change.user.wing_id
        change.save(update_fields=["wing"])
        if not change.source:
            _follow(change, part, entries, WingPart)
    _add_former_names(parts, of_parts, entries)
    WingPart.objects.bulk_create(entries.values(), 500)


def _follow(change, part, entries, WingPart):
    regroups = change.action in ("merged", "split")
    if not change.wing_id:
        flag = "interval_published" if change.field == "interval" else "name_published"
        type(part).objects.filter(pk=part.pk).update(**{flag: True})
        if regroups:
            part.numbers.update(reach="published")
        return
    new = WingPart(
        part=part, wing_id=change.wing_id, name=part.name, names=[part.name], interval=part.interval
    )
    own = entries.setdefault((part.pk, change.wing_id), new)
    own.by_hand = True
    if change.field == "interval":
        own.interval, own.interval_stated = part.interval, True
    # The history has a part as "NAME (NUMBER, NUMBER)".
    named = (
        [each for each in part.numbers.all() if each.number in _numbers_in(change.new)] if regroups else []
    )
    known = set(map(number_key, own.numbers))
    own.numbers = sorted(
        [*own.numbers, *(each.number for each in named if number_key(each.number) not in known)]
    )
    brought = [
        each.pk for each in named if change.action == "merged" and each.number in _numbers_in(change.old)
    ]
    if len(brought) < part.numbers.count():
        part.numbers.filter(pk__in=brought, reach="logged").update(reach="wing")


def _numbers_in(label):
    return str(label).rpartition(" (")[2].removesuffix(")").split(", ")


def _add_former_names(parts, changes, entries):
    former = defaultdict(list)
    for part_id, old in changes.filter(action="edited", field="name").values_list("part", "old"):
        former[parts[part_id].merged_into_id or part_id].append(str(old))
    absorbed = defaultdict(list)
    for part in parts.values():
        absorbed[part.merged_into_id].append(part.name)
    for (part_id, _wing_id), own in entries.items():
        own.names = list(dict.fromkeys([*former[part_id], own.name, *absorbed[part_id]]))


class Migration(migrations.Migration):
    dependencies = [("records", "0003_wing_catalogue_and_replacements")]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
