from fleet.accounts.models import Squadron
from fleet.records.models import Aircraft
from tests.pictures import picture


def _squadron():
    return f"?squadron={Squadron.objects.get(name='Simulated squadron 911').pk}"


@picture("monthly-hours", scene="force", height=560)
def hours(page):
    page.goto(f"/aircraft/hours/{_squadron()}")


@picture("monthly-due", scene="force", height=620)
def due(page):
    page.goto(f"/aircraft/due/{_squadron()}")


@picture("monthly-aircraft", scene="force", height=560)
def aircraft(page):
    page.goto(f"/aircraft/{Aircraft.objects.get(number='SIM911-02').pk}/")


@picture("monthly-alerts", scene="force", height=860)
def alerts(page):
    page.goto("/monitoring/?origin=simulated")


@picture("monthly-rates", scene="force", height=900)
def rates(page):
    page.goto("/monitoring/rates/?origin=simulated&step=quarter")
