"""A slip costs once, and the page's own digits pass. The method is written out again here, as the oracle."""

import math

import numpy as np
import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from fleet.counting.from_logs import rank_rows
from fleet.logs import Row
from fleet.workshops.catalogue import WORKED_EXERCISES
from fleet.workshops.deliverables import RankedLog
from fleet.workshops.marking import papers
from fleet.workshops.marking.questions import steps_of
from fleet.workshops.marking.steps import mark
from fleet.workshops.marking.verdicts import EARN_MARKS, RIGHT

PAPERS = [papers.draw_paper("a secret", number) for number in range(1, 13)]


def pattern_of(beta):
    """As docs/reference/ranking.md has the patterns."""
    return (
        "infant-mortality"
        if beta < 0.95
        else "random"
        if beta <= 1.05
        else "early-wear-out"
        if beta <= 4
        else "rapid-wear-out"
    )


def sat(problem, slipped, slip, decimals=4):
    """A test in which the answer to one box goes through `slip`, and the rest is rightly worked from it."""
    found, n = {}, len(problem.units)

    def put(key, value, digits=decimals):
        value = value if isinstance(value, str) else round(float(value), digits)
        found[key] = slip(value) if key == slipped else value
        return found[key]

    by_age = sorted(range(n), key=lambda place: problem.units[place].age)
    for order, place in enumerate(by_age, 1):
        put(f"order-{place}", order)
    rank, failures = 0, [place for place in by_age if problem.units[place].failed]
    for place in failures:
        reverse = put(f"reverse-{place}", n + 1 - found[f"order-{place}"])
        rank = put(f"adjusted-{place}", (reverse * rank + n + 1) / (reverse + 1))
        share = put(f"median-{place}", (rank - 0.3) / (n + 0.4))
        put(f"x-{place}", math.log(problem.units[place].age))
        put(f"y-{place}", math.log(math.log(1 / (1 - share))))
    x, y = (np.array([found[f"{axis}-{place}"] for place in failures]) for axis in "xy")
    beta = put("beta", np.polyfit(x, y, 1)[0])
    intercept = put("intercept", y.mean() - beta * x.mean())
    put("alpha", float(f"{math.exp(-intercept / beta):.4g}"), 300)
    put("response", put("pattern", pattern_of(beta)))
    put("share", "63")
    return {key: value if isinstance(value, str) else f"{value:.10g}" for key, value in found.items()}


def lost(problem, texts):
    verdicts = mark(steps_of(problem, is_test=True), texts, follow_slips=True)
    return {key for key in texts if verdicts[key] not in EARN_MARKS}


@settings(max_examples=80, phases=[Phase.generate])
@given(st.sampled_from(PAPERS), st.data(), st.sampled_from([-0.5, -0.1, 0.08, 0.3, 1]), st.integers(2, 4))
def test_one_slip_anywhere_costs_only_its_own_box(problem, data, error, decimals):
    box = data.draw(st.sampled_from([box for step in steps_of(problem, is_test=True) for box in step.boxes]))

    def slip(value):
        if box.choices:
            return next(choice for choice in box.choices if choice != value)
        return (
            value + math.copysign(1, error)
            if box.key.startswith(("order", "reverse"))
            else value * (1 + error)
        )

    try:
        texts = sat(problem, box.key, slip, decimals)
    except (ValueError, ZeroDivisionError, OverflowError):
        # A median rank above 1 has no logarithm, so the trainee must go back.
        assume(False)
    assume(float(texts["beta"]) > 0 and 1e-90 < float(texts["alpha"]) < 1e90)
    assert lost(problem, texts) <= {box.key}


def test_a_first_adjusted_rank_of_1_1_loses_two_marks():
    problem = next(each for each in PAPERS if each.values[f"adjusted-{each.failures[0]}"] > 1.11)
    steps, key = steps_of(problem, is_test=True), f"adjusted-{problem.failures[0]}"
    verdicts = mark(steps, sat(problem, key, lambda value: 1.1), follow_slips=True)
    assert sum(papers.step_marks(steps, verdicts).values()) == 100 - 10 / 5


