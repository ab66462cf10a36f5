import pytest
from django.test import Client

from fleet.accounts.directory import client
from fleet.accounts.models import DirectoryGroup, User
from fleet.audit.models import Event
from fleet.cli.main import main
from fleet.jobs.models import Job
from fleet.jobs.running import run_waiting_jobs
from fleet.operations.tasks import queue_directory_review
from tests.accounts.slapd import BASE, MANAGER, SECRET, running_slapd, write_certificate
from tests.operations.installs import free_port
from tests.people import PASSWORD, api_of, client_of

# Unicode's normalisation would change its ำ.
SECRET_WORD = "คำลับ of the directory"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_slapd(tmp_path_factory.mktemp("slapd")) as started:
        yield started


@pytest.fixture
def slapd(server, settings, squadron, other_squadron):
    settings.LDAP_URLS, settings.LDAP_BASE = [f"ldap://localhost:{server.port}"], BASE
    settings.LDAP_BIND_DN, settings.LDAP_BIND_PASSWORD = MANAGER, SECRET
    settings.LDAP_NAME_ATTRIBUTE, settings.LDAP_CA_FILE = "uid", str(server.certificate)
    for name, gives in {
        "Engineers601": {"role": "engineer", "squadron": squadron},
        "engineers": {"role": "engineer"},
        "squadron102": {"squadron": other_squadron},
        "readers1": {"role": "viewer", "wing": other_squadron.wing},
        "planners": {"role": "headquarters"},
    }.items():
        DirectoryGroup.objects.create(name=f"CN={name}, DC=example, DC=org", **gives)
    yield server
    server.empty()


def enrol(slapd, *groups, name="tech1", **more):
    dn = slapd.add_person(name, SECRET_WORD, "ช่าง, Test (1)", **more)
    for group in groups:
        slapd.add_group(group, dn)
    return dn


def sign_in(name="tech1", password=SECRET_WORD):
    return Client().post("/sign-in/", {"username": name, "password": password})


def review():
    Job.objects.all().delete()
    queue_directory_review()
    run_waiting_jobs()
    return Job.objects.get()


@pytest.mark.parametrize(
    ("groups", "place"),
    [
        (["engineers601"], ("engineer", "Wing 6", "601 Squadron")),
        (["engineers", "squadron102"], ("engineer", "Wing 1", "102 Squadron")),
        (["readers1", "unmapped"], ("viewer", "Wing 1", None)),
        (["readers1", "engineers601"], ("engineer", "Wing 6", "601 Squadron")),
        (["engineers601", "planners"], ("headquarters", None, None)),
    ],
)
def test_groups_give_the_role_and_the_unit(slapd, groups, place):
    enrol(slapd, *groups)
    assert sign_in("TECH1").client.get("/api/v1/me/").json()["full_name"] == "ช่าง, Test (1)"
    assert User.objects.values_list("role", "wing__name", "squadron__name").get(username="tech1") == place
    assert not User.objects.get().has_usable_password()


def test_a_posix_group_counts_too(slapd):
    enrol(slapd)
    slapd.manager.add(f"cn=planners,{BASE}", "posixGroup", {"gidNumber": "7", "memberUid": "tech1"})
    assert sign_in().status_code == 302


@pytest.mark.parametrize(
    ("groups", "reason"),
    [
        (["unmapped"], "has a role in FleetLife"),
        (["engineers"], "needs a squadron or a wing"),
        (["engineers601", "squadron102"], "more than one unit"),
    ],
)
def test_no_place_is_guessed(slapd, groups, reason):
    enrol(slapd, *groups)
    assert reason in sign_in().text
    assert not User.objects.exists()


def test_only_the_right_name_with_the_right_password_gets_in(slapd):
    enrol(slapd, "planners")
    for name, password in (("tech1", "a guess"), ("tech*", SECRET_WORD), ("tech1)(uid=*", SECRET_WORD)):
        assert "The user name or the password is wrong" in sign_in(name, password).text
    with client.opened() as directory:
        assert not directory.accepts(directory.person("tech1"), "")
        assert directory.person(" tech1") is None


def test_a_disabled_account_is_refused(slapd):
    enrol(slapd, "planners", userAccountControl="514")
    assert sign_in().status_code == 200


def test_guesses_lock_the_name_in_whatever_capitals(slapd):
    enrol(slapd, "planners")
    for name in ("tech1", "Tech1", "tEch1", "teCh1", "tecH1"):
        sign_in(name, "a guess")
    assert sign_in("TECH1").status_code == 429


