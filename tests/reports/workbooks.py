"""Opening our workbooks with other tools: openpyxl, and LibreOffice to calculate them."""

import io
import shutil
import subprocess

import openpyxl

from tests.support import require


def body(response):
    assert response.status_code == 200, response.content
    return b"".join(response.streaming_content)


def opened(content, values=True):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)


def labelled(sheet):
    """Column B by the label in column A; the first where a label repeats."""
    return {row[0]: row[1] for row in reversed(list(sheet.iter_rows(max_col=2, values_only=True)))}


def recalculated(workbooks, folder):
    """By name. Saving with openpyxl drops every stored value, so LibreOffice starts from the formulas."""
    office = shutil.which("soffice")
    require(office, "LibreOffice")
    for name, workbook in workbooks.items():
        workbook.save(folder / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    return {name: opened((folder / "out" / f"{name}.xlsx").read_bytes()) for name in workbooks}
