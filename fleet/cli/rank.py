"""`fleetlife rank`: the ranking of removal logs, with no database."""

import argparse
import json
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from analysis import Estimate
from analysis.decisions import INCONCLUSIVE, bound_text, chance_note
from analysis.messages import InputError, Message
from fleet.cli.log_files import printable, report_problems, text_table
from fleet.cli.reading import add_reading_options, read_answered_logs
from fleet.counting.from_logs import LoggedPart, LogSet
from fleet.logs import Log
from fleet.logs.memory import without_cycle_collection
from fleet.ranking import notes

HEADINGS: tuple[str, ...] = (
    "Part",
    "P/N",
    "TBO",
    "Unit",
    "F",
    "S",
    "β",
    "α",
    "Δ",
    "R²",
    "90% bounds on β",
    "Verdict",
)
HEADINGS += ("Basis", "Fail before TBO", "MTBUR", "Action")
LEFT_ALIGNED = {"Part", "P/N", "Unit", "Verdict", "Basis", "Action"}
_NO_PARTS = Message(
    "no-removals", "These files hold no removals. Give a removal log as well as the flying hours."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "logs",
        nargs="+",
        type=Path,
        metavar="LOG",
        help="a removal log, survivors, flying hours or a parts list, in any format",
    )
    parser.add_argument("--failures-only", action="store_true", help="leave the suspensions out")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.add_argument("--xlsx", type=Path, metavar="OUT", help="also write the DAE workbook to this file")
    parser.add_argument(
        "--language", choices=("en", "th"), default="en", help="of the workbook (default: en)"
    )
    add_reading_options(parser)


@without_cycle_collection()
def run(arguments: argparse.Namespace) -> int:
    logs = read_answered_logs(arguments.logs, arguments)
    together = LogSet(logs, arguments.failures_only)
    parts = together.ranking()
    if not parts:
        raise InputError(_NO_PARTS)
    problems = report_problems(arguments.logs, together)
    result = {
        "rows": sum(log.rows_read for log in logs),
        "duplicates": together.combined.duplicates + sum(len(log.duplicates) for log in logs),
        "listed": sum(len(log.listed) for log in logs),
    }
    reading = [each for path, log in zip(arguments.logs, logs, strict=True) for each in _decisions(path, log)]
    if arguments.xlsx:
        _write_workbook(parts, arguments)
    if arguments.json:
        details = {
            "decisions": [f"{place}: {decision}" for place, decision in reading],
            "parts": list(map(_part_json, parts)),
            "problems": problems,
        }
        print(json.dumps(result | details, ensure_ascii=False, allow_nan=False))
    else:
        print(
            text_table(HEADINGS, list(map(_cells, parts)), LEFT_ALIGNED),
            "",
            _summary(parts, result),
            *map(printable, _each_once(reading)),
            sep="\n",
        )
    return 0


def _write_workbook(parts: list[LoggedPart], arguments: argparse.Namespace) -> None:
    if any(arguments.xlsx.resolve() == log.resolve() for log in arguments.logs):
        raise InputError(Message("overwrites-log", "--xlsx names one of the logs. Choose another file."))
    # Only a workbook needs Django, for its translations; it still needs no database or data folder.
    import django
    from django.conf import settings
    from django.utils import translation
    from django.utils.translation import gettext as _

    from fleet.config.environment import marking_setting
    from fleet.config.paths import ASSETS
    from fleet.reports.workbook import logged_workbook
    from fleet.translations.compiling import compile_if_stale

    if not settings.configured:
        with suppress(OSError):
            compile_if_stale(ASSETS)
        settings.configure(
            LOCALE_PATHS=[ASSETS / "locale"],
            TIME_ZONE="Asia/Bangkok",
            LOGGING_CONFIG=None,
            MARKING=marking_setting(),
        )
        django.setup()
    with translation.override(arguments.language):
        left_out = [_("The suspensions are left out.")] if arguments.failures_only else []
        content = logged_workbook(parts, ", ".join(log.name for log in arguments.logs), left_out)
    arguments.xlsx.write_bytes(content)


def _decisions(path: Path, log: Log) -> list[tuple[str, str]]:
    """What the reader decided for itself, such as the order of day and month, or to skip a sheet."""
    return [
        (f"{path.name}{f', sheet {sheet.name}' if sheet.name else ''}", str(message))
        for sheet in log.sheets
        for message in ([sheet.skipped] if sheet.skipped else sheet.decisions)
    ]


