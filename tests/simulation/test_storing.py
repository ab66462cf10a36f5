import csv
from datetime import date

import pytest

from analysis.messages import InputError
from fleet.accounts.models import Wing
from fleet.aircraft.models import Stock
from fleet.cli.main import main
from fleet.flying.models import STATEMENTS, FlyingHours
from fleet.imports import clearing
from fleet.jobs.models import Job
from fleet.jobs.running import run_waiting_jobs
from fleet.records.installed import settle_installed
from fleet.records.models import AircraftType, Origin, Part, Record, Source
from fleet.simulation.sizing import Wishes, sized_force
from fleet.simulation.storing import store_force
from tests.factories import add_records, make_part
from tests.people import client_of


def simulate_fleet(*sizes, replace=False, **wishes):
    return store_force(sized_force(Wishes(*sizes, **wishes), date.today()), replace=replace)


def test_a_fleet_has_the_size_asked_for_and_is_marked_throughout(db):
    fleet = simulate_fleet(wings=3, parts=5, records=400)

    assert (Wing.objects.count(), Part.objects.count(), Record.objects.count()) == (3, 5, 400)
    names = Record.objects.values_list(
        "part__name", "squadron__name", "squadron__wing__name", "aircraft_type__name"
    )
    assert {name.split()[0] for row in names for name in row} == {"Simulated"}
    assert set(Record.objects.values_list("part__origin", "source__origin")) == {(Origin.SIMULATED,) * 2}
    assert set(Record.objects.values_list("kind", "failed")) == {
        ("removal", True),
        ("reached", False),
        ("installed", False),
    }
    assert not Record.objects.filter(removed_on=None, observed_on=None).exists()
    assert not any(settle_installed(each.pk, [part.id for part in fleet.parts]) for each in fleet.squadrons)


def test_the_seed_settles_the_ages_and_a_second_fleet_must_replace_the_first(db):
    def ages(seed):
        simulate_fleet(2, 2, 50, seed, replace=True)
        return list(Record.objects.order_by("pk").values_list("age", flat=True))

    assert ages(1) == ages(1) != ages(2)
    with pytest.raises(InputError, match="simulated data already"):
        simulate_fleet(2, 2, 50)


@pytest.mark.parametrize("most_at_once", [0, 1000])
def test_removing_simulated_data_leaves_only_what_is_real(administrator, squadron, monkeypatch, most_at_once):
    monkeypatch.setattr(clearing, "_MOST_RECORDS_AT_ONCE", most_at_once)
    add_records(make_part(), squadron, failures=[10])
    simulate_fleet(2, 2, 50)
    run_waiting_jobs()

    client_of(administrator).post("/uploads/remove-simulated/")
    run_waiting_jobs()
    assert [model.objects.count() for model in (Record, Part, Wing, AircraftType, Source)] == [1, 1, 1, 1, 0]
    assert not any(model.objects.exists() for model in (*STATEMENTS, Stock))


@pytest.mark.django_db(transaction=True)
def test_the_command_writes_the_truth_and_runs_the_fits(tmp_path, capsys):
    truth = tmp_path / "truth.csv"

    assert main(["simulate", "--parts", "3", "--records", "5"]) == 1
    assert "records must be from 30" in capsys.readouterr().err
    assert main(["simulate", "--wings", "2", "--parts", "3", "--records", "90", "--truth", str(truth)]) == 0
    rows = list(csv.DictReader(truth.read_text(encoding="utf-8").splitlines()))
    assert {row["name"] for row in rows} == set(Part.objects.values_list("name", flat=True))
    assert set(Job.objects.values_list("kind", "state")) == {("refit", "done")}
    assert FlyingHours.objects.exists()
    assert main(["simulate", "--parts", "1", "--replace", "--no-flying-hours", "--no-refit"]) == 0
    assert (Record.objects.count(), FlyingHours.objects.count()) == (200, 0)


def test_one_click_loads_the_demonstration_once(administrator):
    browser = client_of(administrator)

    browser.post("/demonstration/")
    records = Record.objects.count()
    again = browser.post("/demonstration/", follow=False)

    assert (again.status_code, Record.objects.count()) == (302, records)
    assert set(Part.objects.values_list("origin", flat=True)) == {Origin.SIMULATED}
    assert Stock.objects.exists()


def test_simulated_units_stay_out_of_the_calendar_and_the_parcels(administrator, squadron):
    simulate_fleet(2, 2, 50)
    client = client_of(administrator)
    assert [unit.name for unit in client.get("/workshops/").context["units"]] == [squadron.wing.name]
    assert list(client.get("/parcels/").context["squadrons"]) == [squadron]
    assert "Simulated squadron" not in client.get("/parcels/sites/").text
