from fleet.imports.samples import load_samples
from fleet.jobs.running import run_waiting_jobs
from fleet.records.models import Origin, Part, Record, ReportedResult, Source
from fleet.samples import LOGS
from tests.imports.uploading import account, export, store
from tests.people import client_of


def test_the_samples_are_two_logs_and_48_reported_results_however_often_they_load(administrator):
    load_samples(administrator)
    load_samples(administrator)

    assert Record.objects.filter(squadron__name="601 Squadron", aircraft_type__name="C-130H").count() == 31
    assert Record.objects.filter(squadron__wing__name="Wing 1", aircraft_type__name="F-16A").count() == 50
    assert ReportedResult.objects.count() == 48
    assert ReportedResult.objects.filter(beta__lt=1).count() == 32
    assert set(Part.objects.values_list("origin", flat=True)) == {Origin.SAMPLE}


def test_a_real_upload_of_a_sample_log_is_apart_from_it_and_outlives_it(administrator, engineer):
    load_samples(administrator)

    assert account(store(engineer, (LOGS / "c130h_601sqn.csv").read_bytes())) == (31, 0, 0, 0)
    assert client_of(engineer).post("/uploads/remove-samples/").status_code == 404
    client_of(administrator).post("/uploads/remove-samples/")
    run_waiting_jobs()
    assert (Record.objects.count(), ReportedResult.objects.count(), Source.objects.count()) == (31, 0, 1)
    assert Part.objects.get().origin == Origin.REAL


def test_an_export_of_the_samples_does_not_come_back_as_real_records(administrator):
    load_samples(administrator)

    assert account(store(administrator, export())) == (0, 0, 81, 0)
