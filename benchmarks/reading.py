"""Time and memory of `fleetlife rank` on simulated logs, against calamine reading the same workbook.

    python -m benchmarks.reading [--rows 100000] [--repeats 5]

It needs Linux or macOS. Each run is a fresh process that first imports what it needs, which is start-up
and is left out. Time is CPU seconds, the reader's child process included. Memory is the peak of the
process and its child together, above that at the end of start-up.
"""

import argparse
import csv
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import psutil
import xlsxwriter

PARTS = 200
MOST_TIMES_CALAMINE = 5
MOST_GROWTH = 12
HEADER = (
    *("ID", "Part_Number", "Description", "Serial_Number", "Position", "RTAF Number", "Install Date"),
    *("Interval", "Quantity", "UNIT COUNT", "TSO", "Note"),
)
RANK = ("import fleet.cli.rank; from fleet.cli.main import main", "assert not main(['rank', '--json', path])")
CALAMINE = (
    "from python_calamine import CalamineWorkbook",
    "CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()",
)
MEASURE = """
import psutil, resource, sys
{}
def used():
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
path, report = sys.argv[1:]
memory, before = psutil.Process().memory_info().rss, used()
{}
open(report, "w").write(f"{{used() - before}} {{memory}}")
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def simulated_rows(count: int) -> Iterator[list[object]]:
    """Early removals in the squadron template. Serials and notes seldom repeat, as in real logs."""
    generator = random.Random(1)
    for number in range(1, count + 1):
        part = generator.randrange(PARTS)
        age = round(5000 * generator.random() ** (0.5 + part % 4 / 2), 1)
        yield [
            number,
            f"{700000 + part}-{generator.randint(1, 3)}",
            f"PUMP TYPE {part} ASSY. #{generator.randint(1, 4)}",
            f"SE{generator.randrange(count)}",
            "",
            f"{generator.randint(1, 12)}/{generator.randint(23, 35)}",
            date(2010, 1, 1) + timedelta(days=generator.randrange(3650)),
            "5000 FH",
            1,
            "EA",
            min(max(age, 0.1), 4999.9),
            f"LEAK AT PDM, JOB {generator.randrange(count)}" if number % 2 else "",
        ]


def write_log(path: Path, count: int) -> Path:
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerow(HEADER)
            csv.writer(file).writerows(simulated_rows(count))
        return path
    with xlsxwriter.Workbook(path, {"default_date_format": "d-mmm-yy"}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for number, row in enumerate(simulated_rows(count), 1):
            sheet.write_row(number, 0, row)
    return path


def run_once(code: tuple[str, str], path: Path) -> Cost:
    report = path.with_name(f"{path.name}.cost")
    command = [sys.executable, "-c", MEASURE.format(*code), str(path), str(report)]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    peak = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))
        time.sleep(0.03)
    if process.returncode:
        raise SystemExit(f"{code[1]} failed on {path.name}")
    seconds, start_up_memory = map(float, report.read_text().split())
    return Cost(seconds, (peak - start_up_memory) / 2**20)


def measure(works: list[tuple[str, tuple[str, str], Path]], repeats: int) -> list[Cost]:
    """In turns, so that a machine whose speed drifts treats them alike."""
    rounds = [[run_once(code, path) for _label, code, path in works] for _ in range(repeats)]
    found = []
    for (label, _code, path), costs in zip(works, zip(*rounds, strict=True), strict=True):
        cost = Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))
        print(f"{label:<10}{path.name:>14}{cost.seconds:>9.2f} s{cost.megabytes:>9.0f} MB")
        found.append(cost)
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    rows, repeats = arguments.rows, arguments.repeats
    with tempfile.TemporaryDirectory() as folder:
        tenth, whole = (write_log(Path(folder, f"{count}.xlsx"), count) for count in (rows // 10, rows))
        text = write_log(Path(folder, f"{rows}.csv"), rows)
        works = [("calamine", CALAMINE, whole), *(("rank", RANK, path) for path in (tenth, whole, text))]
        calamine, small, large, _ = measure(works, repeats)
    checks = [
        ("rank's time over calamine's", large.seconds / calamine.seconds, MOST_TIMES_CALAMINE),
        ("time for 10 times the rows", large.seconds / small.seconds, MOST_GROWTH),
        ("memory for 10 times the rows", large.megabytes / small.megabytes, MOST_GROWTH),
    ]
    for name, ratio, most in checks:
        print(f"{name}: {ratio:.1f} times ({'within' if ratio <= most else 'PAST'} {most})")
    return int(any(ratio > most for _, ratio, most in checks))


if __name__ == "__main__":
    sys.exit(main())
