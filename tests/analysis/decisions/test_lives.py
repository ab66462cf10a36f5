import csv
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from analysis import InputError, LifeData, fit
from analysis.decisions import (
    FAILURES_ONLY,
    FLYING_HOURS,
    SURVIVORS,
    Airframes,
    Life,
    Terms,
    Watched,
    Years,
    estimate_lives,
    judge,
    mtbur,
)
from analysis.decisions._installations import count_dispersion, failures_from_new
from tests.support import DATA, outside_file

AGES = [40, 170, 260, 420, 510, 640, 700, 880]


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def case(name):
    rows = rows_of(DATA / "cases" / name)
    time, count, entry = ([float(row.get(key, 0)) for row in rows] for key in ("time", "count", "entry"))
    return LifeData(time, [row["state"] == "F" for row in rows], count, entry=entry)


def life_of(watched):
    (life,) = estimate_lives(watched).values()
    return life


def flown(ages, start, end, positions, interval=1000, **more):
    terms = Terms([0], FLYING_HOURS, interval)
    return Watched(LifeData(ages), 0, terms, Airframes([0], start, end, positions), **more)


def test_a_log_begun_in_mid_life_is_not_taken_for_wear_out():
    data = case("window_with_entry.csv")
    life = life_of(Watched.of_survivors(data, 1000))
    # The engine's general maximum likelihood solver shares no code with this one.
    assert life.model.parameters == pytest.approx(fit(data, method="mle").parameters, rel=1e-4)
    assert life.fails_before_tbo.value == pytest.approx(0.126, abs=0.001)
    assert (life.basis, life.verdict, life.advice) == ("survivors", "inconclusive", "keep")


def test_the_same_log_counted_from_new_looks_better_but_earns_no_extension():
    data = case("window_with_entry.csv")
    life = life_of(Watched.of_survivors(LifeData(data.time, data.failed, data.count), 1000, dated=False))
    assert life.fails_before_tbo.value < 0.08
    assert (life.advice, life.lacks) == ("keep", "period")


def test_the_buses_replacements_and_miles_give_the_fit_with_survivors():
    replaced = rows_of(outside_file("usage/bus_engine_replacements.csv"))
    miles = {
        row["bus"]: float(row["miles_since_new"]) for row in rows_of(outside_file("usage/bus_miles.csv"))
    }
    ages, running = [float(row["age"]) for row in replaced], dict(miles)
    for row in replaced:
        running[row["bus"]] -= float(row["age"])
    everything = LifeData([*ages, *running.values()], [1] * len(ages) + [0] * len(running))
    known = fit(everything, method="mle").parameters
    airframes = Airframes([0] * len(miles), 0, list(miles.values()))
    life = life_of(Watched(LifeData(ages), 0, Terms([0], FLYING_HOURS), airframes))
    assert life.beta.value == pytest.approx(known["beta"], rel=0.1)
    assert life.alpha.value == pytest.approx(known["alpha"], rel=0.04)


def best_by_scipy(log_likelihood):
    found = optimize.minimize(
        lambda x: -log_likelihood(stats.weibull_min(np.exp(x[0]), scale=np.exp(x[1]))),
        [0, 8],
        method="Nelder-Mead",
        options={"xatol": 1e-5, "fatol": 1e-8},
    )
    return pytest.approx(dict(zip(("beta", "alpha"), np.exp(found.x), strict=True)), rel=2e-3)


def test_three_bases_under_three_tbos_pool_as_the_formulas_say():
    listed, steady, alone = [300, 650], AGES, [90, 380, 470]

    def log_likelihood(law):
        survivors = law.logpdf(listed).sum() - law.logsf(200) + 9 * (law.logsf(800) - law.logsf(500))
        grid = np.linspace(0, 1000, 2001)
        installed = 40_000 / integrate.trapezoid(law.sf(grid), grid)
        hours = (law.logpdf(steady) + np.log(installed)).sum() - installed * law.cdf(1000)
        return survivors + hours + (law.logpdf(alone) - law.logcdf(600)).sum()

    data = LifeData(
        [*listed, 800, *steady, *alone],
        [1, 1, 0] + [1] * 11,
        [1, 1, 9] + [1] * 11,
        entry=[0, 200, 500] + [0] * 11,
    )
    terms = Terms([7] * 3, [SURVIVORS, FLYING_HOURS, FAILURES_ONLY], [800, 1000, 600], part_interval=1000)
    life = life_of(Watched(data, [0] * 3 + [1] * 8 + [2] * 3, terms, Airframes([1], 9000, 11_000, 20)))
    assert life.model.parameters == best_by_scipy(log_likelihood)
    assert (life.basis, life.failures, life.interval, life.lacks) == ("mixed", 13, 1000, "flying-hours")
    # 300 + 450 + 9 × 300 hours listed, and 40,000 flown. The third squadron's failures have no hours.
    assert life.mtbur.value == pytest.approx(43_450 / 10)


