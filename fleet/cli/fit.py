"""`fleetlife fit FILE`: fit a distribution to a data sheet."""

import argparse
import json
import math
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from analysis import BOUND_KINDS, METHODS, MODELS, RANKS, SIDES, InputError, Message
from analysis.bounds.quantities import json_number
from analysis.weibayes import HIGHEST_ASSUMED_BETA, LOWEST_ASSUMED_BETA
from fleet.cli.fit_text import designs_text, fit_text
from fleet.cli.reading import add_file_options, read_answered_data_sheets, read_options
from fleet.logs import Field
from fleet.logs.datasheet import DataSheet
from fleet.logs.layout.headers import LOG_VOCABULARY
from fleet.results.comparison import Comparison, Design, design_names
from fleet.results.method import HIGHEST_CONFIDENCE, LOWEST_CONFIDENCE, METHOD_FIELDS, WEIBAYES, Method
from fleet.results.outcome import analyse, outcome_or_reason
from fleet.results.subject import Subject


def _number(wanted: str, is_valid: Callable[[float], bool]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not is_valid(float(text)):
            raise argparse.ArgumentTypeError(f"{text} is not {wanted}")
        return float(text)

    return number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    def choice(option: str, choices: tuple[str, ...], meaning: str) -> None:
        parser.add_argument(
            option, choices=choices, default=choices[0], help=f"{meaning} (default: %(default)s)"
        )

    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a table with a time column, and optionally state, count, last_inspected, entry and mode; "
        "or a column of ages for each design",
    )
    choice("--distribution", tuple(MODELS), "the last three are always fitted by maximum likelihood")
    choice("--method", METHODS, "regression on Y or on X, or maximum likelihood")
    choice("--ranks", RANKS, "the median ranks of a regression")
    parser.add_argument("--failures-only", action="store_true", help="leave out the suspensions")
    parser.add_argument("--ungroup", action="store_true", help="plot each unit of a row with a count")
    modes = parser.add_mutually_exclusive_group()
    modes.add_argument(
        "--mode", default="", metavar="NAME", help="fit one failure mode; other failures are suspensions"
    )
    modes.add_argument(
        "--combine-modes", action="store_true", help="fit each named mode, and give the life under them all"
    )
    choice("--bounds", BOUND_KINDS, "the kind of confidence bounds")
    choice("--sides", SIDES, "two-sided bounds, or one side alone")
    parser.add_argument(
        "--confidence",
        type=_number(
            "from 0.5 to 0.9999; write 90% as 0.9",
            lambda value: LOWEST_CONFIDENCE <= value <= HIGHEST_CONFIDENCE,
        ),
        default=0.9,
        help="of the bounds (default: %(default)s)",
    )
    parser.add_argument(
        "--b-life",
        type=_number("a percentage above 0 and below 100", lambda value: 0 < value < 100),
        action="append",
        default=[],
        metavar="PERCENT",
        help="give the age by which this percentage has failed; may be repeated",
    )
    parser.add_argument(
        "--at",
        type=_number("an age of 0 or more", lambda value: 0 <= value < math.inf),
        action="append",
        default=[],
        metavar="TIME",
        help="give the reliability at this age; may be repeated",
    )
    parser.add_argument(
        "--weibayes",
        dest="assumed_beta",
        type=_number(
            "a β from 0.01 to 1000", lambda value: LOWEST_ASSUMED_BETA <= value <= HIGHEST_ASSUMED_BETA
        ),
        metavar="BETA",
        help="take β as known and give lower bounds; replaces --distribution, --method and --bounds",
    )
    parser.add_argument("--against", type=Path, metavar="FILE", help="compare with the design in this file")
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")
    add_file_options(parser)


def run(arguments: argparse.Namespace) -> int:
    method = Method.from_json({name: getattr(arguments, name) for name in METHOD_FIELDS})
    if arguments.assumed_beta:
        method = replace(method, method=WEIBAYES)
    designs = [
        each
        for path in (arguments.file, arguments.against)
        if path
        for each in _read(path, arguments, method)
    ]
    if len(designs) == 1:
        report = analyse(designs[0].subject, method).to_json(arguments.b_life, arguments.at)
    else:
        report = _designs_json(designs, arguments)
    as_text = fit_text if len(designs) == 1 else designs_text
    print(json.dumps(report, indent=2, allow_nan=False) if arguments.json else as_text(report))
    return 0


def _read(path: Path, arguments: argparse.Namespace, method: Method) -> list[Design]:
    sheets = read_answered_data_sheets(path, read_options(arguments))
    for message in _remarks(sheets):
        print(f"fleetlife: {message}", file=sys.stderr)
    names = [path.stem] if len(sheets) == 1 else design_names([each.name for each in sheets])
    return [
        Design(name, Subject(each.data, each.unit), method) for name, each in zip(names, sheets, strict=True)
    ]


def _remarks(sheets: list[DataSheet]) -> list[str]:
    problems = [each for sheet in sheets for each in sheet.problems]
    said = [*(each.message for each in problems), *(each for sheet in sheets for each in sheet.decisions)]
    remarks = list(dict.fromkeys(map(str, said)))
    unused = (
        LOG_VOCABULARY.match(each.column or "") for each in problems if each.message.code == "unused-column"
    )
    if any(match and match.name == Field.PART_NUMBER for match in unused):
        remarks.append(
            "All rows are fitted as one part, whatever their P/N. To fit each part, use `fleetlife rank`."
        )
    return remarks


def _designs_json(designs: list[Design], arguments: argparse.Namespace) -> dict[str, Any]:
    """Each design's fit or its reason for having none, and the comparison if there are just two."""
    fits: list[dict[str, Any]] = []
    compared = None
    for design in designs:
        found = outcome_or_reason(design.subject, design.method)
        if isinstance(found, Message):
            fits.append({"name": design.name, "fit": None, "reason": str(found)})
        else:
            fits.append(
                {"name": design.name, "fit": found.to_json(arguments.b_life, arguments.at), "reason": None}
            )
    if len(designs) == 2:
        comparison = Comparison(*designs)
        if isinstance(comparison.observed, Message):
            raise InputError(comparison.observed)
        test = None if isinstance(comparison.by_mean_life, Message) else comparison.by_mean_life
        compared = (comparison.observed_json() or {}) | {
            "mean_life_ratio": test and json_number(test.mean_life_ratio),
            "extrapolated": test and test.extrapolated,
        }
    return {"comparison": compared, "designs": fits}