def _each_once(decisions: list[tuple[str, str]]) -> list[str]:
    """A force's files are read alike, and a line for each would push the table off the screen."""
    places = defaultdict(list)
    for place, decision in decisions:
        places[decision].append(place)
    return [
        f"{' and '.join(where) if len(where) < 3 else f'{where[0]} and {len(where) - 1} others'}: {decision}"
        for decision, where in places.items()
    ]


def _part_json(part: LoggedPart) -> dict[str, Any]:
    found = part.assessment
    return {
        "name": part.name,
        "part_numbers": part.part_numbers,
        "tbo": part.interval,
        "unit": part.unit or None,
        "failures": found.failures,
        "suspensions": found.suspensions,
        "beta": found.beta,
        "alpha": found.alpha,
        "delta": part.delta,
        "r_squared": found.r_squared,
        "verdict": found.verdict or None,
        "beta_lower": found.beta_lower,
        "beta_upper": found.beta_upper,
        "survivors_known": found.survivors_known,
        "reported": part.reported,
        "reason": str(found.reason) if found.reason else None,
        "cautions": list(map(str, notes.cautions(found))),
        "aircraft_types": found.types,
        **notes.life_json(found),
        "action": str(notes.action(found)),
        "failures_a_year": found.failures_a_year,
        "needs": list(dict.fromkeys(need.kind for need in found.needs)),
    }


def _cells(part: LoggedPart) -> list[str]:
    found, bounds = part.assessment, notes.beta_bounds(part.assessment)
    life = found.life
    figures = [(found.beta, ".4f"), (found.alpha, ",.2f"), (part.delta, ",.2f"), (found.r_squared, ".4f")]
    no_verdict = "reported" if part.reported else found.reason.code.replace("-", " ") if found.reason else ""
    return [
        part.name,
        ", ".join(part.part_numbers),
        f"{part.interval:,.10g}" if part.interval else "",
        part.unit,
        str(found.failures),
        str(found.suspensions),
        *("" if value is None else format(value, style) for value, style in figures),
        " to ".join(map(bound_text, bounds)) if bounds and life and life.beta else "",
        found.verdict or no_verdict,
        life.basis if life else "",
        _estimate(life.fails_before_tbo if life else None, ".1%"),
        _estimate(life.mtbur if life else None, ",.0f"),
        "" if part.reported else str(notes.action(found)),
    ]


def _estimate(estimate: Estimate | None, style: str) -> str:
    if estimate is None:
        return ""
    if estimate.value is None:
        return f"over {estimate.lower:{style}}" if estimate.lower else f"under {estimate.upper:{style}}"
    return format(estimate.value, style)


def _summary(parts: list[LoggedPart], counts: dict[str, int]) -> str:
    fitted = [part.assessment for part in parts if part.assessment.beta and not part.reported]
    verdicts = Counter(found.verdict for found in fitted if found.verdict)
    lines = [
        "Rows read: {rows:,}. Duplicates: {duplicates:,}. Rejected: {listed:,}.".format(**counts),
        f"Parts: {len(parts):,}. Fitted: {len(fitted):,}. "
        f"β below 1: {sum(found.beta is not None and found.beta < 1 for found in fitted):,}. "
        f"Confirmed by a verdict: {verdicts.total() - verdicts[INCONCLUSIVE]:,}.",
    ]
    if verdicts:
        lines.append(str(chance_note(verdicts.total())))
    if lacking := sum(not found.survivors_known for found in fitted):
        lines.append(
            f"Fitted parts whose survivors are missing, so that α and Δ understate their life: {lacking:,}."
        )
    if doubtful := sum(found.none_reached for found in fitted):
        lines.append(
            f"Fitted parts with survivors, but none that reached the TBO (add any that did): {doubtful:,}."
        )
    lines += [
        f"{printable(part.name)}: {part.assessment.contradiction}"
        for part in parts
        if part.assessment.contradiction
    ]
    needs = Counter(part.assessment.needs[0].message.template for part in parts if part.assessment.needs)
    lines += [f"For {count:,} of the parts: {sentence}" for sentence, count in needs.most_common()]
    return "\n".join(lines)
