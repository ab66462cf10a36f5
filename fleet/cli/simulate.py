"""`fleetlife simulate`: add a simulated force or write it as files, and give its true parameters."""

import argparse
import csv
import sys
from contextlib import nullcontext
from datetime import date
from pathlib import Path

from analysis.messages import InputError, Message
from fleet.cli.project import open_project, tell
from fleet.simulation.demonstration import demonstration_force
from fleet.simulation.files import write_files
from fleet.simulation.force import Force
from fleet.simulation.sizing import FLEET_AGES, Wishes, sized_force

_DEFAULTS = Wishes(wings=4, parts=30, records=6000)
_RECORDS_A_PART = _DEFAULTS.records // _DEFAULTS.parts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--wings",
        type=int,
        default=_DEFAULTS.wings,
        help="wings, of one squadron each (default: %(default)s)",
    )
    add("--parts", type=int, default=_DEFAULTS.parts, help="parts (default: %(default)s)")
    add("--records", type=int, help="records in all, at least 10 for each part (default: 200 for each)")
    add("--seed", type=int, default=0, help="the same seed gives the same fleet (default: %(default)s)")
    add("--short-life-wing", type=int, metavar="N", help="give wing N a shorter life for every part")
    add(
        "--life-factor", type=float, default=0.5, help="that wing's α over the others' (default: %(default)s)"
    )
    add("--fleet-age", choices=FLEET_AGES, default="mixed", help="mixed makes every second wing young")
    add("--worsening-part", type=int, metavar="N", help="triple part N's failure rate in the last year")
    add("--rogue-part", type=int, metavar="N", help="give part N a serial with six very short lives")
    add("--demonstration", action="store_true", help="make the demonstration's force instead of a random one")
    add("--no-flying-hours", action="store_true", help="leave the flying hours out")
    add("--files", type=Path, metavar="FOLDER", help="write CSV files here, and use no database")
    add("--truth", type=Path, metavar="CSV", help="write the true β and α here instead of printing them")
    add("--replace", action="store_true", help="remove the simulated data of an earlier run first")
    add("--no-refit", action="store_true", help="leave the fits queued for the server")


def run(arguments: argparse.Namespace) -> int:
    if arguments.files:
        force = _force(arguments, date.today())
        write_files(
            force, arguments.files, with_hours=not arguments.no_flying_hours, replace=arguments.replace
        )
        _report("Wrote", force, list(range(1, len(force.plan.parts) + 1)), arguments)
        return 0

    open_project()
    from django.utils import timezone

    from fleet.jobs.running import run_waiting_jobs
    from fleet.simulation.storing import store_force

    force = _force(arguments, timezone.localdate())
    if arguments.truth:
        arguments.truth.touch()  # a path that cannot be written should fail before anything is stored
    stored = store_force(force, with_hours=not arguments.no_flying_hours, replace=arguments.replace)
    _report("Added", force, [part.pk for part in stored.parts], arguments)
    del force
    if not arguments.no_refit:
        tell("Fitting the parts…")
        # A server's workers may take some of the jobs; none is run twice.
        run_waiting_jobs()
    return 0


def _force(arguments: argparse.Namespace, today: date) -> Force:
    given = {name: getattr(arguments, name) for name in vars(_DEFAULTS)}
    if arguments.records is None:
        given["records"] = _RECORDS_A_PART * arguments.parts
    wishes = Wishes(**given)
    if not arguments.demonstration:
        return sized_force(wishes, today)
    if wishes != _DEFAULTS:
        text = "The demonstration is one fixed force. Leave out the options that shape a force."
        raise InputError(Message("bad-simulation", text))
    return demonstration_force(today)


def _report(done: str, force: Force, part_ids: list[int], arguments: argparse.Namespace) -> None:
    plan = force.plan
    wings = len({each.wing for each in plan.squadrons})
    tell(f"{done} {len(force.units):,} simulated records of {len(plan.parts):,} parts in {wings} wings.")
    for each in plan.squadrons:
        if each.life_factor != 1:
            tell(f"In {each.name}, every part's true α is {each.life_factor:g} times that given.")
    path = arguments.truth
    with path.open("w", encoding="utf-8", newline="") if path else nullcontext(sys.stdout) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["id", "name", "part_number", "tbo", "beta", "alpha"])
        writer.writerows(
            (pk, each.name, each.part_number, float(each.interval), float(each.beta), float(each.alpha))
            for pk, each in zip(part_ids, plan.parts, strict=True)
        )
