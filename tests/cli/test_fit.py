import json
import re
import subprocess
import sys
from functools import reduce

import pytest

from fleet.cli.main import main
from tests.analysis.sheets import EXAMPLES
from tests.people import api_of
from tests.support import DATA, ROOT, outside_file

CASES = json.loads((DATA / "examples_expected.json").read_text(encoding="utf-8"))
RIVETS = EXAMPLES / "rivets.csv"


@pytest.fixture
def fit_json(capsys):
    def run(path, options=""):
        assert main(["fit", str(path), *options.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def sheet(tmp_path):
    def write(text):
        path = tmp_path / "sheet.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return write


def assert_holds(case, report):
    for place, expected in case["expect"].items():
        found = reduce(lambda part, key: part[int(key) if key.isdigit() else key], place.split("."), report)
        assert found == pytest.approx(expected, rel=case["relative_tolerance"]), (case["file"], place)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['options']}")
def test_the_sources_worked_examples_are_reproduced(case, fit_json):
    assert_holds(case, fit_json(EXAMPLES / case["file"], case["options"]))


@pytest.mark.parametrize("folder", ["life", "mixtures"])
def test_published_results_on_public_data_are_reproduced(folder, fit_json):
    for case in json.loads(outside_file(f"{folder}/expected.json").read_text(encoding="utf-8")):
        assert_holds(case, fit_json(outside_file(f"{folder}/{case['file']}"), case["options"]))


def test_a_line_that_contradicts_the_survivors_says_so_and_offers_the_weak_batch(fit_json, capsys):
    report = fit_json(DATA / "cases/early_batch_wearout.csv")
    assert report["caution_codes"] == ["contradicts-survivors"]
    assert report["offer"]["parameters"] == pytest.approx(
        {"share": 0.1, "beta": 2.945, "alpha": 140.1}, rel=3e-4
    )
    main(["fit", str(DATA / "cases/early_batch_wearout.csv")])
    assert "the rest last. Use --distribution weak-batch." in capsys.readouterr().out


def test_the_calibrated_r90c90_comes_before_the_textbooks(capsys):
    main(["fit", str(DATA / "cases/r90c90_five.csv")])
    assert re.search(r"R90C90: 4[01]\d.*\nR90C90 by Kotwal's formula.*: 512.7", capsys.readouterr().out)


def test_two_files_are_compared_within_the_ages_observed(capsys):
    first, second = (str(DATA / "cases" / name) for name in ("design_a.csv", "design_b.csv"))
    assert main(["fit", first, "--against", second]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("design_b lasts longer than design_a")
    assert lines[1].endswith("extrapolated: nothing is concluded from it")


def test_the_command_and_the_api_give_the_same_json_within_the_same_limits(engineer, sheet, fit_json, capsys):
    rows = [{"time": time} for time in (610, 740, 820, 905, 1040)]
    path = sheet("\n".join(str(row["time"]) for row in rows))
    for options, asked in (("", {}), ("--weibayes 500", {"method": "weibayes", "assumed_beta": 500})):
        answer = api_of(engineer).post("/api/v1/fit/", {"rows": rows, "b_life": [10], "at": [700]} | asked)
        assert answer.json() == fit_json(path, f"{options} --b-life 10 --at 700")
    assert main(["fit", str(path), *["--at=1"] * 201]) == 1
    assert "at most 200" in capsys.readouterr().err


def test_the_default_is_the_dae_method_with_calibrated_two_sided_bounds(fit_json):
    report = fit_json(RIVETS, "--b-life 10 --b-life 50 --at 40")
    assert (report["method"], report["bounds"], report["confidence"]) == ("rry", "calibrated", 0.9)
    assert (report["failures"], report["suspensions"]) == (5, 3)
    assert [life["percent"] for life in report["b_lives"]] == [10, 50]
    assert report["caution_codes"] == ["very-few-failures"]
    for estimate in (
        *report["parameters"].values(),
        report["mean_life"],
        *report["b_lives"],
        *report["reliability"],
    ):
        assert estimate["lower"] < estimate["value"] < estimate["upper"]


def test_the_table_shows_figures_bounds_and_cautions(capsys):
    assert main(["fit", str(RIVETS), "--b-life", "10", "--sides", "lower"]) == 0
    table = capsys.readouterr().out
    for text in (
        "Weibull by regression on Y",
        "calibrated, 90%, lower only",
        "1.929418",
        "B10 life",
        "Caution:",
    ):
        assert text in table


def test_the_bounds_really_given_are_named(fit_json):
    report = fit_json(EXAMPLES / "mixed_censoring.csv", "--method mle")
    assert report["bounds"] == "likelihood-ratio"
    assert "bounds-replaced" in report["caution_codes"]


def test_data_with_no_estimate_exits_with_1_and_offers_weibayes(sheet, capsys):
    assert main(["fit", str(sheet("time,state\n100,S\n200,S\n")), "--json"]) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "Weibayes" in printed.err


def test_weibayes_bounds_a_life_without_failures(sheet, fit_json):
    # By hand: α ≥ √((300² + 400²) / ln 10).
    report = fit_json(sheet("time,state\n300,S\n400,S\n"), "--weibayes 2 --b-life 10 --at 100")
    assert report["parameters"]["alpha"] == {"value": None, "lower": pytest.approx(329.50511), "upper": None}
    assert report.keys() == fit_json(RIVETS).keys()


def test_an_unknown_mode_lists_the_known_ones(sheet, capsys):
    assert main(["fit", str(sheet("time,mode\n1,Crack\n2,Leak\n")), "--mode", "Wear"]) == 1
    assert "Crack, Leak" in capsys.readouterr().err


@pytest.mark.parametrize(
    "options", ["--confidence 90", "--confidence nan", "--b-life 100", "--at -1", "--at x", "--method guess"]
)
def test_a_wrong_call_exits_with_2(options):
    with pytest.raises(SystemExit) as stop:
        main(["fit", str(RIVETS), *options.split()])
    assert stop.value.code == 2


def test_the_command_loads_neither_django_nor_the_slow_parts_of_scipy():
    script = (
        "import sys; from fleet.cli.main import main; main(['fit', sys.argv[1]]);"
        "sys.exit(any(name in sys.modules for name in ('django', 'scipy.stats', 'scipy.optimize')))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script, RIVETS], cwd=ROOT, capture_output=True).returncode == 0
    )


def test_a_row_with_a_count_of_0_is_as_if_absent(sheet, fit_json):
    path = DATA / "cases/zero_count.csv"
    assert fit_json(path, "--method mle") == fit_json(
        sheet(path.read_text().replace("400,F,0,200\n", "")), "--method mle"
    )


def test_two_columns_are_two_designs(sheet, fit_json):
    report = fit_json(sheet("Brass,Steel\n105,3100\n422,4200\n446,4900\n660,5400\n413,6000\n,7100"))
    assert [(each["name"], each["fit"]["failures"]) for each in report["designs"]] == [
        ("Brass", 5),
        ("Steel", 6),
    ]
    assert (report["comparison"]["favoured"], report["comparison"]["significant"]) == ("second", True)


@pytest.mark.parametrize(("header", "is_told"), [("Part_Number", True), ("Note", False)])
def test_a_removal_log_is_told_that_its_parts_are_pooled(header, is_told, tmp_path, capsys):
    (tmp_path / "log.csv").write_text(f"{header},TSO\nA-1,10\nA-1,25\nB-2,70")
    assert main(["fit", str(tmp_path / "log.csv"), "--bounds", "fisher"]) == 0
    assert ("fleetlife rank" in capsys.readouterr().err) == is_told