def test_figures_that_follow_from_nothing_earn_nothing():
    problem = PAPERS[0]
    texts = {key: "7.77" for key in sat(problem, "", None) if key not in ("pattern", "response", "share")}
    assert len(lost(problem, texts)) >= len(texts) - 1


def wear(page):
    return (page["t"] / page["α"]) ** page["β"]


FORMULAS = {
    "reverse": lambda page: page["n"] + 1 - page["Rank"],
    "beta": lambda page: page["Sxy"] / page["Sxx"],
    "intercept": lambda page: page["ȳ"] - page["β"] * page["x̄"],
    "alpha": lambda page: math.exp(-page["c"] / page["β"]),
    "actual": lambda page: math.exp(-wear(page)),
    "design": lambda page: math.exp(-page["t"] / page["TBO"]),
    "warranty": lambda page: page["α"] * (-math.log(0.95)) ** (1 / page["β"]),
    "density": lambda page: page["β"] / page["t"] * wear(page) * math.exp(-wear(page)),
    "cumulative": lambda page: 1 - math.exp(-wear(page)),
}


def from_the_page(steps, n):
    """Each box worked from the digits that its step prints, as the page's calculator would."""
    texts, rank = {}, 0
    for step, box in [(each, box) for each in steps for box in each.boxes]:
        column = box.key.partition("-")[0]
        page = {str(each.label): float(each.text.replace("−", "-")) for each in (*step.given, *box.given)}
        if column == "adjusted":
            value = rank = float(f"{(page['Reverse Rank'] * rank + n + 1) / (page['Reverse Rank'] + 1):.6g}")
        elif column == "median":
            value = (page.get("Adjusted Rank", page.get("Rank", page.get("i"))) - 0.3) / (n + 0.4)
        elif column == "y":
            value = math.log(math.log(1 / (1 - page["Median Rank"])))
        elif column in FORMULAS:
            value = FORMULAS[column]({"n": n} | page)
        else:
            continue
        texts[box.key] = f"{value:.6g}"
    return texts


@pytest.mark.parametrize("key", WORKED_EXERCISES)
def test_an_exercise_worked_from_the_pages_digits_passes(key):
    problem = WORKED_EXERCISES[key].problem()
    texts = from_the_page(steps_of(problem), len(problem.units))
    assert {"beta", "intercept", "alpha"} <= set(texts)
    assert set(mark(steps_of(problem), texts).values()) == {RIGHT}
    for box, text in texts.items():
        assert box.startswith("adjusted") or mark(steps_of(problem), {box: text}) == {box: RIGHT}


@given(st.lists(st.integers(1, 5000), min_size=3, max_size=12, unique=True), st.sampled_from([0.01, 1, 30]))
def test_any_log_worked_from_the_pages_digits_passes(ages, scale):
    log = RankedLog(rank_rows([Row("1", "PUMP", age * scale, "hours", 5000 * scale) for age in ages]))
    texts = from_the_page(log.steps, len(ages))
    assert len(texts) == 7
    assert {key: text for key, text in texts.items() if mark(log.steps, texts)[key] != RIGHT} == {}


def test_the_non_censored_gearbox_takes_its_own_quotient():
    steps = steps_of(WORKED_EXERCISES["gearbox-failures"].problem())
    assert mark(steps, {"beta": f"{0.3848 / 0.0936:.6g}"}) == {"beta": RIGHT}


def test_a_wrong_choice_is_not_told_to_check_its_numbers():
    choice = steps_of(PAPERS[0])[-1].boxes[0]
    assert "number" not in choice.feedback("wrong")
    assert "number" in steps_of(PAPERS[0])[-2].boxes[0].feedback("wrong")
