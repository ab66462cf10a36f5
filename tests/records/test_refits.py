"""Changes to the record reach the stored ranking."""

from fleet.jobs.running import run_waiting_jobs
from fleet.records.adding import add_record
from fleet.records.editing import edit_record
from fleet.records.upkeep import merge_parts
from tests.people import api_of


def test_the_ranking_follows_additions_exclusions_and_merges(engineer, squadron):
    def add(part=None, **values):
        return add_record(engineer, squadron, part, {"aircraft_type": "C-130H", "unit": "hours"} | values)

    def ranked():
        api.get("/api/v1/ranking/")
        run_waiting_jobs()
        rows = api.get("/api/v1/ranking/").json()["results"]
        return [(row["name"], row["failures"], row["suspensions"]) for row in rows]

    api = api_of(engineer)
    first, *_ = [add(part_name="PUMP", age=age, interval=1000) for age in (100, 200, 400, 800)]
    valve = add(part_name="VALVE", age=300).part
    assert ranked()[0] == ("PUMP", 4, 0)
    add(first.part, kind="reached", count=12)
    edit_record(engineer, first.pk, first.revision, {"exclusion": "test rig"})
    assert ranked()[0] == ("PUMP", 3, 12)
    merge_parts(engineer, first.part_id, valve.pk)
    assert ranked() == [("PUMP", 4, 12)]
