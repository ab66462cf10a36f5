"""A weak batch, two populations, two modes and named modes. SciPy gives the expected values."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from analysis import (
    COMPOUNDS,
    CombinedModes,
    InputError,
    LifeData,
    Lognormal,
    Mixture,
    TwoModes,
    WeakBatch,
    Weibull,
    compare_distributions,
    fit,
    summarise,
)
from tests.analysis.sheets import case, codes, example, refusal, sample

EARLY, LATE = stats.weibull_min(0.8, scale=150), stats.weibull_min(5, scale=600)
TWINS = [
    (WeakBatch(0.3, 0.8, 150), lambda t: 1 - 0.3 * EARLY.cdf(t)),
    (Mixture(0.3, 0.8, 150, 5, 600), lambda t: 0.3 * EARLY.sf(t) + 0.7 * LATE.sf(t)),
    (TwoModes(0.8, 150, 5, 600), lambda t: EARLY.sf(t) * LATE.sf(t)),
    (CombinedModes(("a", "b"), (Weibull(0.8, 150), Weibull(5, 600))), lambda t: EARLY.sf(t) * LATE.sf(t)),
]
TRUTHS = [WeakBatch(0.3, 2.5, 200), Mixture(0.35, 3, 200, 5, 800), TwoModes(0.7, 3000, 7, 850)]
FRACTIONS = (np.arange(60) + 0.5) / 60


def as_kept(truth, units=300):
    """A log begun in mid-life, with a TBO of 1,000, and half of its failures found at inspections."""
    generator = np.random.default_rng(4)
    lives, entry = truth.quantile(generator.random(units)), generator.uniform(-300, 300, units).clip(0)
    lives, entry = lives[lives > entry], entry[lives > entry]
    found = np.minimum(np.where(np.arange(len(lives)) % 2, lives, np.ceil(lives / 50) * 50), 1000)
    return LifeData(
        found, lives < 1000, last_inspected=np.where(found == lives, found, found - 50), entry=entry
    )


def by_definition(model, data):
    start = np.maximum(data.last_inspected, data.entry)
    between = model.reliability(start) - model.reliability(data.time)
    failed = np.where(start == data.time, model.pdf(data.time), between)
    chances = np.where(data.failed, failed, model.reliability(data.time)) / model.reliability(data.entry)
    return (data.count * np.log(chances)).sum()


@pytest.mark.parametrize(("model", "twin"), TWINS)
def test_every_curve_agrees_with_scipy(model, twin):
    ages = np.array([0.5, 100, 550, 800])
    assert model.reliability(ages) == pytest.approx(twin(ages), rel=1e-10)
    assert model.pdf(ages) == pytest.approx((twin(ages - 1e-4) - twin(ages + 1e-4)) / 2e-4, rel=1e-5)
    assert twin(model.b_life([0.1, 10, 25])) == pytest.approx([0.999, 0.9, 0.75])
    area = np.inf if isinstance(model, WeakBatch) else integrate.quad(twin, 0, 20_000, points=[600, 1500])[0]
    assert model.mean == pytest.approx(area, rel=1e-6)


@pytest.mark.parametrize("truth", TRUTHS, ids=lambda truth: truth.name)
def test_with_entry_ages_and_inspections_the_fit_is_the_peak_and_is_offered(truth):
    data = as_kept(truth)
    result = fit(data, truth.name)
    assert result.options.method == "mle"
    assert result.log_likelihood == pytest.approx(by_definition(result.model, data))
    for name, value in result.parameters.items():
        for factor in (0.999, 1.001):
            assert (
                by_definition(type(truth)(**result.parameters | {name: value * factor}), data)
                < result.log_likelihood
            )
    for name, bounds in result.bounds(confidence=0.99).parameters.items():
        assert bounds.lower < truth.parameters[name] < bounds.upper
    assert fit(data, method="mle").offer.model == result.model


def test_the_early_batch_contradicts_its_line_fails_the_fit_test_and_is_offered():
    result = fit(case("early_batch_wearout"))
    assert "12% of units reaching age 1,000, but 90% did" in str(result.cautions[0])
    assert all(
        score.p_value < 0.01
        for score in compare_distributions(result.data)
        if score.distribution != "weibull3"
    )
    # Every weak unit has failed, so the batch is the plain fit of the ten failures.
    beta, _, alpha = stats.weibull_min.fit(result.data.failures_only().time, floc=0)
    assert result.offer.model.parameters == pytest.approx(
        {"share": 0.1, "beta": beta, "alpha": alpha}, rel=1e-4
    )
    assert (
        str(result.offer.sentence) == "About 1 unit in 10 fails early, mostly before age 190; the rest last."
    )
    assert fit(result.data, "weak-batch").cautions == ()


def test_the_bounds_on_a_weak_batchs_share_are_the_binomial_likelihood_ratios():
    def short_of_the_drop(share):
        return (
            stats.binom.logpmf(10, 100, 0.1) - stats.binom.logpmf(10, 100, share) - stats.chi2.ppf(0.9, 1) / 2
        )

    ends = [optimize.brentq(short_of_the_drop, *span) for span in ((0.01, 0.1), (0.1, 0.5))]
    bounds = fit(case("early_batch_wearout"), "weak-batch").bounds()
    assert [bounds.parameters["share"].lower, bounds.parameters["share"].upper] == pytest.approx(
        ends, rel=1e-3
    )
    assert bounds.reliability(1000).lower == pytest.approx(1 - ends[1], rel=1e-4)
    assert (bounds.kind, bounds.b_life(50).lower) == ("likelihood-ratio", np.inf)


def test_fisher_bounds_on_that_share_are_the_binomial_ones_on_log_odds():
    share = fit(case("early_batch_wearout"), "weak-batch").bounds("fisher").parameters["share"]
    # By hand: the variance of the log odds is 1 / 10 + 1 / 90.
    assert share.upper == pytest.approx(stats.logistic.cdf(np.log(1 / 9) + 1.644854 / 3), rel=1e-4)


@pytest.mark.parametrize(
    ("data", "model", "code"),
    [
        (sample([5, 9, 14, 20], [100] * 30), "weak-batch", "too-few-for-model"),
        (example("rivets"), "mixture", "too-few-for-model"),
        (example("pump_housing"), "weak-batch", "no-weak-batch"),
        (case("early_batch_wearout"), "mixture", "no-second-line"),
        (case("early_batch_wearout"), "two-modes", "no-second-line"),
    ],
)
def test_data_that_hold_no_such_model_give_a_reason(data, model, code):
    assert refusal(fit, data, model) == code


@pytest.mark.parametrize(
    "data",
    [
        example("rivets"),
        case("design_old"),
        case("design_a"),
        LifeData(Lognormal(5, 1.2).quantile((np.arange(200) + 0.5) / 200)),
        # A heap of failures written down at one phase inspection.
        LifeData([*Weibull(1.5, 500).quantile(FRACTIONS), 300], count=[1] * 60 + [6]),
    ],
)
def test_one_line_of_any_family_gets_neither_an_offer_nor_a_contradiction(data):
    assert (fit(data).offer, fit(data).contradiction) == (None, None)


def test_true_weibulls_seldom_get_an_offer():
    lives = 1000 * np.random.default_rng(3).weibull(1.2, (25, 40))
    offers = sum(bool(fit(LifeData(np.minimum(each, 900), each < 900)).offer) for each in lives)
    assert offers <= 3  # 5% of 25, and one and a half standard errors


def test_many_rows_are_searched_condensed_and_give_the_same_peak():
    lives = TRUTHS[1].quantile(np.random.default_rng(5).random(3000))
    result = fit(LifeData(lives), "mixture")
    assert result.parameters == pytest.approx(TRUTHS[1].parameters, rel=0.08)
    assert result.log_likelihood == pytest.approx(by_definition(result.model, result.data))


@settings(max_examples=20, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(0, 60), st.booleans(), st.sampled_from([1, 1, 5, 1000])),
        min_size=8,
        max_size=30,
    ),
    st.sampled_from(list(COMPOUNDS)),
)
def test_any_sheet_gives_a_reason_or_a_model_that_scales_with_its_ages(rows, model):
    time, failed, count = map(np.array, zip(*rows, strict=True))
    try:
        result = fit(LifeData(time, failed | (count == 1), count), model)
    except InputError as error:
        assert str(error).endswith(".")
        return
    scaled = fit(LifeData(time * 1e6, failed | (count == 1), count), model)
    assert scaled.model.reliability(3e7) == pytest.approx(result.model.reliability(30), abs=1e-4)
    surviving = summarise(result, at=[30]).reliability[0][1]
    assert 0 <= surviving.lower <= surviving.value <= surviving.upper <= 1


MODES = LifeData(
    [20, 60, 150, 400, 700, 800, 880, 950, 500, 300, 1000],
    [1] * 10 + [0],
    [1] * 10 + [30],
    mode=["Leak", "leak", "Leak", "Leak", "Wear", "Wear", "Wear", "Wear", "Bird", "", ""],
)


def test_named_modes_multiply_and_the_rare_ones_get_a_constant_rate():
    result = fit(MODES, method="mle", combine_modes=True)
    assert result.model.modes == ("Leak", "Wear", "")
    leak, wear = (fit(MODES, method="mle", mode=name).model for name in ("leak", "wear"))
    # By hand: two other failures in 34,760 hours.
    rest = np.exp(-900 * 2 / 34_760)
    assert result.model.reliability(900) == pytest.approx(
        leak.reliability(900) * wear.reliability(900) * rest
    )
    assert codes(result.cautions) == ["few-in-modes", "mode-at-constant-rate"]
    cured = summarise(result, at=[900]).to_json()["modes"][0]
    assert (cured["mode"], cured["share"]) == ("Leak", 0.4)
    assert cured["if_cured"]["reliability"][0]["value"] == pytest.approx(wear.reliability(900) * rest)


@pytest.mark.parametrize("kind", ["calibrated", "likelihood-ratio", "fisher"])
def test_bounds_on_combined_modes_agree_between_ages_and_shares(kind):
    bounds = fit(MODES, method="mle", combine_modes=True).bounds(kind)
    b10, mean = bounds.b_life(10), bounds.mean_life
    assert (bounds.reliability(b10.lower).lower, bounds.reliability(b10.upper).upper) == pytest.approx(
        (0.9, 0.9)
    )
    assert mean.lower < mean.value < mean.upper


def test_modes_that_cannot_be_combined_give_a_reason():
    assert refusal(fit, example("rivets"), combine_modes=True) == "too-few-modes"
    assert refusal(fit, LifeData([1, 2, 3], mode=["a"] * 3), combine_modes=True) == "too-few-modes"
    assert refusal(fit, MODES, "normal", combine_modes=True) == "distribution-not-for-modes"
