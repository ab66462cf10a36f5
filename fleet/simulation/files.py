"""A simulated force as the files that its squadrons would keep. No database is needed."""

import csv
import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from analysis.messages import InputError, Message
from fleet.simulation.force import Force
from fleet.simulation.paperwork import aircraft_names, flying_rows, logged_units
from fleet.simulation.plans import SquadronPlan

_UNIT = ("Part_Number", "Description", "Serial_Number", "Position", "RTAF Number", "Install Date", "Interval")
_LOGS = {
    "removals": ("TCI UNSCHEDULED", ("Removal Date", "Failure mode", "Shop result")),
    "reached_tbo": ("TCI REACHED TBO", ("Removal Date",)),
    "installed": ("TCI INSTALLED UNITS", ("As-of Date",)),
}
_HOURS = ("Squadron", "Aircraft type", "Aircraft", "Month", "Flying hours", "Airframe hours")
_PARTS = (
    "Aircraft type",
    "Part_Number",
    "Description",
    "Interval",
    "Quantity per aircraft",
    "ATA chapter",
    "Cost",
)
_TRUTH = ("part_number", "name", "type", "tbo", "beta", "alpha", "fails_before_tbo", "rate_in_last_year")
_TRUTH_FILE = "truth.tsv"

WriteRow = Callable[[Sequence[Any]], Any]


def write_files(force: Force, folder: Path, *, with_hours: bool = True, replace: bool = False) -> None:
    """Three logs for each squadron, the flying hours, the parts list, and the true parameters."""
    _make_room(folder, replace)
    parts = force.plan.parts
    truth = [
        (
            *(each.part_number, each.name, each.aircraft_type, f"{each.interval:g}", each.beta, each.alpha),
            *(round(-math.expm1(-((each.interval / each.alpha) ** each.beta)), 4), each.rate_in_last_year),
        )
        for each in parts
    ]
    _write(folder / _TRUTH_FILE, _TRUTH, truth, "\t")
    listed = [
        (
            each.aircraft_type,
            each.part_number,
            each.name,
            f"{each.interval:g} FH",
            each.quantity,
            each.chapter,
            each.cost,
        )
        for each in parts
    ]
    _write(folder / "parts_list.csv", _PARTS, listed)
    if with_hours:
        hours = (
            (
                each.number,
                each.aircraft_type,
                row.aircraft,
                f"{row.period.start:%Y-%m}",
                row.hours,
                row.airframe_hours,
            )
            for place, each in enumerate(force.plan.squadrons)
            for row in flying_rows(force, place)
        )
        _write(folder / "flying_hours.csv", _HOURS, hours)
    _write_logs(force, folder)


def _make_room(folder: Path, replace: bool) -> None:
    """Files left from another force would be read with this one's."""
    folder.mkdir(parents=True, exist_ok=True)
    if not any(folder.iterdir()):
        return
    truth = folder / _TRUTH_FILE
    if not (replace and truth.exists() and truth.read_bytes().startswith("\t".join(_TRUTH).encode())):
        text = "%(folder)s is not empty. Choose a new folder, or --replace an earlier simulation."
        raise InputError(Message("folder-in-use", text, {"folder": str(folder)}))
    for pattern in ("flying_hours.csv", *(f"9[0-9][0-9]_{kind}.csv" for kind in _LOGS)):
        for path in folder.glob(pattern):
            path.unlink()


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]], delimiter: str = ",") -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)


def _write_logs(force: Force, folder: Path) -> None:
    names, period = aircraft_names(force), force.period
    squadron_of = [force.plan.squadrons[place] for place in force.airframes.squadron]
    logs: dict[tuple[str, str], WriteRow] = {}
    with ExitStack() as files:

        def begin(squadron: SquadronPlan, kind: str) -> WriteRow:
            file = (folder / f"{squadron.number}_{kind}.csv").open("w", encoding="utf-8", newline="")
            write = csv.writer(files.enter_context(file), lineterminator="\n").writerow
            title, more = _LOGS[kind]
            when = "" if kind == "installed" else f" {period.start} to {period.end}"
            write([f"SIMULATED {title}{when} {squadron.number}SQDN"])
            write(["Aircraft type", *_UNIT, "TSO", *more])
            return write

        for unit in logged_units(force):
            squadron, part = squadron_of[unit.aircraft], force.plan.parts[unit.part]
            kind = "installed" if unit.is_installed else "removals" if unit.failed else "reached_tbo"
            if (squadron.number, kind) not in logs:
                logs[squadron.number, kind] = begin(squadron, kind)
            last = [period.end if unit.is_installed else unit.removed_on, unit.failure_mode, unit.shop_result]
            logs[squadron.number, kind](
                [
                    *(squadron.aircraft_type, part.part_number, part.name, unit.serial, unit.position),
                    *(names[unit.aircraft], unit.installed_on, f"{part.interval:g} FH", unit.age),
                    *(last if unit.failed else last[:1]),
                ]
            )
