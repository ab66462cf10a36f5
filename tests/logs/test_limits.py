import io
import multiprocessing
import subprocess
import sys
import zipfile

import psutil
import pytest
import xlsxwriter

from analysis.messages import InputError
from fleet.logs import limits, read_log
from tests.logs.writing import HEADER, PUMP_AGES, PUMPS, ages, as_csv, as_xlsx, read
from tests.support import ROOT


def with_stray_cell(place):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("TCI")
        for number, row in enumerate([HEADER, *PUMPS]):
            sheet.write_row(number, 0, row)
        sheet.write(place, "x")
    return content.getvalue()


def test_the_stated_limits_allow_100_mb_and_a_million_rows():
    assert limits.MAX_FILE_BYTES >= 100 * 1024 * 1024
    assert limits.MAX_ROWS > 1_048_576


@pytest.mark.parametrize("place", ["XFD1048576", "BZ1000000"])
def test_a_far_off_cell_is_refused_with_its_remedy_and_leaves_no_process(place):
    before = set(psutil.Process().children())
    with pytest.raises(InputError, match=f"“TCI” .* {place}"):
        read_log(with_stray_cell(place))
    assert set(psutil.Process().children()) <= before


@pytest.mark.parametrize("place", ["A100000", "XFD2"])
def test_a_stray_cell_that_costs_little_does_no_harm(place):
    assert ages(read(with_stray_cell(place))) == PUMP_AGES


def test_a_workbook_that_unpacks_hugely_is_refused_unopened(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", limits.MEGABYTE)
    content = io.BytesIO(as_xlsx([HEADER]))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * 8 * limits.MEGABYTE)
    with pytest.raises(InputError, match="unpacks to 8 MB"):
        read_log(content.getvalue())


def test_a_workbook_is_stopped_at_its_time_cap(monkeypatch):
    content = as_xlsx([HEADER, *PUMPS])
    monkeypatch.setattr(limits, "MAX_SECONDS", 0)
    with pytest.raises(InputError, match="within its limit of 0 seconds"):
        read_log(content)


@pytest.mark.parametrize("writer", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    ("limit", "code"),
    [("MAX_FILE_BYTES", "file-too-large"), ("MAX_ROWS", "too-many-rows"), ("MAX_CELLS", "too-many-cells")],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, writer, limit, code):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError) as refusal:
        read_log(writer([HEADER, *PUMPS]))
    assert refusal.value.message.code == code


def test_a_workbook_can_be_read_inside_a_daemonic_process(monkeypatch):
    # What multiprocessing consults before it lets a process have children, as in a Celery worker.
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    assert ages(read(as_xlsx([HEADER, *PUMPS]))) == PUMP_AGES


def test_the_reader_does_not_import_django():
    script = "import sys, fleet.cli.reading, fleet.counting.combining; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
