import pytest

from fleet.accounts.models import Role, Squadron, User, Wing
from fleet.accounts.signals import squadron_moved
from fleet.records.models import Record, Source
from tests.factories import add_records, make_part
from tests.people import PASSWORD, api_of, client_of, make_user

NEW_USER = {"username": "second-engineer", "role": "engineer", "password1": PASSWORD, "password2": PASSWORD}


@pytest.fixture
def admin(administrator):
    return client_of(administrator)


def test_an_administrator_sets_up_a_wing_a_squadron_and_its_engineer(admin):
    assert "Add a wing, then its squadrons" in admin.get("/units/").text
    admin.post("/units/wings/new/", {"name": "Wing 4"})
    admin.post("/units/squadrons/new/", {"name": "403 Squadron", "wing": Wing.objects.get().pk})
    admin.post("/users/new/", NEW_USER | {"squadron": Squadron.objects.get().pk})
    user = User.objects.get(username="second-engineer")
    assert (user.wing.name, user.can_upload, user.is_active) == ("Wing 4", True, True)
    assert user.check_password(PASSWORD)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({}, "squadron"),
        ({"role": "viewer"}, "wing"),
        ({"role": "headquarters", "username": "Administrator"}, "username"),
        ({"role": "headquarters", "password2": "different"}, "password2"),
        ({"role": "headquarters", "squadron": 10**30}, "squadron"),
    ],
)
def test_a_wrong_user_is_refused_at_its_field(admin, change, field):
    assert list(admin.post("/users/new/", NEW_USER | change).context["form"].errors) == [field]


def test_a_unit_cannot_take_anothers_name_in_other_capitals_or_spacing(admin, squadron):
    assert "already taken" in admin.post("/units/wings/new/", {"name": "WING  6"}).text


def test_only_an_administrator_reaches_these_pages(headquarters, engineer):
    browser, unit = client_of(headquarters), f"/units/squadrons/{engineer.squadron_id}/"
    user_pages = [f"/users/{engineer.pk}/{action}" for action in ("", "password/", "unlock/", "delete/")]
    for address in (
        "/users/",
        "/users/new/",
        *user_pages,
        "/units/",
        "/units/wings/new/",
        unit,
        f"{unit}delete/",
    ):
        assert (browser.get(address).status_code, browser.post(address).status_code) == (404, 404)


def test_the_last_administrator_cannot_be_demoted_stopped_or_deleted(admin, administrator):
    page, same = f"/users/{administrator.pk}/", {"username": "administrator", "role": "administrator"}
    demotion = same | {"role": "headquarters", "is_active": "on"}
    for address, form in ((page, demotion), (page, same), (f"{page}delete/", {})):
        assert "only administrator" in admin.post(address, form, follow=True).text
    assert User.objects.get(is_active=True).is_administrator

    make_user("deputy", Role.ADMINISTRATOR)
    assert admin.post(page, demotion).url == "/"


def test_a_stopped_user_loses_the_browser_and_the_api_at_once(admin, headquarters):
    browser, program = client_of(headquarters), api_of(headquarters)
    admin.post(f"/users/{headquarters.pk}/", {"username": "headquarters", "role": "headquarters"})
    assert (browser.get("/tokens/").status_code, program.get("/api/v1/me/").status_code) == (302, 401)


def test_a_user_is_deleted_only_if_they_stored_nothing(admin, engineer, viewer):
    Source.objects.create(squadron=engineer.squadron, name="log.csv", added_by=engineer)
    for user in (engineer, viewer):
        api_of(user)
        admin.post(f"/users/{user.pk}/delete/")
    assert set(User.objects.values_list("username", flat=True)) == {"administrator", "engineer"}
    assert engineer.tokens.exists()


def test_a_unit_is_deleted_only_if_nothing_belongs_to_it(admin, squadron, sister_squadron):
    add_records(make_part(), squadron, [100])
    for address in (f"/units/squadrons/{squadron.pk}/delete/", f"/units/wings/{squadron.wing_id}/delete/"):
        assert "cannot be deleted" in admin.post(address, follow=True).text
    admin.post(f"/units/squadrons/{sister_squadron.pk}/delete/")
    assert list(Squadron.objects.all()) == [squadron]


def test_a_moved_squadron_takes_its_users_and_records_and_says_so(admin, engineer, viewer, outsider):
    moves, address = [], f"/units/squadrons/{engineer.squadron_id}/"
    add_records(make_part(), engineer.squadron, [100])

    def note(squadron, **_):
        moves.append(squadron.wing.name)

    squadron_moved.connect(note)
    admin.post(address, {"name": "Renamed", "wing": engineer.wing_id})
    admin.post(address, {"name": "Renamed", "wing": outsider.wing_id})
    squadron_moved.disconnect(note)

    engineer.refresh_from_db()
    assert moves == ["Wing 1"]
    assert [Record.objects.visible_to(user).count() for user in (engineer, outsider, viewer)] == [1, 1, 0]


def test_markup_and_formulas_in_a_name_stay_text(admin, engineer):
    User.objects.filter(pk=engineer.pk).update(full_name="=<b>x</b>")
    assert "=&lt;b&gt;x&lt;/b&gt;" in admin.get("/users/?search=<B>").text
    assert b"'=<b>x</b>" in admin.get("/users/?download=users.csv").getvalue()
