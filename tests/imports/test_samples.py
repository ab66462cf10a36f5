from fleet.imports.samples import load_samples
from fleet.records.models import Origin, Part, Record, ReportedResult


def test_the_samples_are_two_logs_and_48_reported_results_however_often_they_load(administrator):
    load_samples(administrator)
    load_samples(administrator)

    assert Record.objects.filter(squadron__name="601 Squadron", aircraft_type__name="C-130H").count() == 31
    assert Record.objects.filter(squadron__wing__name="Wing 1", aircraft_type__name="F-16").count() == 50
    assert ReportedResult.objects.count() == 48
    assert ReportedResult.objects.filter(beta__lt=1).count() == 32
    assert set(Part.objects.values_list("origin", flat=True)) == {Origin.SAMPLE}
