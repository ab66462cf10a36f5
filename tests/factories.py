"""Records made directly, for tests that are not about uploading them."""

from fleet.jobs.running import run_waiting_jobs
from fleet.records.ledger import changing_records
from fleet.records.models import AircraftType, Part, Record, RecordKind


def make_part(name="PUMP", number="100-1", interval=1000, unit="hours", **fields):
    part = Part.objects.create(name=name, interval=interval, unit=unit, **fields)
    if number:
        part.numbers.create(number=number)
    return part


def add_records(part, squadron, failures=(), reached=0, installed=(), aircraft_type="C-130H", **fields):
    """Add failures and installed units by age, and `reached` units at the TBO; then run the refit."""
    number = part.numbers.first()
    shared = {
        "part": part,
        "squadron": squadron,
        "aircraft_type": AircraftType.objects.get_or_create(name=aircraft_type)[0],
        "part_number": number.number if number else "",
        "interval": part.interval,
    } | fields
    survivor = shared | {"failed": False}
    records = [Record(age=age, failed=True, **shared) for age in failures]
    records += [Record(age=age, kind=RecordKind.INSTALLED, **survivor) for age in installed]
    if reached:
        records.append(Record(age=part.interval, count=reached, kind=RecordKind.REACHED, **survivor))
    with changing_records(None) as entry:
        Record.objects.bulk_create(records)
        entry.touch([part.pk])
    run_waiting_jobs()
    return records
