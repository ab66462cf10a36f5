import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from analysis import InputError, LifeData, fit
from analysis.decisions import (
    BASES,
    VERDICTS,
    basis_note,
    bound_text,
    chance_note,
    judge,
    judge_groups,
    outside_bounds_note,
    verdict_name,
    verdict_sentence,
)
from analysis.decisions import _critical_values as tables
from benchmarks import make_critical_values as generator
from benchmarks.verdict_errors import OBSERVATIONS, judge_simulated
from fleet.samples import LOGS

NOZZLE = [286, 257, 214, 229]
AGES = st.floats(1e-3, 1e5) | st.sampled_from([0.0, 10.0, 400.0])
ROWS = st.lists(st.tuples(AGES, st.booleans(), st.integers(1, 3)), min_size=1, max_size=25)
INTERVALS = st.sampled_from([np.nan, 400.0, 1e5])


def sample_ages(log, part_number):
    with (LOGS / f"{log}.csv").open(encoding="utf-8-sig", newline="") as file:
        return [float(row[10].replace(",", "")) for row in csv.reader(file) if row[1].startswith(part_number)]


def life_data(rows):
    return LifeData(*zip(*rows, strict=True))


@pytest.mark.parametrize(
    ("log", "part_number", "interval", "verdict"),
    [
        ("f16_102sqn", "746451-5", 400, "infant-mortality"),
        ("f16_102sqn", "27910-9", 400, "wear-out"),
        ("f16_102sqn", "752003-7", 200, "inconclusive"),
        ("c130h_601sqn", "733872", 5000, "inconclusive"),
    ],
    ids=["water separator", "start fuel nozzle", "wick", "pump housing"],
)
def test_the_sample_logs_get_their_verdicts(log, part_number, interval, verdict):
    assert (
        judge(LifeData(sample_ages(log, part_number)), interval=interval, complete=False).verdict == verdict
    )


def test_beta_without_survivors_maximises_scipys_truncated_likelihood():
    ages = np.array([12, 30, 41, 55, 70, 96, 130, 180])

    def cost(logs):
        law = stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1]))
        return -(law.logpdf(ages) - law.logcdf(200)).sum()

    best = optimize.minimize(cost, [0, 4], method="Nelder-Mead", options={"xatol": 1e-8})
    assert judge(LifeData(ages), interval=200, complete=False).beta == pytest.approx(np.exp(best.x[0]), 1e-5)


def test_an_endless_scale_gives_the_power_laws_beta():
    # With α infinite the density is β u^(β − 1), whose estimate is −1 / mean(ln u).
    ages = np.array([1, 300, 350, 390, 399])
    judged = judge(LifeData(ages), interval=400, complete=False)
    assert judged.beta == pytest.approx(-1 / np.log(ages / 400).mean())


def test_a_complete_sample_gets_the_exact_bounds_of_thoman_bain_and_antle():
    # Their table (1969) puts the 5% and 95% points of estimate / β at 0.738 and 1.807 for 10 failures.
    data = LifeData(stats.weibull_min(2).ppf((np.arange(10) + 0.7) / 10.4))
    judged = judge(data, interval=None, complete=True)
    assert judged.beta == pytest.approx(fit(data, method="mle").parameters["beta"])
    assert (judged.beta / judged.upper, judged.beta / judged.lower) == pytest.approx((0.738, 1.807), rel=0.02)


def test_survivors_from_only_some_squadrons_are_ignored():
    partial = LifeData([*NOZZLE, 400, 50], [1, 1, 1, 1, 0, 0], [1, 1, 1, 1, 90, 7])
    assert judge(partial, interval=400, complete=False) == judge(
        LifeData(NOZZLE), interval=400, complete=False
    )
    assert judge(partial, interval=400, complete=True).beta < 3


@pytest.mark.parametrize(
    ("interval", "complete", "basis"),
    [
        (400, True, "with-survivors"),
        (286, False, "failures-before-interval"),
        (285, False, "failures-before-oldest"),
        (None, False, "failures-before-oldest"),
    ],
)
def test_the_basis_follows_from_what_is_known(interval, complete, basis):
    assert judge(LifeData(NOZZLE), interval=interval, complete=complete).basis == basis


def test_units_at_age_zero_are_left_out():
    with_zeros = LifeData([0, 0, *NOZZLE], [1, 0, 1, 1, 1, 1])
    assert judge(with_zeros, interval=400, complete=True) == judge(
        LifeData(NOZZLE), interval=400, complete=True
    )


@pytest.mark.parametrize("complete", [False, True])
@pytest.mark.parametrize(
    ("data", "code"),
    [
        (LifeData([]), "verdict-too-few-failures"),
        (LifeData([0, 10, 20]), "verdict-too-few-failures"),
        (LifeData([50], count=[5]), "verdict-equal-ages"),
        (LifeData([0.3, 0.1 + 0.2, 0.3]), "verdict-equal-ages"),
        (LifeData([10, 20, 30], last_inspected=[5, 20, 30]), "verdict-inexact-ages"),
        (LifeData([10, 20, 30], entry=[5, 0, 0]), "verdict-inexact-ages"),
    ],
)
def test_data_that_gives_no_verdict_says_why(data, code, complete):
    judged = judge(data, interval=400, complete=complete)
    assert (judged.verdict, judged.lower, judged.upper, judged.reason.code) == (None, None, None, code)