def test_a_local_user_is_not_taken_over_until_the_administrator_says_so(slapd, engineer, administrator):
    enrol(slapd, "planners", name="engineer")
    assert (sign_in("Engineer").status_code, sign_in("engineer", PASSWORD).status_code) == (200, 302)

    form = {"username": "engineer", "role": "engineer", "squadron": engineer.squadron_id, "is_active": "on"}
    client_of(administrator).post(f"/users/{engineer.pk}/", form | {"from_directory": "on"})
    assert (sign_in("engineer").status_code, sign_in("engineer", PASSWORD).status_code) == (302, 200)
    assert User.objects.get(pk=engineer.pk).role == "headquarters"


def test_one_administrator_must_keep_a_password_here(slapd, administrator):
    form = {"username": "administrator", "role": "administrator", "is_active": "on", "from_directory": "on"}
    assert "only administrator" in client_of(administrator).post(f"/users/{administrator.pk}/", form).text


def test_a_directory_user_gets_no_password_here_and_can_be_stopped_here(slapd, administrator, capsys):
    enrol(slapd, "planners")
    browser, user = sign_in().client, User.objects.get(username="tech1")
    assert browser.get("/password/").status_code == 404
    assert client_of(administrator).get(f"/users/{user.pk}/password/").status_code == 404
    assert main(["password", "tech1"]) == 1
    assert "kept by the directory" in capsys.readouterr().err
    User.objects.filter(pk=user.pk).update(is_active=False)
    assert sign_in().status_code == 200


def test_leaving_the_group_ends_sessions_and_stops_tokens_without_a_sign_in(slapd):
    dn = enrol(slapd, "planners")
    browser, program = sign_in().client, api_of(User.objects.get())
    slapd.remove_group("planners")
    assert review().state == "done"
    assert (browser.get("/tokens/").status_code, program.get("/api/v1/me/").status_code) == (302, 401)

    slapd.add_group("readers1", dn)
    review()
    assert program.get("/api/v1/me/").json()["role"] == "viewer"
    assert Event.objects.filter(action="user", subject="tech1").count() == 3

    slapd.manager.delete(dn)
    review()
    assert program.get("/api/v1/me/").status_code == 401


def test_a_directory_that_is_down_says_so_locks_nobody_and_shuts_nobody_out(slapd, settings, administrator):
    enrol(slapd, "planners")
    browser, working = sign_in().client, settings.LDAP_URLS
    settings.LDAP_URLS = [f"ldap://127.0.0.1:{free_port()}"]
    for _ in range(6):
        assert "The directory did not answer" in sign_in().text
    assert review().state == "failed"
    assert browser.get("/tokens/").status_code == 200
    assert sign_in("administrator", PASSWORD).status_code == 302

    settings.LDAP_URLS += working
    assert sign_in().status_code == 302


@pytest.mark.parametrize("scheme", ["ldap", "ldaps"])
def test_no_password_is_sent_to_a_server_that_cannot_prove_its_name(slapd, settings, tmp_path, scheme):
    enrol(slapd, "planners")
    port = slapd.tls_port if scheme == "ldaps" else slapd.port
    settings.LDAP_URLS = [f"{scheme}://127.0.0.1:{port}"]  # the certificate says localhost
    assert "did not answer" in sign_in().text
    settings.LDAP_URLS = [f"{scheme}://localhost:{port}"]
    assert sign_in().status_code == 302

    write_certificate(tmp_path / "other.pem")
    settings.LDAP_CA_FILE = str(tmp_path / "other.pem")
    assert "did not answer" in sign_in().text
    settings.LDAP_UNENCRYPTED = True
    assert (sign_in().status_code == 302) == (scheme == "ldap")


def test_the_administrator_looks_a_user_up_and_maps_their_group(slapd, administrator, settings):
    enrol(slapd, "teachers")
    browser = client_of(administrator)
    assert f"cn=teachers,{BASE}" in browser.get("/users/directory/?name=tech1").text
    browser.post("/users/directory/", {"name": f"cn=teachers,{BASE}", "role": "facilitator"})
    assert "May sign in: Facilitator" in browser.get("/users/directory/?name=tech1").text
    again = browser.post("/users/directory/", {"name": f"CN=Teachers, {BASE}", "role": "viewer"})
    assert "in the list already" in again.text
    settings.LDAP_BIND_PASSWORD = "wrong"
    assert "invalidCredentials" in browser.get("/users/directory/?name=tech1").text
