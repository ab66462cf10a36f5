from tests.people import client_of


def menu(user):
    return [str(link["label"]) for link in client_of(user).get("/lessons/").context["main_menu"]()]


def test_a_facilitator_is_offered_the_records_only_once_given_a_wing(facilitator, squadron):
    assert menu(facilitator) == ["Studies", "Lessons", "Workshops"]
    facilitator.wing = squadron.wing
    facilitator.save()
    assert menu(facilitator)[:5] == ["Ranking", "Wings", "Forecast", "Records", "Uploads"]
