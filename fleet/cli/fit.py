"""`fleetlife fit FILE`: fit a distribution to a data sheet."""

import argparse
import json
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from analysis import BOUND_KINDS, DISTRIBUTIONS, METHODS, RANKS, SIDES, fit, summarise, weibayes
from fleet.cli.reading import add_file_options, read_answered_data_sheet, read_options

_METHOD_NAMES = {
    "rry": "regression on Y",
    "rrx": "regression on X",
    "mle": "maximum likelihood",
    "weibayes": "Weibayes",
}
_SIDE_NAMES = {"two": "two-sided", "lower": "lower only", "upper": "upper only"}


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
        help="a table with a time column, and optionally state, count, last_inspected, entry and mode",
    )
    choice("--distribution", tuple(DISTRIBUTIONS), "the distribution to fit")
    choice("--method", METHODS, "regression on Y or on X, or maximum likelihood")
    choice("--ranks", RANKS, "the median ranks of a regression")
    parser.add_argument("--failures-only", action="store_true", help="leave out the suspensions")
    parser.add_argument("--ungroup", action="store_true", help="plot each unit of a row with a count")
    parser.add_argument("--mode", metavar="NAME", help="fit one failure mode; other failures are suspensions")
    choice("--bounds", BOUND_KINDS, "the kind of confidence bounds")
    choice("--sides", SIDES, "two-sided bounds, or one side alone")
    parser.add_argument(
        "--confidence",
        type=_number("from 0.5 to 0.9999; write 90% as 0.9", lambda value: 0.5 <= value <= 0.9999),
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
        type=_number("a β from 0.01 to 1000", lambda value: 0.01 <= value <= 1000),
        metavar="BETA",
        help="take β as known and give lower bounds; replaces --distribution, --method and --bounds",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")
    add_file_options(parser)


def run(arguments: argparse.Namespace) -> int:
    sheet = read_answered_data_sheet(arguments.file, read_options(arguments))
    for problem in sheet.problems:
        print(f"fleetlife: {problem.message}", file=sys.stderr)
    data = sheet.data if arguments.mode is None else sheet.data.for_mode(arguments.mode)
    data = data.failures_only() if arguments.failures_only else data
    if arguments.weibayes is None:
        result = fit(
            data, arguments.distribution, arguments.method, ranks=arguments.ranks, ungroup=arguments.ungroup
        )
        bounds = result.bounds(arguments.bounds, arguments.confidence, arguments.sides)
        report = summarise(result, bounds, b_lives=arguments.b_life, at=arguments.at).to_json()
    else:
        assumed = weibayes(data, arguments.weibayes, arguments.confidence)
        report = assumed.to_json(b_lives=arguments.b_life, at=arguments.at)
    print(json.dumps(report, indent=2, allow_nan=False) if arguments.json else _table(report))
    return 0


def _table(report: dict[str, Any]) -> str:
    rows = [
        *report["parameters"].items(),
        ("mean life", report["mean_life"]),
        *((f"B{life['percent']:g} life", life) for life in report["b_lives"]),
        *((f"reliability at {point['time']:g}", point) for point in report["reliability"]),
    ]
    width = max(len(name) for name, _ in rows)
    columns = ("value", "lower", "upper")
    scores = (("R²", report["r_squared"]), ("Log-likelihood", report["log_likelihood"]))
    confidence = f"{100 * report['confidence']:g}%, {_SIDE_NAMES[report['sides']]}"
    lines = [
        f"{report['distribution'].capitalize()} by {_METHOD_NAMES[report['method']]}",
        f"Failures: {report['failures']}   Suspensions: {report['suspensions']}",
        "Bounds: none" if report["bounds"] == "none" else f"Bounds: {report['bounds']}, {confidence}",
        "",
        " " * width + "".join(f"{column:>14}" for column in columns),
        *(
            name.ljust(width) + "".join(f"{_figure(row[column]):>14}" for column in columns)
            for name, row in rows
        ),
        "",
        *(f"{name}: {_figure(score)}" for name, score in scores if score is not None),
        *(f"Caution: {caution}" for caution in report["cautions"]),
        *(f"Hint: {hint}" for hint in report["hints"]),
    ]
    return "\n".join(lines)


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.7g}"
