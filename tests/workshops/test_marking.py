"""Expected values are the DAE's (Censored vs Non-Censored Weibull's Methods, 2020) or hand algebra."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleet.workshops.catalogue import WORKED_EXERCISES
from fleet.workshops.marking import by_hand, papers
from fleet.workshops.marking.questions import steps_of
from fleet.workshops.marking.steps import mark
from fleet.workshops.marking.typed import readings
from fleet.workshops.marking.verdicts import MISTAKES, RIGHT

PROBLEMS = {key: exercise.problem() for key, exercise in WORKED_EXERCISES.items()}
PAPERS = [papers.draw_paper("a secret", number) for number in range(1, 41)]


def verdict(exercise, column, age, text):
    problem = PROBLEMS[exercise]
    key = f"{column}-{[unit.age for unit in problem.units].index(age)}" if age else column
    return mark(steps_of(problem), {key: text})[key]


@pytest.mark.parametrize(
    ("exercise", "beta", "intercept", "alpha"),
    [
        ("rivets", "1.929", "-8.824", "96.89"),
        ("rivets-failures", "2.014", "-8.857", "81.16"),
        ("specimens", "0.757", "-2.564", "29.54"),
        ("specimens-failures", "0.681", "-2.023", "19.53"),
        ("gearbox", "3.847", "-25.94", "849.25"),
        ("gearbox-failures", "4.113", "-27.21", "746.70"),
        ("pump-housing", "1.21", "-9.48", "2,456"),
    ],
)
def test_the_published_results_are_right(exercise, beta, intercept, alpha):
    for key, text in {"beta": beta, "intercept": intercept, "alpha": alpha}.items():
        assert verdict(exercise, key, None, text) == RIGHT


@pytest.mark.parametrize(
    ("column", "age", "text", "expected"),
    [
        ("order", 49, "๔", "right"),
        ("order", 49, "5", "wrong"),
        ("order", 49, "2", "suspensions-ignored"),
        ("reverse", 49, "5", "right"),
        ("adjusted", 30, "1.12", "right"),
        ("adjusted", 30, "1,13", "right"),
        ("adjusted", 30, "1.1", "close"),
        ("adjusted", 49, "2", "suspensions-ignored"),
        ("adjusted", 30, "0.75", "n-failures-only"),  # (5 + 1) / (7 + 1)
        ("median", 49, "๐.๒๕๔", "right"),
        ("median", 49, "25.4%", "right"),
        ("median", 49, "25,45", "right"),
        ("median", 49, "0.3148", "suspensions-ignored"),  # the published non-censored table
        ("median", 49, "0.396", "n-failures-only"),  # (2.4375 − 0.3) / 5.4
        ("x", 49, "3.89", "right"),
        ("x", 49, "1.69", "base-10"),
        ("x", 49, "-1.225", "axes-swapped"),
        ("y", 49, "−1.23", "right"),
        ("y", 49, "1.23", "wrong"),
        ("y", 49, "-0.894", "base-10"),  # log log 1.3413
        ("beta", None, "1,929", "right"),
        ("beta", None, "2.015", "wrong"),  # the non-censored β, but this step has no suspensions to ignore
        ("beta", None, "1.9", "close"),
        ("beta", None, "2.024", "axes-swapped"),  # the published regression on X
        ("beta", None, "0.494", "axes-swapped"),  # and its slope, 1 / 2.024
        ("beta", None, "4.44", "wrong"),  # 1.929 × ln 10, but this step takes no logarithm
        ("beta", None, "about two", "unreadable"),
        ("beta", None, "nan", "unreadable"),
        ("intercept", None, "8.82", "intercept-sign"),
        ("alpha", None, "97", "right"),
        ("alpha", None, "37430", "base-10"),  # 10^(8.824 / 1.929)
        ("alpha", None, "0.0103", "intercept-sign"),  # 1 / 96.89
        ("alpha", None, "1e99", "wrong"),
    ],
)
def test_an_answer_on_the_rivets_gets_its_verdict(column, age, text, expected):
    assert verdict("rivets", column, age, text) == expected


@given(st.integers(1, 10**8), st.sampled_from(["{:.2f}", "{:,.2f}"]), st.booleans(), st.booleans())
def test_a_number_is_read_in_thai_digits_and_with_either_decimal_mark(hundredths, layout, thai, comma):
    text = layout.format(hundredths / 100)
    text = text.translate(str.maketrans(".,", ",.")) if comma else text
    text = text.translate(str.maketrans("0123456789", "๐๑๒๓๔๕๖๗๘๙")) if thai else text
    assert readings(text) == [(hundredths / 100, 0.005)]


@given(st.text(max_size=80) | st.from_regex(r"-?[0-9๐-๙.,e%]{1,80}", fullmatch=True))
def test_any_text_gets_a_verdict(text):
    steps = steps_of(PROBLEMS["rivets"])
    texts = {box.key: text for step in steps for box in step.boxes}
    assert set(mark(steps, texts)) == (set(texts) if text else set())


def worked_with_a_calculator(problem, decimals):
    """The method written out again, each result rounded before the next step uses it."""
    n, found, rank = len(problem.units), {}, 0
    for order, (age, failed, place) in enumerate(sorted((*u, i) for i, u in enumerate(problem.units)), 1):
        if failed:
            rank = found[f"adjusted-{place}"] = round(
                ((n + 1 - order) * rank + n + 1) / (n + 2 - order), decimals
            )
            share = found[f"median-{place}"] = round((rank - 0.3) / (n + 0.4), decimals)
            found[f"x-{place}"] = round(math.log(age), decimals)
            found[f"y-{place}"] = round(math.log(math.log(1 / (1 - share))), decimals)
    x, y = (np.array([value for key, value in found.items() if key[0] == axis]) for axis in "xy")
    beta = round(np.polyfit(x, y, 1)[0], decimals)
    intercept = round(y.mean() - beta * x.mean(), decimals)
    found |= {"beta": beta, "intercept": intercept, "alpha": round(math.exp(-intercept / beta), 1)}
    return {key: str(value) for key, value in found.items()}


@pytest.mark.parametrize("decimals", [2, 3, 4])
def test_rounding_at_every_step_is_never_taken_for_a_mistake(decimals):
    for problem in [*PROBLEMS.values(), *PAPERS]:
        verdicts = mark(steps_of(problem), worked_with_a_calculator(problem, decimals))
        assert set(verdicts.values()) == {RIGHT}, (problem, verdicts)


def test_the_route_without_a_mistake_agrees_with_the_engine():
    for problem in [*PROBLEMS.values(), *PAPERS]:
        for key, value in by_hand.work(problem, by_hand.Route(), by_hand.Rounding()).items():
            assert value == pytest.approx(problem.values[key], rel=1e-8, abs=1e-9)


@pytest.mark.parametrize("code", MISTAKES)
def test_a_mistake_is_named_and_never_passes_for_right_in_beta_or_alpha(code):
    for problem in [PROBLEMS["rivets"], PROBLEMS["specimens"], PROBLEMS["gearbox"], *PAPERS[:12]]:
        for route in by_hand.MISTAKEN_ROUTES[code]:
            worked = by_hand.work(problem, route, by_hand.Rounding())
            texts = {key: f"{value:.5g}" for key, value in worked.items() if math.isfinite(value)}
            verdicts = mark(steps_of(problem), texts)
            assert code in verdicts.values()
            for key in {"beta", "alpha"} & set(texts):
                if abs(worked[key] / problem.values[key] - 1) > 0.01:
                    assert verdicts[key] != RIGHT, (problem, route, key)


def test_a_long_table_asks_for_three_rows_and_a_table_without_suspensions_adjusts_nothing():
    steps = {step.key: step for step in steps_of(PROBLEMS["pump-housing"])}
    assert [box.unit.age for box in steps["median"].boxes] == [119.2, 594.6, 4780.3]
    assert not {"reverse", "adjusted"} & set(steps)


def test_no_exercise_is_handed_out_in_order():
    for problem in PROBLEMS.values():
        assert list(problem.units) != sorted(problem.units)


def test_papers_differ_by_trainee_and_by_secret_and_repeat_for_the_same():
    assert len(set(PAPERS)) == 40
    assert papers.draw_paper("a secret", 1) == PAPERS[0] != papers.draw_paper("another", 1)
    assert {steps_of(paper)[-1].boxes[0].solution for paper in PAPERS} == {
        "infant-mortality",
        "early-wear-out",
        "rapid-wear-out",
    }
