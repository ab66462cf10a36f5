"""Studies of the made-up cases, and the pump housing's real notes."""

from fleet.accounts.models import User
from fleet.logs.datasheet import read_data_sheet
from fleet.records.models import Part
from fleet.studies.columns import life_columns
from fleet.studies.models import Study
from fleet.studies.services import save_study
from tests.pictures import picture
from tests.support import DATA


def study_of(case, name):
    draft = Study(owner=User.objects.get(username="admin"), name=name, unit="hours", origin="simulated")
    return save_study(draft, life_columns(read_data_sheet(DATA / "cases" / f"{case}.csv").data))


@picture("study-new", scene="samples", height=640)
def new(page):
    page.goto("/studies/new/")
    page.fill("[name=name]", "Bush")
    page.fill("[name=sheet]", "Brass\tSteel\n105\t3100\n422\t4200\n446\t4900\n660\t5400")


@picture("study-weak-batch", scene="samples", height=1120)
def weak_batch(page):
    page.goto(study_of("early_batch_wearout", "Early batch").get_absolute_url())


@picture("study-designs", scene="samples", height=860)
def designs(page):
    first, second = study_of("design_a", "Design A"), study_of("design_b", "Design B")
    page.goto(f"/studies/compare/?first={first.pk}&second={second.pk}")


@picture("study-modes", height=720)
def modes(page):
    part = Part.objects.filter(origin="real", records__note__icontains="leak").order_by("-interval").first()
    page.goto(f"/parts/{part.pk}/modes/")
