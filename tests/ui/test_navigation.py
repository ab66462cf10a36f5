from tests.people import client_of


def menu(user, address="/lessons/"):
    return client_of(user).get(address).context["main_menu"]()


def entries(user):
    return {str(link["label"]) for group in menu(user) for link in group["links"]}


def test_a_facilitator_is_offered_the_records_only_once_given_a_wing(facilitator, squadron):
    assert entries(facilitator) == {"Parcels", "Studies", "Lessons", "Workshops", "Manual"}
    facilitator.wing = squadron.wing
    facilitator.save()
    assert entries(facilitator) >= {"Ranking", "Wings side by side", "Forecast", "Records", "Uploads"}


def test_the_longest_menu_has_six_items_and_marks_the_open_one(administrator):
    groups = menu(administrator, "/records/")
    assert len(groups) <= 6
    assert [str(group["label"]) for group in groups if group["is_current"]] == ["Data"]
