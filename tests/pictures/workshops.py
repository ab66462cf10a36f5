from django.test import override_settings

from fleet.accounts.models import User
from tests.pictures import picture
from tests.workshops.room import Attendee, box_at, schedule


@picture("workshop-plan", scene="samples")
def plan(page):
    page.goto("/workshops/new/")


@picture("workshop-board", scene="samples", height=480)
def board(page):
    workshop = schedule(User.objects.get(username="admin"))
    with override_settings(ALLOWED_HOSTS=["*"], PUBLIC_URL="http://192.0.2.10:8000"):
        for steps, letter in enumerate("ABCDEF", start=2):
            trainee = Attendee(workshop, f"Trainee {letter}")
            sheet = trainee.open("rivets")
            if letter in "BE":
                trainee.send(sheet, {box_at(sheet, "order", 49): "2"})
            trainee.solve(sheet, steps)
        page.goto(f"/workshops/{workshop.pk}/board/")


@picture("workshop-lesson", scene="samples")
def lesson(page):
    page.goto("/lessons/shape/")
