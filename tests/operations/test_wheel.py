"""A built wheel, unpacked away from the checkout, serving as a user's install does."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import pytest

from fleet.translations.compiling import CATALOGUE
from tests.operations.installs import environment, fleetlife, serving
from tests.support import ROOT

pytestmark = pytest.mark.processes


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="module")
def server(site, data):
    with serving(environment(data, site), "--samples") as started:
        yield started


@pytest.fixture(scope="module")
def admin(server):
    return server.sign_in(server.password)


def test_the_wheel_holds_the_product_and_nothing_else(site):
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {"analysis", "fleet"}
    assert (site / "fleet" / CATALOGUE).with_suffix(".mo").exists() == (ROOT / CATALOGUE).exists()


def test_the_first_start_gives_an_administrator_and_the_samples_on_loopback(server, admin):
    assert server.url.startswith("http://127.0.0.1:")
    assert "Other devices" not in server.output
    assert "PUMP HOUSING" in admin.get(f"{server.url}/records/?download=records.csv").text.upper()


def test_every_file_that_a_page_names_is_served(server, admin):
    addresses = re.findall(r'"(/static/[^"]+)"', admin.get(f"{server.url}/api/v1/docs/").text)
    assert len(addresses) > 8
    assert {admin.get(server.url + address).status_code for address in addresses} == {200}


def test_a_missing_page_is_one_line_in_the_log_and_no_debug_page(server, admin, data):
    assert "Page not found" in admin.get(f"{server.url}/nowhere/").text
    assert admin.get(server.url, headers={"Host": "elsewhere.invalid"}).status_code == 400
    log = (data / "fleetlife.log").read_text(encoding="utf-8")
    assert "Not Found: /nowhere/" in log
    assert "Traceback" not in log


def test_the_embedded_server_is_healthy(server):
    checks = server.visitor().get(f"{server.url}/health/").json()["checks"]
    assert checks == {"database": "ok", "broker": "unused", "workers": "ok"}


def test_forty_browsers_may_each_hold_six_connections(server):
    sessions = [server.visitor() for _ in range(40 * 6)]
    with ThreadPoolExecutor(40) as pool:
        answers = list(
            pool.map(lambda session: session.get(f"{server.url}/health/web/", timeout=25), sessions)
        )
    for session in sessions:
        session.close()
    assert {answer.status_code for answer in answers} == {200}


def test_a_request_of_over_100_mb_reaches_its_view(server, admin):
    form = {"name": "Wing 46", "csrfmiddlewaretoken": admin.cookies["csrftoken"]}
    answer = admin.post(f"{server.url}/units/wings/new/", form, files={"file": bytes(101 * 2**20)})
    assert "Wing 46 is saved" in answer.text


def test_a_busy_port_or_data_folder_is_explained(server, site, data, tmp_path):
    for folder, port, reason in (
        (tmp_path, server.url.rpartition(":")[2], "Port"),
        (data, 0, "The data folder"),
    ):
        refused = fleetlife(environment(folder, site), "serve", "--port", port)
        assert refused.returncode == 1
        assert re.match(f"fleetlife: {reason} .* is in use.* {server.url}", refused.stderr)


def test_the_manual_is_in_the_wheel(server, admin):
    assert admin.get(f"{server.url}/help/glossary").status_code == 200


def test_rank_and_fit_make_no_data_folder(site, tmp_path):
    env, samples = environment(tmp_path / "data", site), site / "fleet" / "samples"
    assert fleetlife(env, "rank", samples / "logs" / "c130h_601sqn.csv").returncode == 0
    assert fleetlife(env, "fit", samples / "examples" / "rivets.csv").returncode == 0
    assert not (tmp_path / "data").exists()
