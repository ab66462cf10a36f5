"""Build a simulated force of 12 wings, 5,000 parts and 1,000,000 records, and measure it in one run.

    python -m benchmarks.scale --postgres postgres://USER@127.0.0.1/postgres
    python -m benchmarks.scale --embedded

It needs Linux or macOS, redis-server, and SurPyval from benchmarks/requirements.txt. Times are by the
clock, so leave the machine quiet. Exits with 1 if a target is missed.
"""

import argparse
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from itertools import cycle
from pathlib import Path

import psutil
from python_calamine import CalamineWorkbook

from benchmarks.reading import write_log
from benchmarks.scale.site import Site, wait_for

WINGS, SMALL_PARTS, RECORDS_A_PART, READERS, REPEATS = 12, 50, 200, 50, 21
Processes = Callable[[], Sequence[psutil.Process]]
missed: list[str] = []


def report(work: str, figure: str, target: str = "", holds: bool = True) -> None:
    print(f"{work:<44}{figure:<62}{target}{'' if holds else '  MISSED'}", flush=True)
    if not holds:
        missed.append(work)


def seconds_of(site: Site, path: str) -> float:
    started = time.perf_counter()
    site.request(path, user="headquarters")
    return time.perf_counter() - started


def measure_pages(small: Site, large: Site, parts: list[int]) -> None:
    pages = {
        "Ranking": ["/"] * 2,
        "Wing table": ["/wings/"] * 2,
        "Part page": [f"/parts/{part}/" for part in parts],
    }
    pages["The ranking's chart, fetched after the page"] = ["/ranking/chart/"] * 2
    queries = [
        site.inside("count_queries", [paths[place] for paths in pages.values()])
        for place, site in enumerate((small, large))
    ]
    for place, (name, paths) in enumerate(pages.items()):
        rounds = [(seconds_of(small, paths[0]), seconds_of(large, paths[1])) for _ in range(REPEATS)]
        few, many = map(statistics.median, zip(*rounds, strict=True))
        counts = queries[0][place], queries[1][place]
        figure = (
            f"{many / few:.2f}× ({1000 * few:.0f} → {1000 * many:.0f} ms); queries {counts[0]} → {counts[1]}"
        )
        if "chart" in name:
            report(name, figure)
        else:
            report(name, figure, "≤ 2×, same queries", many <= 2 * few and counts[0] == counts[1])


def measure_filter(site: Site) -> None:
    report(
        "A filter with no stored fit",
        f"answers with progress in {seconds_of(site, '/?since=2001-01-01'):.2f} s",
    )
    site.wait_until_idle()


def measure_refit(site: Site) -> None:
    peer = site.inside("time_surpyval")
    seconds = []
    for count in [0] if site.is_embedded else [1, 2]:
        with site.workers(count):
            seconds.append(min(site.inside("refit_everything") for _ in range(2)))
    figure = (
        f"{peer['seconds'] / seconds[0]:.2f}× as fast ({seconds[0]:.1f} s against {peer['seconds']:.1f} s)"
    )
    report("Refitting the force, against SurPyval", figure, "faster", seconds[0] < peer["seconds"])
    if not site.is_embedded:
        gain = seconds[0] / seconds[1]
        report("Two workers against one", f"{gain:.2f}× as fast ({seconds[1]:.1f} s)", "≥ 1.5×", gain >= 1.5)


def measure_correction(site: Site, part: int) -> None:
    record = site.api(f"records/?part={part}&page_size=1")["results"][0]
    site.api(
        f"records/{record['id']}/",
        {"age": record["age"] / 2 + 1, "revision": record["revision"]},
        method="PATCH",
    )
    site.wait_until_idle()
    refitted = site.inside("parts_refitted_last")
    report("Correcting one record", f"parts refitted: {len(refitted)}", "that part alone", refitted == [part])


def upload(site: Site, workbook: Path, squadron: int, rows: int) -> float:
    """Seconds from sending the file until the ranking holds it."""
    fields = {
        "squadron": str(squadron).encode(),
        "aircraft_type": b"Simulated",
        'file"; filename="simulated.xlsx': workbook.read_bytes(),
    }
    boundary = b"--fleetlife-scale-benchmark"
    parts = [
        b'%b\r\nContent-Disposition: form-data; name="%b"\r\n\r\n%b\r\n' % (boundary, name.encode(), value)
        for name, value in fields.items()
    ]
    started = time.perf_counter()
    site.request(
        "/api/v1/imports/",
        b"".join([*parts, boundary, b"--\r\n"]),
        content_type=f"multipart/form-data; boundary={boundary[2:].decode()}",
    )
    address = f"imports/{site.api('imports/?page_size=1')['results'][0]['id']}/"
    wait_for(lambda: site.api(address)["state"] != "reading", "the preview")
    site.api(f"{address}accept/", {})
    site.wait_until_idle()
    if site.api("ranking/")["behind"] or site.api(address)["preview"]["new"] != rows:
        sys.exit("The ranking does not hold the upload.")
    return time.perf_counter() - started


