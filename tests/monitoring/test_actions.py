from datetime import timedelta

import pytest
from django.utils import timezone

from fleet.ranking.models import Finding
from fleet.records.models import Part
from tests.aircraft.made_up import hours_file, month, month_end, parts_file, worsening_log
from tests.imports.uploading import store_quickly, text_of
from tests.people import api_of, client_of


@pytest.fixture
def finding(engineer):
    """Raised from the alert of three years ago, since when the pump has been back at its usual rate."""
    for content in (worsening_log(96, 1, rise_ends=37), hours_file(96, 1), parts_file()):
        store_quickly(engineer, content)
    url = f"/api/v1/monitoring/alerts/{Part.objects.get(name='PUMP').pk}/finding/?month={month(37):%Y-%m}"
    made = api_of(engineer).post(url, {"owner": "Hydraulics shop", "due_on": str(month(20))})
    return Finding.objects.get(pk=made.json()["id"])


def effect(user, finding, acted_on):
    assert (
        api_of(user).patch(f"/api/v1/findings/{finding.pk}/", {"acted_on": str(acted_on)}).status_code == 200
    )
    return api_of(user).get(f"/api/v1/monitoring/effects/{finding.pk}/").json()


def test_the_before_leaves_out_the_months_that_raised_the_alert(finding, engineer):
    found = effect(engineer, finding, month(36) + timedelta(days=9))

    assert (finding.alert["since"], finding.alert["until"]) == (str(month(48)), str(month_end(37)))
    spans = {name: (found[name]["months"], found[name]["removals"]) for name in ("before", "alert", "after")}
    assert spans == {"before": (48, 24), "alert": (12, 36), "after": (35, 18)}
    assert found["outcome"] == "worked"
    assert "The action worked" in text_of(client_of(engineer).get(f"/monitoring/actions/{finding.pk}/"))
    assert "It worked" in text_of(client_of(engineer).get("/monitoring/actions/"))


def test_a_recent_action_says_how_many_more_hours_are_needed(finding, engineer):
    found = effect(engineer, finding, month(2))

    assert (found["outcome"], found["more_exposure"] > 0) == ("too-early", True)
    assert "unit hours more will show it" in text_of(
        client_of(engineer).get(f"/monitoring/actions/{finding.pk}/")
    )


def test_an_open_finding_past_its_date_is_overdue_and_an_action_cannot_lie_ahead(finding, engineer, outsider):
    tomorrow = str(timezone.localdate() + timedelta(days=1))

    assert "Overdue" in text_of(client_of(engineer).get("/monitoring/actions/"))
    assert "Hydraulics" not in text_of(client_of(outsider).get("/monitoring/actions/"))
    assert (
        api_of(engineer).patch(f"/api/v1/findings/{finding.pk}/", {"acted_on": tomorrow}).status_code == 400
    )
    assert api_of(engineer).get(f"/api/v1/monitoring/effects/{finding.pk}/").status_code == 400