def test_a_position_renewed_from_new_has_the_failures_of_renewal_theory():
    # With β 1 the renewals change nothing: the failures are hours / α.
    assert failures_from_new(np.ones(1), np.log([0.7]), 96)[0, [32, 96]] == pytest.approx(
        [0.7, 2.1], rel=0.015
    )
    # F + F∗F + F∗F∗F as a series for β 2, with x = (t/α)²: x − x²/3 + x³/9 − x⁴/34.
    assert failures_from_new(np.array([2.0]), np.log([0.5]), 32)[0, 32] == pytest.approx(0.4288, rel=0.01)


def test_the_dispersion_of_a_count_is_that_of_renewal_theory():
    # Poisson for β 1; with no TBO in reach, the life's squared coefficient of variation, 4/π − 1 for β 2.
    assert count_dispersion(np.array([1, 2.0]), np.log([0.8, 50])) == pytest.approx([1, 4 / np.pi - 1])


def test_a_young_fleets_early_failures_are_not_taken_for_infant_mortality():
    ages = np.linspace(5, 295, 30)
    assert life_of(flown(ages, 0, 300, 300)).beta.value == pytest.approx(1.05, abs=0.1)


def test_airframes_between_young_and_old_get_bounds_that_hold_both_readings():
    between, steady = (life_of(flown(AGES, start, start + 700, 50)) for start in (1100, 9000))
    assert between.beta.lower <= steady.beta.lower < steady.beta.upper <= between.beta.upper
    assert between.beta != steady.beta


def test_a_unit_older_than_every_airframe_still_gets_a_life():
    life = life_of(flown(AGES, 100, 600, 60))
    assert life.beta.lower < 1 < life.beta.upper
    assert life.fails_before_tbo.lower < 8 / 30 < life.fails_before_tbo.upper


def test_a_life_far_shorter_than_the_airframes_hours_keeps_its_rate():
    ages = stats.expon(scale=50).ppf((np.arange(200) + 0.5) / 200)
    life = life_of(flown(ages, 10_000, 11_000, 10, interval=None))
    assert life.model.parameters == pytest.approx({"beta": 1, "alpha": 50}, rel=0.03)


def test_a_squadron_with_hours_and_no_failure_lengthens_the_life():
    terms, spans = Terms([0, 0], FLYING_HOURS, 1000), Airframes([0, 1], 9000, 10_000, 80)
    both, one = life_of(Watched(LifeData(AGES), 0, terms, spans)), life_of(flown(AGES, 9000, 10_000, 80))
    assert both.mtbur.value == 2 * one.mtbur.value == 20_000
    assert both.fails_before_tbo.value == pytest.approx(one.fails_before_tbo.value / 2, rel=0.04)


def test_mtbur_has_the_chi_square_bounds():
    # 2U / χ²(0.95; 82) and 2U / χ²(0.05; 80); with no removal, U / ln 20.
    found = mtbur([40, 0], 851_280)
    assert [each[0] for each in vars(found).values()] == pytest.approx([21_282, 16_349, 28_192], abs=0.6)
    assert (found.lower[1], found.upper[1]) == (pytest.approx(851_280 / np.log(20)), np.inf)


@pytest.mark.parametrize("ages", [[], [0], [300, 500]])
def test_up_to_two_failures_get_mtbur_or_its_lower_bound(ages):
    life = life_of(flown(ages, 5000, 6000, 12))
    assert (life.basis, life.beta, life.verdict, life.advice) == ("flying-hours", None, None, None)
    assert life.mtbur.value == (12_000 / len(ages) if ages else None)
    assert life.mtbur.lower == pytest.approx(24_000 / stats.chi2.ppf(0.95, 2 * len(ages) + 2), rel=1e-5)


def test_hours_without_airframe_hours_give_the_rate_and_leave_beta_to_the_failures():
    life = life_of(Watched(LifeData(AGES), 0, Terms([0], FLYING_HOURS, 1000, unit_hours=40_000)))
    alone = judge(LifeData(AGES), interval=1000, complete=False)
    assert (life.mtbur.value, life.alpha, life.lacks) == (5000, None, "airframe-hours")
    assert life.beta.upper == pytest.approx(alone.upper, rel=1e-5)
    assert life.why.code == "needs-airframe-hours"


