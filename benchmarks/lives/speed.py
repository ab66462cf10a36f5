"""The CPU time to refit a simulated force with its flying hours and without, and SurPyval's plain fits.

    python -m benchmarks.lives.speed [--parts 5000]

A refit loads the records, makes every fit of all wings, each wing and the wing table, and stores them.
It needs SurPyval from benchmarks/requirements.txt. Exits with 1 if hours take over 3 times as long, or
longer than SurPyval.
"""

import argparse
import json
import sys

from benchmarks.scale.site import Site

WINGS, RECORDS_A_PART, MOST_SLOWER = 12, 200, 3


def seconds_of(parts: int, *, with_hours: bool) -> dict[str, float]:
    size = ["--wings", WINGS, "--parts", parts, "--records", RECORDS_A_PART * parts]
    with Site(None) as site:
        site.python(
            "-m", "fleet", "simulate", *size, "--no-refit", *([] if with_hours else ["--no-flying-hours"])
        )
        return json.loads(site.python("-m", "benchmarks.lives.refit", *(["--peer"] if with_hours else [])))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--parts", type=int, default=5000)
    parts = parser.parse_args().parts
    flown, without = (seconds_of(parts, with_hours=each) for each in (True, False))
    peer = flown.pop("peer")
    print(f"{parts:,} parts, {WINGS} wings. SurPyval's fits alone take {peer:.1f} s.\n")
    print("| Records | Without hours, s | With hours, s | Times as long | Times as fast as SurPyval |")
    print("|---|---|---|---|---|")
    for name, seconds in flown.items():
        ratios = f"{seconds / without[name]:.2f} | {peer / seconds:.2f}"
        print(f"| {name} | {without[name]:.1f} | {seconds:.1f} | {ratios} |")
    return any(seconds > min(MOST_SLOWER * without[name], peer) for name, seconds in flown.items())


if __name__ == "__main__":
    sys.exit(main())
