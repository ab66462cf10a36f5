import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import BOUND_KINDS, METHODS, Fit, InputError, LifeData, fit, fit_groups, summarise
from tests.analysis.sheets import refusal

# Whole ages make ties and zeros common. A row is an age, whether it failed, a count and a group.
ROWS = st.lists(
    st.tuples(st.integers(0, 40), st.booleans(), st.integers(1, 4), st.integers(0, 2)),
    min_size=1,
    max_size=20,
)
FAMILIES = st.sampled_from(["weibull", "exponential", "normal", "lognormal", "loglogistic", "gumbel"])
ANY_METHOD = st.sampled_from(METHODS)


def data_of(rows, factor=1.0):
    time, failed, count, _ = zip(*rows, strict=True)
    return LifeData(np.array(time) * factor, failed, count)


def outcome(data, *choices, factor=1.0, **options):
    """Two lives that fix the distribution, or the code of the reason for having none."""
    try:
        return (fit(data, *choices, **options).model.b_life([20, 80]) / factor).tolist()
    except InputError as error:
        return error.message.code


@given(ROWS, FAMILIES, ANY_METHOD, st.sampled_from([1e-9, 60, 1e9]))
def test_scaling_the_ages_scales_every_life(rows, family, method, factor):
    scaled = outcome(data_of(rows, factor), family, method, factor=factor)
    assert scaled == pytest.approx(outcome(data_of(rows), family, method))


@given(ROWS, FAMILIES, ANY_METHOD, st.randoms())
def test_row_order_does_not_matter(rows, family, method, random):
    shuffled = random.sample(rows, len(rows))
    assert outcome(data_of(shuffled), family, method) == pytest.approx(outcome(data_of(rows), family, method))


@given(ROWS, FAMILIES, ANY_METHOD)
def test_counts_fit_as_repeated_rows_by_likelihood_or_when_ungrouped(rows, family, method):
    repeated = [(time, failed, 1, group) for time, failed, count, group in rows for _ in range(count)]
    grouped = outcome(data_of(rows), family, method, ungroup=method != "mle")
    assert grouped == pytest.approx(outcome(data_of(repeated), family, method))


@given(ROWS, st.sampled_from(["weibull", "weibull", "lognormal"]), ANY_METHOD, st.booleans(), st.booleans())
def test_fit_groups_gives_what_fit_gives_for_each_group(rows, family, method, ungroup, failures_only):
    data, ids = data_of(rows), np.array([row[3] for row in rows])
    options = {"ungroup": ungroup, "failures_only": failures_only}
    fits = fit_groups(data, ids, family, method, **options)
    for position, (group, result) in enumerate(fits.items()):
        own = data.select(ids == group)
        assert fits.fitted[position] == isinstance(result, Fit)
        if not isinstance(result, Fit):
            assert result.code == refusal(fit, own, family, method, **options)
            continue
        alone = fit(own, family, method, **options)
        assert result.parameters == pytest.approx(alone.parameters, rel=1e-10)
        assert result.r_squared == pytest.approx(alone.r_squared)
        assert (result.cautions, result.points.row.tolist()) == (alone.cautions, alone.points.row.tolist())
        assert (fits.failures[position], fits.suspensions[position]) == (alone.failures, alone.suspensions)


@given(ROWS, FAMILIES, ANY_METHOD, st.sampled_from(BOUND_KINDS), st.sampled_from([0, 0.5, 1]))
def test_any_sheet_gives_ordered_bounds_or_a_reason(rows, family, method, kind, inspected):
    time, failed, count, group = np.array(rows).T
    try:
        result = fit(LifeData(time, failed, count, np.where(group, time, time * inspected)), family, method)
    except InputError as error:
        assert str(error).endswith(".")
        return
    summary = summarise(result, result.bounds(kind), b_lives=[10], at=[0, 20])
    json.dumps(summary.to_json(), allow_nan=False)
    for estimate in (
        *summary.bounds.parameters.values(),
        summary.bounds.mean_life,
        summary.reliability[1][1],
    ):
        assert summary.bounds.kind == "none" or estimate.lower <= estimate.upper


@pytest.mark.parametrize("method", METHODS)
def test_groups_beyond_the_first_block_are_fitted_alike(method):
    generator = np.random.default_rng(1)
    data = LifeData(
        generator.weibull(2, 80_000), generator.random(80_000) < 0.7, generator.integers(1, 3, 80_000)
    )
    ids = generator.integers(0, 4000, 80_000)
    fits = fit_groups(data, ids, method=method, ungroup=True)
    for group in (0, 2000, 3999):
        alone = fit(data.select(ids == group), method=method, ungroup=True)
        assert [fits.beta[group], fits.alpha[group]] == pytest.approx(
            list(alone.parameters.values()), rel=1e-11
        )


def test_groups_may_have_names_a_minimum_of_failures_and_intervals():
    data = LifeData([1, 2, 3, 4, 5, 6, 8, 9], last_inspected=[1, 2, 3, 4, 5, 5, 8, 9])
    fits = fit_groups(data, list("aaabbccc"), method="mle", minimum_failures=3)
    assert fits["b"].code == "too-few-failures"
    assert fits.fitted.tolist() == [True, False, True]
    assert fits.beta[2] == fit(data.select(slice(5, 8)), method="mle").parameters["beta"]
    assert "d" not in fits
    assert refusal(fit_groups, data, [1]) == "bad-group-ids"
