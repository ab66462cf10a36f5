"""Every case in tests/data/layouts, through the command. expected.json has the figures and what holds."""

import json

import pytest

from fleet.cli.main import main
from tests.support import DATA

CASES = json.loads((DATA / "layouts" / "expected.json").read_text(encoding="utf-8"))
# The cases that are asked about, and the options that answer them.
ANSWERS = {
    "excel_colour_legend.xlsx": ["--state", "green=installed", "--state", "plain=failed"],
    "excel_hidden_column.xlsx": ["--column", "age=TSO corrected"],
    "fit_jmp_censor.csv": ["--state", "0=failed", "--state", "1=suspended"],
    "state_blank_removal_date.csv": ["--state", "blank=installed"],
}


def run(capsys, case, *more):
    status = main(
        [case["command"], str(DATA / "layouts" / case["file"]), "--json", *case["options"].split(), *more]
    )
    output, errors = capsys.readouterr()
    return (json.loads(output) if status == 0 else None), errors


def figures(result):
    if "parts" in result:
        return sorted(
            (each["unit"], each["failures"], each["suspensions"], each["beta"], each["alpha"])
            for each in result["parts"]
        )
    beta, alpha = (result["parameters"][name]["value"] for name in ("beta", "alpha"))
    return [("hours", result["failures"], result["suspensions"], beta, alpha)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_layout_is_read_rightly_or_its_trouble_is_named(case, capsys):
    result, errors = run(capsys, case)
    if (
        ANSWERS.get(case["file"])
        or "parts" not in case
        or (result is None and "formula" in case.get("names", ()))
    ):
        assert any(name.lower() in errors.lower() for name in case["names"])
        assert result is None or case["outcome"] == "message"
        if not ANSWERS.get(case["file"]):
            return
        assert ANSWERS[case["file"]][0] in errors
        result, errors = run(capsys, case, *ANSWERS[case["file"]])
    assert result, errors
    for found, expected in zip(figures(result), figures(case), strict=True):
        assert (found[:3], found[3:]) == (expected[:3], pytest.approx(expected[3:], rel=1e-3))
    assert set(case.get("rows", ())) <= {problem["row"] for problem in result.get("problems", ())}
