from fleet.accounts.models import Wing
from fleet.jobs.running import run_waiting_jobs
from fleet.records.models import Part
from tests.pictures import picture


def simulated(name):
    return Part.objects.get(name__contains=name, origin="simulated").pk


@picture("first-visit", scene="samples", height=520)
def first_visit(page):
    page.goto("/")


@picture("ranking", scene="force", height=760)
def ranking(page):
    page.goto("/?origin=simulated")


@picture("attention", scene="force", height=680)
def attention(page):
    page.goto("/attention/?origin=simulated")


@picture("part", scene="force", height=660)
def part(page):
    page.goto(f"/parts/{simulated('propeller governor')}/")


@picture("wings", scene="force", height=420)
def wings(page):
    page.goto("/wings/?origin=simulated")


@picture("brief", scene="force")
def brief(page):
    page.goto("/brief/?origin=simulated")
    return ".sheet"


@picture("advice", scene="force", height=960)
def advice(page):
    page.goto(f"/parts/{simulated('propeller governor')}/plan/")


@picture("forecast", scene="force", height=800)
def forecast(page):
    page.goto(f"/forecast/?wing={Wing.objects.filter(name__startswith='Simulated').first().pk}")
    page.click("form[method=post].filters button")
    page.wait_for_url("**/forecast/*-*/")
    run_waiting_jobs()
    page.wait_for_selector("#forecast-answer")
