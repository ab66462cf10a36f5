"""LibreOffice calculates each workbook from nothing, and must arrive at the values that we stored."""

import io

import pytest

from analysis import LifeData, fit
from fleet.counting.from_logs import rank_rows
from fleet.logs import Row, read_log
from fleet.reports.workbook import Book, BookPart, logged_workbook, write_workbook
from fleet.samples import LOGS
from tests.reports.workbooks import labelled, opened, recalculated
from tests.support import DATA

# The DAE's rivets, out of order.
RIVETS = [(90, True), (10, False), (96, True), (30, True), (100, False), (45, False), (49, True), (82, True)]
# Ties of every kind, quantities and a failure at age 0.
AWKWARD = [
    (50, False, 4),
    (50, True, 2),
    (0, True, 1),
    (20, True, 1),
    (50, True, 1),
    (50, False, 1),
    (0, False, 1),
    (75, True, 1),
]
GROUPED = LifeData([100, 200, 250, 300], [True, True, False, True], [10, 10, 5, 10])
OTHERS = ["weibull3", "exponential", "normal", "lognormal", "loglogistic", "gumbel"]
CURVES = ["weak-batch", "mixture", "two-modes", "combined"]


def study(fitted, data):
    content = io.BytesIO()
    write_workbook(content, Book("Study", "Study", [BookPart("Study", interval=250, fit=fitted)], study=data))
    return content.getvalue()


@pytest.fixture(scope="module")
def contents():
    rows = [Row("R-1", "RIVET", age, "hours", 100, failed) for age, failed in RIVETS]
    rows += [
        Row("A-1", "AWKWARD", age, "cycles", None, failed, quantity=units) for age, failed, units in AWKWARD
    ]
    late = LifeData([105, 112, 120, 131, 150, 178, 230, 320])
    ages = [20, 35, 48, 60, 75, 110, 700, 790, 850, 900, 940, 975, 1000]
    two = LifeData(ages, [1] * 12 + [0], [1] * 12 + [5], mode=["a"] * 6 + ["b"] * 7)
    weak = LifeData([*ages[:6], 1000], [1] * 6 + [0], [1] * 6 + [30])
    return {
        "weak-batch": study(fit(weak, "weak-batch"), weak),
        "mixture": study(fit(two, "mixture"), two),
        "two-modes": study(fit(two, "two-modes"), two),
        "combined": study(fit(two, combine_modes=True), two),
        "f16": logged_workbook(rank_rows(read_log(LOGS / "f16_102sqn.csv").rows), "F-16"),
        "suspensions": logged_workbook(rank_rows(rows), "Rivets"),
        "brackets": logged_workbook(
            rank_rows(read_log(DATA / "cases" / "bracket_names_log.csv").rows), "Names"
        ),
        "grouped": study(fit(GROUPED), GROUPED),
    } | {name: study(fit(late, name), late) for name in OTHERS}


@pytest.fixture(scope="module")
def calculated(contents, tmp_path_factory):
    workbooks = {name: opened(content, values=False) for name, content in contents.items()}
    workbooks["changed"] = opened(contents["suspensions"], values=False)
    (cell,) = [cell for cell in workbooks["changed"]["1 All removals"]["I"] if cell.value == 96]
    cell.value = 20
    return recalculated(workbooks, tmp_path_factory.mktemp("office"))


@pytest.mark.parametrize("name", ["f16", "suspensions", "brackets", "grouped", *OTHERS, *CURVES])
def test_every_formula_gives_its_stored_value_and_none_an_error(contents, calculated, name):
    stored = opened(contents[name])
    formulas = [
        (sheet.title, cell.coordinate)
        for sheet in opened(contents[name], values=False)
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ]
    assert len(formulas) > 60
    for title, address in formulas:
        ours, theirs = stored[title][address].value, calculated[name][title][address].value
        wanted = ours if isinstance(ours, str) else pytest.approx(ours, rel=1e-8, abs=1e-12)
        assert theirs == wanted, f"{title}!{address}"


def test_the_formulas_give_the_daes_published_figures(calculated):
    wick, rivet = (
        labelled(calculated["f16"]["COLLING TURBINE OIL WICK AND RE"]),
        labelled(calculated["suspensions"]["RIVET"]),
    )
    assert [wick[name] for name in ("β", "α", "Intercept", "Standard Error")] == pytest.approx(
        [0.918643394, 109.701794, -4.315571446, 0.234276285]
    )
    assert [rivet[name] for name in ("β", "α", "R²")] == pytest.approx([1.929418162, 96.8893988, 0.953148084])


def test_a_changed_age_finds_its_new_rank_and_moves_beta_everywhere(calculated):
    wanted = fit(LifeData([20 if age == 96 else age for age, _ in RIVETS], [failed for _, failed in RIVETS]))
    assert labelled(calculated["changed"]["RIVET"])["β"] == pytest.approx(wanted.parameters["beta"])
    (row,) = [row for row in calculated["changed"]["4 By β"].iter_rows(values_only=True) if row[1] == "RIVET"]
    assert row[7:10] == pytest.approx((*wanted.parameters.values(), wanted.parameters["alpha"] - 100))
