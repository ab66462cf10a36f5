import pytest

from fleet.jobs.kinds import KINDS, Kind
from tests.imports.uploading import act, ages, log, preview, removals, store

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("begin", "action", "kind", "ages_after"),
    [(preview, "accept", "store-upload", [100, 200]), (store, "undo", "undo-upload", [])],
)
def test_an_upload_whose_job_failed_says_so_and_can_be_asked_again(
    engineer, monkeypatch, begin, action, kind, ages_after
):
    upload = begin(engineer, log(removals(1, 2)))
    with monkeypatch.context() as patch:
        patch.setitem(KINDS, kind, Kind("Broken", lambda progress, **arguments: 1 / 0))
        page = act(engineer, upload, action)
    assert "stopped before it changed any record" in page
    assert "Try again" in page
    assert "the work goes on" not in page

    act(engineer, upload, action)
    assert ages() == ages_after