@pytest.mark.parametrize(("basis", "complete"), [(FAILURES_ONLY, False), (SURVIVORS, True)])
def test_removals_alone_and_units_from_new_keep_the_verdict_of_judge(basis, complete):
    data = LifeData([286, 257, 214, 229, 400], [1, 1, 1, 1, 0], [1, 1, 1, 1, 6])
    life, judged = (
        life_of(Watched(data, 0, Terms([0], basis, 400))),
        judge(data, interval=400, complete=complete),
    )
    assert (life.verdict, life.verdict_basis) == (judged.verdict, judged.basis)
    assert [*vars(life.beta).values()] == pytest.approx([judged.beta, judged.lower, judged.upper], rel=1e-5)


def test_a_young_fleets_removals_alone_confirm_no_wear_out():
    data = LifeData([286, 257, 214, 229])
    life = life_of(Watched(data, 0, Terms([0], FAILURES_ONLY, 5000, could_reach=False)))
    assert (life.verdict, life.beta, life.sentence.code) == ("inconclusive", None, "verdict-young-fleet")


def test_a_young_fleets_removals_do_not_make_an_old_fleets_look_like_infant_mortality():
    data, term = LifeData([*AGES, *np.linspace(1, 40, 20)]), [0] * 8 + [1] * 20
    life = life_of(Watched(data, term, Terms([0, 0], FAILURES_ONLY, 1000, could_reach=[True, False])))
    assert (life.verdict, life.failures) == ("inconclusive", 8)


def test_removals_alone_under_two_tbos_are_judged_under_the_one_that_keeps_most():
    data = LifeData([*AGES, 30, 60])
    life = life_of(Watched(data, [0] * 8 + [1] * 2, Terms([0, 0], FAILURES_ONLY, [1000, 100])))
    assert (life.mixed_intervals, life.failures) == (True, 8)


def test_shares_of_a_row_add_up_to_the_row():
    data = case("window_with_entry.csv")
    thirds = data.select(np.arange(len(data)).repeat(3))
    watched = Watched(thirds, 0, Terms([0], SURVIVORS, 1000, dated=True), share=1 / 3)
    assert life_of(watched) == life_of(Watched.of_survivors(data, 1000))


def test_each_years_expected_failures_follow_its_hours():
    years = Years([0] * 3, [2020, 2021, 2022], [1, 2, 1], [2, 5, 1])
    life = life_of(flown(AGES, 9000, 10_000, 80, years=years))
    assert [each.expected for each in life.years] == pytest.approx([2, 4, 2], rel=0.02)
    assert [(each.year, each.logged) for each in life.years] == [(2020, 2), (2021, 5), (2022, 1)]
    assert (life.misfit, life.advice) == (None, "keep")


def test_advice_is_withheld_when_the_years_disagree():
    years = Years([0] * 4, range(2020, 2024), None, [2, 3, 2, 25])
    life = life_of(flown(np.linspace(10, 990, 32), 9000, 10_000, 200, years=years))
    assert (life.advice, life.why.code, life.why.values["year"]) == (None, "years-disagree", 2023)


@pytest.mark.parametrize("basis", [SURVIVORS, FLYING_HOURS])
def test_a_rise_that_age_explains_is_no_disagreement(basis):
    # 600 new units fly 200 hours a year for four years. F = (t / 2,000)³ puts 1, 4, 11 and 22 in the years.
    ages = 800 * ((np.arange(38) + 0.5) / 38) ** (1 / 3)
    data = LifeData([*ages, 800], [1] * 38 + [0], [1] * 38 + [562])
    years = Years([0] * 4, range(4), 1, np.bincount((ages // 200).astype(int)))
    terms, spans = Terms([0], basis, 1000, dated=True), Airframes([0], 0, 800, 600)
    life = life_of(Watched(data, 0, terms, spans, years, since=0, until=data.time / 200))
    assert [each.expected for each in life.years] == pytest.approx([0.6, 4.2, 11.3, 21.9], abs=0.7)
    assert life.misfit is None


def test_advice_is_withheld_when_the_line_contradicts_the_ages():
    for watched in (
        Watched.of_survivors(case("early_batch_wearout.csv"), 1000),
        flown(np.linspace(60, 200, 10), 9000, 10_000, 100),
    ):
        life = life_of(watched)
        assert (life.advice, life.why.code) == (None, "ages-disagree")


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: Terms([0], "guess"), "bad-basis"),
        (lambda: Terms([0], SURVIVORS, unit_hours=-1), "bad-amount"),
        (lambda: Terms([0, 1], SURVIVORS, [1, 2, 3]), "bad-list"),
        (lambda: Airframes([0], 500, 400), "bad-span"),
        (lambda: Watched(LifeData([1]), 1, Terms([0], SURVIVORS)), "bad-term"),
        (lambda: Watched.of_survivors(LifeData([5], last_inspected=[1]), 9), "planning-inexact-ages"),
    ],
)
def test_bad_input_is_named(make, code):
    with pytest.raises(InputError) as refusal:
        make()
    assert refusal.value.message.code == code