@contextmanager
def peak_memory(processes: Processes) -> Iterator[list[float]]:
    """In GB: the most that any one of the processes held at once, with all its children."""
    peak, done = [0.0], threading.Event()

    def watch() -> None:
        while not done.wait(0.2):
            for process in processes():
                with suppress(psutil.Error):
                    held = sum(
                        each.memory_info().rss for each in (process, *process.children(recursive=True))
                    )
                    peak[0] = max(peak[0], held / 1e9)

    threading.Thread(target=watch).start()
    try:
        yield peak
    finally:
        done.set()


def measure_uploads(
    site: Site, web: psutil.Popen, workers: Processes, workbooks: dict[int, Path], squadrons: list[int]
) -> None:
    (rows, small), (more_rows, large) = workbooks.items()
    alone = []
    for _ in range(3):
        started = time.perf_counter()
        CalamineWorkbook.from_path(small).get_sheet_by_index(0).to_python()
        alone.append(time.perf_counter() - started)
    # Watching costs time, so both uploads are watched.
    with peak_memory(workers) as peak, peak_memory(lambda: [web] if site.is_embedded else []) as whole:
        first = upload(site, small, squadrons[0], rows)
        second = upload(site, large, squadrons[1], more_rows)
    figure = f"{first / min(alone):.1f}× calamine ({first:.1f} s against {min(alone):.2f} s)"
    report(f"{rows:,} rows, from upload to ranking", figure, "≤ 7×", first <= 7 * min(alone))
    report(
        "10 times the rows", f"{second / first:.1f}× the time ({second:.0f} s)", "≤ 11×", second <= 11 * first
    )
    report("A worker's memory meanwhile", f"{peak[0]:.2f} GB", "< 1.5 GB", peak[0] < 1.5)
    if site.is_embedded:
        report("The web process and both its workers", f"{whole[0]:.2f} GB")


def measure_readers(site: Site, workbook: Path, rows: int, facts: dict) -> None:
    done = threading.Event()
    paths = ["/", "/wings/", "/api/v1/ranking/", "/records/", "/uploads/"]

    def read(number: int) -> list[Exception | None]:
        user, outcomes = ("headquarters", "viewer")[number % 2], list[Exception | None]()
        own = paths + [f"/parts/{facts['part']}/"] * (user == "headquarters")
        for path in cycle(own[number % len(own) :] + own[: number % len(own)]):
            try:
                site.request(path, user=user)
                outcomes.append(None)
            except Exception as error:
                outcomes.append(error)
            if done.wait(1):
                break
        return outcomes

    with ThreadPoolExecutor(READERS) as pool:
        readers = [pool.submit(read, number) for number in range(READERS)]
        try:
            upload(site, workbook, facts["squadrons"][2], rows)
        finally:
            done.set()
    outcomes = [outcome for reader in readers for outcome in reader.result()]
    errors = [error for error in outcomes if error]
    figure = f"{len(errors)} errors in {len(outcomes):,} requests {errors[:1] or ''}"
    report(f"{READERS} readers during an import", figure, "no error", not errors)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--postgres", metavar="URL", help="a server on which scratch databases may be made")
    where.add_argument("--embedded", action="store_true")
    parser.add_argument("--parts", type=int, default=5000)
    parser.add_argument("--rows", type=int, default=100_000, help="of the smaller workbook")
    parser.add_argument("--workbooks", type=Path, help="a folder in which to keep the workbooks between runs")
    arguments = parser.parse_args()
    with ExitStack() as stack:
        folder = arguments.workbooks or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        workbooks = {
            rows: folder / f"simulated-{rows}.xlsx" for rows in (arguments.rows, 10 * arguments.rows)
        }
        for rows, path in workbooks.items():
            if not path.exists():
                write_log(path, rows)
        small, large = (stack.enter_context(Site(arguments.postgres)) for _ in range(2))
        facts = []
        for site, parts in ((small, SMALL_PARTS), (large, arguments.parts)):
            site.python(
                "-m",
                "fleet",
                "simulate",
                "--wings",
                WINGS,
                "--parts",
                parts,
                "--records",
                RECORDS_A_PART * parts,
            )
            site.inside("add_unfitted_part")
            facts.append(site.inside("settle"))
            web = site.start_web()
        measure_pages(small, large, [each["part"] for each in facts])
        small.close()
        measure_refit(large)
        with large.workers(0 if large.is_embedded else 2) as celery:
            measure_correction(large, facts[1]["part"])
            measure_filter(large)
            measure_uploads(large, web, lambda: celery or web.children(), workbooks, facts[1]["squadrons"])
            measure_readers(large, workbooks[arguments.rows], arguments.rows, facts[1])
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
