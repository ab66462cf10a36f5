"""`fleetlife monitor`: removal rates, alerts and rogues from logs and flying hours, with no database."""

import argparse
import json
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from analysis.messages import InputError, Message
from fleet.cli.log_files import printable, report_problems, text_table
from fleet.cli.reading import add_reading_options, read_answered_logs
from fleet.counting import needs
from fleet.counting.assessment import Counting
from fleet.counting.from_logs import LogSet
from fleet.logs.memory import without_cycle_collection
from fleet.monitoring import rogues, trends
from fleet.monitoring.history import Logged
from fleet.monitoring.months import MONTHS_A_YEAR, Months
from fleet.monitoring.steps import Figures, mean_time
from fleet.monitoring.survey import DATES, Survey, take_survey

_HEADINGS = ("Part", "P/N", "Removals", "Unit usage", "Unit", "MTBUR", "90% bounds", "Alert")
_LEFT_ALIGNED = {"Part", "P/N", "Unit", "Alert"}
_LACKS = {
    needs.PERIOD: "Removals with no rate, since their log has no period (use --period): {:,}.",
    needs.FLYING_HOURS: "Removals with no rate, for lack of flying hours (give their file too): {:,}.",
    DATES: "Removals in no month, since their log gives too few install or removal dates: {:,}.",
    needs.QUANTITY: "Removals with no MTBUR, for lack of a quantity per aircraft (give a parts list): {:,}.",
    needs.HOURS_GAP: "Removals of fleets whose flying hours have a gap, which the mean rate fills: {:,}.",
}
_NO_REMOVALS = Message(
    "no-removals", "The files hold no early removal up to that date. Give a removal log too."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "logs", nargs="+", type=Path, metavar="LOG", help="a log, flying hours or a parts list"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    add_reading_options(parser)
    [as_of] = (action for action in parser._actions if action.dest == "as_of")
    as_of.help = "look at the months up to this day (default: to the end of the logs)"


@without_cycle_collection()
def run(arguments: argparse.Namespace) -> int:
    together = LogSet(read_answered_logs(arguments.logs, arguments), today=arguments.today or date.today())
    problems = report_problems(arguments.logs, together)
    survey = _survey(together, arguments.as_of)
    parts = [_part_json(survey, each) for each in survey.trends if each.kind == trends.PART]
    if not any(part["removals"] for part in parts):
        raise InputError(_NO_REMOVALS)
    parts.sort(key=lambda part: (not part["alert"], -part["removals"], part["name"]))
    found = {
        "month": f"{survey.months.current:%Y-%m}",
        "parts": parts,
        "rogue_serials": [_rogue_json(survey, each) for each in survey.rogues if each.kind == rogues.SERIAL],
        "rogue_aircraft": [
            _rogue_json(survey, each) for each in survey.rogues if each.kind == rogues.AIRCRAFT
        ],
        "cautions": _cautions(survey),
        "problems": problems,
    }
    print(json.dumps(found, ensure_ascii=False, allow_nan=False) if arguments.json else _text(found, survey))
    return 0


def _survey(together: LogSet, as_of: date | None) -> Survey:
    facts, rows = together.facts, [row for of_part in together.rows for row in of_part]
    serials, results = (
        np.array([getattr(row, name) for row in rows], dtype=object) for name in ("serial", "shop_result")
    )
    logged = Logged(Counting(facts), serials, results)
    periods = (each.period for fleet in facts.fleets for each in fleet.periods)
    months = Months.of(periods, together.today, as_of and min(as_of, together.today))
    return take_survey([list(facts.parts)], lambda part_ids: logged, months, {})


def _part_json(survey: Survey, trend: trends.Trend) -> dict[str, Any]:
    part, usage = survey.parts[int(trend.key)], trend.total_exposure if trend.per_unit else None
    mtbur = mean_time(trend.total_removals, usage or 0)
    year = Figures.of(trend.monthly, slice(-MONTHS_A_YEAR, None), survey.months.first, trend.per_unit)
    return {
        "name": part.name,
        "part_numbers": list(part.part_numbers),
        "unit": part.unit,
        "removals": trend.total_removals,
        "unit_hours": usage,
        "mtbur": mtbur and mtbur.to_json(),
        "alert": trend.alert is not None,
        "rise": trend.alert and asdict(trend.alert),
        "last_12_months": {
            "months_watched": year.months,
            "removals": year.removals,
            "estimated_dates": year.estimated,
            "mtbur": year.mtbur and year.mtbur.to_json(),
            "mtbf": year.mtbf and year.mtbf.to_json(),
            "no_fault_share": year.no_fault_share,
        },
    }


def _rogue_json(survey: Survey, rogue: rogues.Rogue) -> dict[str, Any]:
    part = survey.parts[rogue.part_id]
    own = {"median_age": rogue.figure} if rogue.kind == rogues.SERIAL else {"expected": rogue.figure}
    about = {"name": part.name, "part_numbers": list(part.part_numbers), rogue.kind: rogue.name}
    return about | {"failures": rogue.failures, "p_value": rogue.p_value} | own


def _cautions(survey: Survey) -> list[str]:
    counts = {kind: sum(each.removals for each in survey.lacks if each.kind == kind) for kind in _LACKS}
    return [_LACKS[kind].format(removals) for kind, removals in counts.items() if removals]


def _cells(part: dict[str, Any]) -> list[str]:
    def whole(value: float | None) -> str:
        return "" if value is None else f"{value:,.0f}"

    mtbur, rise = part["mtbur"] or {}, part["rise"]
    lower, upper = whole(mtbur.get("lower")), whole(mtbur.get("upper"))
    alert = "{removals} in {months} months, for {expected:.1f} expected".format(**rise) if rise else ""
    return [
        *(
            part["name"],
            ", ".join(part["part_numbers"]),
            f"{part['removals']:,}",
            whole(part["unit_hours"]),
            part["unit"],
        ),
        whole(mtbur.get("value")),
        f"{lower} to {upper}" if upper else lower and f"at least {lower}",
        f"{alert}; age explains it" if rise and rise["explained_by_age"] else alert,
    ]


def _text(found: dict[str, Any], survey: Survey) -> str:
    alerts = sum(part["alert"] for part in found["parts"])
    named = [
        f"Rogue {kind} {each[kind]} of {each['name']}: {each['failures']} failures."
        for kind, key in ((rogues.SERIAL, "rogue_serials"), (rogues.AIRCRAFT, "rogue_aircraft"))
        for each in found[key]
    ]
    summary = f"Up to {survey.months.current:%B %Y}. Parts tested: {survey.tested:,}."
    table = text_table(_HEADINGS, list(map(_cells, found["parts"])), _LEFT_ALIGNED)
    return "\n".join(
        [table, "", f"{summary} Alerts: {alerts:,}.", *map(printable, named), *found["cautions"]]
    )