def test_equal_failure_ages_are_judged_when_units_outlived_them():
    # SciPy's censored Weibull fit of these data gives 2.4793.
    data = LifeData([500, 300, 600, 800, 900, 1000], [1, 0, 0, 0, 0, 0], [5, 1, 1, 1, 1, 1])
    assert judge(data, interval=None, complete=True).beta == pytest.approx(2.4793, abs=1e-4)


def test_a_hundred_thousand_failures_give_narrow_bounds_around_the_truth():
    ages = 500 * (-np.log1p(np.expm1(-1) * (np.arange(100_000) + 0.5) / 100_000)) ** (1 / 1.5)
    judged = judge(LifeData(ages), interval=500, complete=False)
    assert 1.48 < judged.lower < 1.5 < judged.upper < 1.52


@given(ROWS, INTERVALS, st.booleans())
def test_the_verdict_is_what_the_bounds_say(rows, interval, complete):
    judged = judge(life_data(rows), interval=interval, complete=complete)
    assert (judged.verdict is None) == (judged.reason is not None)
    if judged.verdict:
        assert 0 < judged.lower < judged.beta < judged.upper < np.inf
        assert (judged.verdict == "wear-out") == (judged.lower > 1)
        assert (judged.verdict == "infant-mortality") == (judged.upper < 1)


@given(st.lists(st.tuples(ROWS, INTERVALS, st.booleans()), min_size=1, max_size=5), st.randoms())
def test_batch_order_and_counts_do_not_change_a_digit(parts, random):
    units = [
        (age, failed, 1, part)
        for part, (rows, _, _) in enumerate(parts)
        for age, failed, count in rows
        for _ in range(count)
    ]
    random.shuffle(units)
    *columns, ids = zip(*units, strict=True)
    _, intervals, completes = zip(*parts, strict=True)
    batch = judge_groups(LifeData(*columns), ids, interval=intervals, complete=completes)
    for position, (rows, interval, complete) in enumerate(parts):
        assert batch.at(position) == judge(life_data(rows), interval=interval, complete=complete)


@given(st.floats(0.2, 5), st.sampled_from([1e-9, 1, 1e9]), st.booleans())
def test_a_power_of_the_ages_divides_the_bounds_and_their_unit_changes_nothing(power, unit, complete):
    ages = np.array([12, 30, 41, 155, 170, 196.0])
    plain = judge(LifeData(ages), interval=200, complete=complete)
    raised = judge(LifeData(unit * ages**power), interval=unit * 200**power, complete=complete)
    assert (raised.lower * power, raised.upper * power) == pytest.approx((plain.lower, plain.upper), 1e-6)


@pytest.mark.parametrize("observation", OBSERVATIONS)
@pytest.mark.parametrize(("mean_life", "failures"), [(0.2, 3), (1, 5), (10, 10)])
def test_random_failures_seldom_get_a_verdict(observation, mean_life, failures):
    verdicts = judge_simulated(1, mean_life, failures, observation, parts=3000).verdict
    assert np.mean(verdicts == "wear-out") <= 0.07
    assert np.mean(verdicts == "infant-mortality") <= 0.07


@pytest.mark.parametrize("observation", OBSERVATIONS[:2])
@pytest.mark.parametrize(("beta", "verdict"), [(0.5, "infant-mortality"), (3, "wear-out")])
def test_thirty_failures_confirm_a_real_pattern(observation, beta, verdict):
    assert np.mean(judge_simulated(beta, 10, 30, observation, parts=1500).verdict == verdict) >= 0.85


@pytest.mark.parametrize("design", [generator.censored, generator.cut_at_interval, generator.cut_at_oldest])
@pytest.mark.parametrize(("row", "column"), [(0, 0), (2, 4), (4, 10)])
def test_the_stored_critical_values_match_a_fresh_simulation(design, row, column):
    scales = tables.FAILED_SHARES if design is generator.censored else tables.SCALED_HAZARDS
    fresh = generator.critical_values(design, tables.FAILURES[row], scales[column], 10_000, seed=7)
    stored = [tail[row][column] for tail in getattr(tables, design.__name__.upper())]
    assert fresh == pytest.approx(stored, abs=0.08)


@pytest.mark.parametrize(("ids", "interval"), [([1, 2], 400), ([1, 1, 2], [400] * 3), ([1, None, 2], 400)])
def test_columns_that_do_not_match_are_refused(ids, interval):
    with pytest.raises(InputError, match="must be a list of"):
        judge_groups(LifeData([1, 2, 3]), ids, interval=interval, complete=False)


def test_a_bound_near_one_is_never_shown_as_one():
    assert [bound_text(bound) for bound in (0.9996, 1.004, 2.345678, 0.0004)] == [
        "0.9996",
        "1.004",
        "2.35",
        "0.0004",
    ]


def test_every_verdict_and_basis_has_its_own_sentence():
    sentences = [basis_note(basis) for basis in BASES]
    sentences += [
        note for verdict in VERDICTS for note in (verdict_name(verdict), verdict_sentence(verdict, 0.2, 0.6))
    ]
    assert len(set(map(str, sentences))) == 9


def test_a_dae_beta_outside_the_bounds_is_explained():
    assert outside_bounds_note(1.2, 0.6, 1.4, "failures-before-interval") is None
    assert "missing survivors" in str(outside_bounds_note(1.6, 0.6, 1.4, "failures-before-interval"))
    assert "tilt" in str(outside_bounds_note(1.6, 0.6, 1.4, "with-survivors"))


def test_chance_confirms_one_part_in_ten():
    assert "about 4.8," in str(chance_note(48))
