from fleet.studies.models import Study
from tests.people import client_of

RIVETS = "time,state\n10,S\n30,F\n45,S\n49,F\n82,F\n90,F\n96,F\n100,S\n"  # the DAE's: β 1.929, α 96.89


def send(user, url="/studies/new/", **fields):
    return client_of(user).post(url, {"name": "Rivets", "sharing": "private", "sheet": RIVETS} | fields)


def make_study(user, **fields):
    assert send(user, **fields).status_code == 302
    return Study.objects.latest("pk")


def can_read(user, study):
    status = client_of(user).get(f"/api/v1/studies/{study.pk}/").status_code
    listed = study.get_absolute_url() in client_of(user).get("/studies/").text
    assert listed == (status == 200)
    return listed
