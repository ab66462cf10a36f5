"""docs/api.md says what the API does."""

import os
import re
import shutil
import subprocess
import zipfile

from fleet.accounts.tokens import issue_token
from fleet.rest.api import openapi_schema
from tests.support import ROOT, require

MANUAL = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")


def test_the_curl_examples_run_from_upload_to_ranking(live_server, live_jobs, engineer, tmp_path):
    require(all(map(shutil.which, ("bash", "curl", "python3"))), "bash, curl and python3")
    script = "".join(re.findall(r"```bash\n(.*?)```", MANUAL, re.DOTALL))
    shutil.copytree(ROOT / "fleet" / "samples" / "logs", tmp_path / "fleet" / "samples" / "logs")
    token = issue_token(engineer, "manual", days=1, read_only=False)[1]
    run = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        cwd=tmp_path,
        env=os.environ
        | {"FLEETLIFE": live_server.url, "TOKEN": token, "no_proxy": "localhost", "LC_ALL": "C"},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    printed = run.stdout.splitlines()
    assert printed == re.findall(r"^(?:echo|printf) .*\n# (.*)", script, re.MULTILINE)
    # The DAE's workshop gives the pump housing β = 1.214831.
    assert printed[1].endswith("beta 1.2148")
    assert "xl/workbook.xml" in zipfile.ZipFile(tmp_path / "ranking.xlsx").namelist()


def test_the_table_of_routes_is_the_schemas():
    table = MANUAL.split("## Routes")[1].split("\n## ")[0]
    listed = {
        (method.lower(), f"/api/v1/{route}")
        for methods, route in re.findall(r"`([A-Z ]+) (\S+)`", table)
        for method in methods.split()
    }
    paths = openapi_schema()["paths"]
    assert listed == {(method, re.sub(r"\{\w+\}", "ID", path)) for path in paths for method in paths[path]}
