"""Time and memory of `fleetlife rank` on simulated logs, against calamine reading the same workbook.

    python -m benchmarks.reading [--rows 100000] [--repeats 3]

It needs Linux or macOS. Times are CPU seconds of the command and its child, less those for a log of
50 rows, which are start-up. Memory is the peak of all its processes together, likewise less start-up.
"""

import argparse
import csv
import random
import resource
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
START_UP_ROWS = 50
MOST_TIMES_CALAMINE = 5
MOST_GROWTH = 12
HEADER = (
    *("ID", "Part_Number", "Description", "Serial_Number", "Position", "RTAF Number", "Install Date"),
    *("Interval", "Quantity", "UNIT COUNT", "TSO", "Note"),
)
RANK = ("-m", "fleet", "rank", "--json")
CALAMINE = (
    "-c",
    "import sys; from python_calamine import CalamineWorkbook as W; "
    "W.from_path(sys.argv[1]).get_sheet_by_index(0).to_python()",
)


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def simulated_rows(count: int) -> Iterator[list[object]]:
    """Early removals in the squadron template. Serials and notes seldom repeat, as in real logs."""
    generator = random.Random(1)
    parts = min(PARTS, count // 10)
    for number in range(1, count + 1):
        part = generator.randrange(parts)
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


def run_once(command: tuple[str, ...], path: Path) -> Cost:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before, peak = used(), 0
    process = psutil.Popen([sys.executable, *command, str(path)], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))
        time.sleep(0.03)
    if process.returncode:
        raise SystemExit(f"{command} failed on {path.name}")
    return Cost(used() - before, peak / 2**20)


def least_cost(command: tuple[str, ...], path: Path, repeats: int) -> Cost:
    costs = [run_once(command, path) for _ in range(repeats)]
    return Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def net_costs(label: str, command: tuple[str, ...], paths: dict[int, Path], repeats: int) -> list[Cost]:
    start_up, *whole = (least_cost(command, path, repeats) for path in paths.values())
    net = [Cost(cost.seconds - start_up.seconds, cost.megabytes - start_up.megabytes) for cost in whole]
    for rows, cost, gross in zip(list(paths)[1:], net, whole, strict=True):
        print(
            f"{label:<16}{rows:>10,}{cost.seconds:>9.2f}{cost.megabytes:>9.0f}{gross.seconds:>12.2f}{gross.megabytes:>12.0f}"
        )
    return net


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    sizes = (START_UP_ROWS, arguments.rows // 10, arguments.rows)
    print(f"{'':<16}{'rows':>10}{'CPU s':>9}{'MB':>9}{'whole CPU s':>12}{'whole MB':>12}")
    with tempfile.TemporaryDirectory() as folder:
        workbooks, texts = (
            {rows: write_log(Path(folder, f"{rows}{suffix}"), rows) for rows in sizes}
            for suffix in (".xlsx", ".csv")
        )
        calamine = net_costs("calamine, xlsx", CALAMINE, workbooks, arguments.repeats)
        small, large = net_costs("rank, xlsx", RANK, workbooks, arguments.repeats)
        net_costs("rank, CSV", RANK, texts, arguments.repeats)
    checks = [
        ("rank's time over calamine's", large.seconds / calamine[-1].seconds, MOST_TIMES_CALAMINE),
        ("time for 10 times the rows", large.seconds / small.seconds, MOST_GROWTH),
        ("memory for 10 times the rows", large.megabytes / small.megabytes, MOST_GROWTH),
    ]
    for name, ratio, most in checks:
        print(f"{name}: {ratio:.1f} times ({'within' if ratio <= most else 'PAST'} {most})")
    return int(any(ratio > most for _, ratio, most in checks))


if __name__ == "__main__":
    sys.exit(main())
