"""`fleetlife simulate`: add a simulated fleet, and give each part's true parameters."""

import argparse
import csv
import sys
from contextlib import nullcontext
from pathlib import Path

from fleet.cli.project import open_project, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--wings", type=int, default=4, help="wings, of one squadron each (default: %(default)s)")
    add("--parts", type=int, default=30, help="parts (default: %(default)s)")
    add("--records", type=int, help="records in all, at least 10 for each part (default: 200 for each)")
    add("--seed", type=int, default=0, help="the same seed gives the same fleet (default: %(default)s)")
    add("--short-life-wing", type=int, metavar="N", help="give wing N a shorter life for every part")
    add(
        "--life-factor", type=float, default=0.5, help="that wing's α over the others' (default: %(default)s)"
    )
    add("--truth", type=Path, metavar="CSV", help="write the true β and α here instead of printing them")
    add("--replace", action="store_true", help="remove the simulated data of an earlier run first")
    add("--no-refit", action="store_true", help="leave the fits queued for the server")


def run(arguments: argparse.Namespace) -> int:
    open_project()
    from fleet.imports.simulation import simulate_fleet
    from fleet.jobs.running import run_waiting_jobs

    records = 200 * arguments.parts if arguments.records is None else arguments.records
    if arguments.truth:
        arguments.truth.touch()  # a path that cannot be written should fail before anything is stored
    fleet = simulate_fleet(
        arguments.wings,
        arguments.parts,
        records,
        arguments.seed,
        short_life_wing=arguments.short_life_wing,
        life_factor=arguments.life_factor,
        replace=arguments.replace,
    )
    tell(f"Added {records:,} simulated records of {len(fleet.parts):,} parts in {arguments.wings} wings.")
    if arguments.short_life_wing:
        wing = fleet.squadrons[arguments.short_life_wing - 1].wing
        tell(f"In {wing}, every part's true α is {arguments.life_factor:g} times that given.")
    path = arguments.truth
    with path.open("w", encoding="utf-8", newline="") if path else nullcontext(sys.stdout) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["id", "name", "part_number", "tbo", "beta", "alpha"])
        writer.writerows(fleet.parts)
    if not arguments.no_refit:
        tell("Fitting the parts…")
        # A server's workers may take some of the jobs; none is run twice.
        run_waiting_jobs()
    return 0
