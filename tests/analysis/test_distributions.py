import math

import numpy as np
import pytest
from scipy import stats

from analysis import DISTRIBUTIONS, Exponential, Gumbel, Loglogistic, Lognormal, Normal, Weibull, Weibull3
from tests.analysis.sheets import refusal

TWINS = [
    (Weibull(0.7, 120), stats.weibull_min(0.7, scale=120)),
    (Weibull3(2.5, 120, 30), stats.weibull_min(2.5, 30, 120)),
    (Exponential(0.02), stats.expon(scale=50)),
    (Normal(100, 25), stats.norm(100, 25)),
    (Lognormal(4, 0.8), stats.lognorm(0.8, scale=math.exp(4))),
    (Loglogistic(4, 0.4), stats.fisk(2.5, scale=math.exp(4))),
    (Gumbel(300, 60), stats.gumbel_l(300, 60)),
]
AGES = np.array([0.01, 20, 31, 100, 400])


def test_every_family_in_the_table_has_a_twin():
    assert {model.name for model, _ in TWINS} == set(DISTRIBUTIONS)


@pytest.mark.parametrize(("model", "twin"), TWINS)
def test_every_curve_agrees_with_scipy(model, twin):
    assert model.reliability(AGES) == pytest.approx(twin.sf(AGES), rel=1e-10)
    assert model.cdf(AGES) == pytest.approx(twin.cdf(AGES), rel=1e-10)
    assert model.pdf(AGES) == pytest.approx(twin.pdf(AGES), rel=1e-10)
    assert model.hazard(AGES) == pytest.approx(twin.pdf(AGES) / twin.sf(AGES), rel=1e-10)
    assert model.b_life([0.1, 10, 99]) == pytest.approx(twin.ppf([0.001, 0.1, 0.99]))
    assert (model.mean, model.median) == pytest.approx((twin.mean(), twin.median()))


@pytest.mark.parametrize("model", [model for model, _ in TWINS])
def test_a_distribution_is_straight_on_its_own_paper(model):
    fractions = np.array([0.01, 0.2, 0.6, 0.99])
    slopes = np.diff(model.paper_y(fractions)) / np.diff(model.paper_x(model.quantile(fractions)))
    assert slopes == pytest.approx(slopes[0])
    assert model.paper_probability(model.paper_y(fractions)) == pytest.approx(fractions)


@pytest.mark.parametrize(("beta", "hazard"), [(0.5, math.inf), (1, 0.01), (2, 0)])
def test_the_hazard_at_age_zero_is_its_limit(beta, hazard):
    assert Weibull(beta, 100).hazard(0) == pytest.approx(hazard)


def test_far_tails_neither_overflow_nor_give_nan():
    model = Weibull(50, 1)
    assert (model.reliability(1e30), model.pdf(1e30), model.reliability(0)) == (0, 0, 1)


def test_impossible_parameters_and_percentages_are_refused():
    assert refusal(Weibull, 0, 100) == refusal(Normal, math.nan, 1) == "bad-parameter"
    assert refusal(Weibull(2, 100).b_life, 101) == "bad-probability"