def any_force(seed):
    """Terms of every kind with no regard for sense: ages past the TBO and the airframes, ties, zeros."""
    rng = np.random.default_rng(seed)
    count, rows, spans = 24, 150, 40
    terms = Terms(
        rng.integers(0, 12, count),
        rng.choice([SURVIVORS, FLYING_HOURS, FAILURES_ONLY], count),
        rng.choice([np.nan, 400, 1000, 1000], count),
        rng.choice([np.nan, np.nan, 0, 300, 1e5], count),
        rng.random(count) < 0.7,
        rng.random(count) < 0.7,
    )
    time = np.round(rng.weibull(rng.choice([0.4, 1, 9, 300]), rows) * rng.choice([3, 300, 900]))
    entry = np.floor(
        time * rng.random(rows) ** rng.choice([0.02, 1]) * (rng.random(rows) < rng.choice([0, 0.5, 1]))
    )
    failed = rng.random(rows) < 0.6
    data = LifeData(time, failed, np.where(failed, 1, rng.choice([1, 30], rows)), entry=entry)
    start = rng.choice([0, 100, 1500, 9000], spans)
    end, rough = start + rng.choice([0, 50, 3000], spans), rng.random(spans) < 0.2
    airframes = Airframes(rng.integers(0, count, spans), start, end, 4, rough)
    years = Years(np.arange(count).repeat(2), [1, 2] * count, rng.choice([0, 1, np.nan], 2 * count), 1)
    return Watched(data, rng.integers(0, count, rows), terms, airframes, years)


@settings(max_examples=30, deadline=None)
@given(st.integers(0, 10**6))
def test_any_records_give_ordered_bounds_that_store_whole(seed):
    for life in estimate_lives(any_force(seed)).values():
        assert Life.from_json(json.loads(json.dumps(life.to_json(), allow_nan=False))) == life
        assert str(life.why) and str(life.sentence) and (life.headline is None) == (life.advice is None)
        for estimate in filter(None, (life.beta, life.alpha, life.fails_before_tbo, life.mtbur, life.b10)):
            figures = [each for each in (estimate.lower, estimate.value, estimate.upper) if each is not None]
            assert figures == sorted(figures)
        assert life.advice != "extend" or life.basis == "survivors"


@settings(max_examples=10, deadline=None)
@given(st.integers(0, 10**6))
def test_a_life_depends_on_neither_the_batch_nor_the_order_of_rows(seed):
    watched = any_force(seed)
    for part, life in list(estimate_lives(watched).items())[:3]:
        own = watched.of_part(part)
        back = slice(None, None, -1)
        turned = Watched(own.data.select(back), own.term[back], own.terms, own.airframes, own.years)
        assert life_of(turned) == life


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_unit_of_age_changes_nothing(factor):
    usual = life_of(flown(AGES, 200, 1700, 30))
    scaled = life_of(flown(np.multiply(AGES, factor), 200 * factor, 1700 * factor, 30, 1000 * factor))
    assert scaled.beta == usual.beta
    assert scaled.alpha.upper == pytest.approx(usual.alpha.upper * factor, rel=1e-5)


def test_the_mean_of_young_airframes_gives_no_verdict_that_rests_on_their_spread():
    # Random failures of aircraft that began the log with 0 to 300 hours, and flew 250 more.
    start = np.linspace(0, 300, 12)
    ages = np.add.outer(start, [30, 90, 160, 220]).ravel()
    terms = Terms([0], FLYING_HOURS, 5000)
    exact, mean = (
        life_of(Watched(LifeData(ages), 0, terms, spans))
        for spans in (Airframes([0] * 12, start, start + 250, 40), Airframes([0], 150, 400, 480, rough=True))
    )
    assert (exact.verdict, mean.verdict, mean.misfit) == ("inconclusive", "inconclusive", None)
    assert mean.beta.lower < exact.beta.lower
    assert mean.mtbur == exact.mtbur
