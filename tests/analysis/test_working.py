"""Expected values are the Excel output printed by the DAE, 2020."""

import pytest

from analysis import dae_cautions, failure_pattern, fit, rank_table, regression_summary
from tests.analysis.sheets import codes, example, refusal, sample

WICK = sample([185.8, 176.4, 134.3, 70.6, 101.8, 201.9, 32.7, 28.4, 56.3, 5.2, 171.3, 10.1])
# Multiple R, R², adjusted R², standard error; SS regression, residual and total, F, its significance;
# then for the intercept and the slope: value, standard error, t, P and, where printed, the 95% limits.
PRINTED = {
    "rivets": """0.976293032 0.953148084 0.937530778 0.245397021
        3.675300447 0.180659094 3.855959541 61.03153241 0.004366138
        -8.824329234 1.031478491 -8.555029808 0.003356188 -12.10695415 -5.541704322
        1.929418162 0.246972857 7.812268071 0.004366138 1.143440307 2.715396017""",
    "rivets failures": """0.964730385 0.930704716 0.907606288 0.31535707
        4.007141072 0.298350245 4.305491317 40.29298926 0.007909042
        -8.857237764 1.325541905 -6.681974921 0.006836008 -13.0757037 -4.638771827
        2.014639082 0.317382159 6.347675894 0.007909042 1.004587402 3.024690763""",
    "specimens": """0.987207587 0.974578819 0.966105093 0.213161377
        5.225881286 0.136313317 5.362194603 115.0118283 0.001733514
        -2.563682958 0.185321601 -13.83369745 0.000817609 -3.153459003 -1.973906914
        0.757190782 0.070604774 10.72435678 0.001733514 0.532494881 0.981886682""",
    "specimens failures": """0.990411872 0.980915676 0.974554235 0.165496616
        4.223323928 0.08216739 4.305491317 154.197083 0.001125405
        -2.02305226 0.143882059 -14.06049005 0.000779143 -2.480949187 -1.565155333
        0.680695288 0.054816924 12.41761181 0.001125405 0.50624337 0.855147207""",
    "main_gearbox": """0.940449186 0.884444671 0.768889341 0.425320916
        1.384567621 0.180897882 1.565465503 7.653863086 0.220809683
        -25.94468083 9.047274632 -2.86767915 0.213604233
        3.846877434 1.390490432 2.7665616 0.220809683""",
    "main_gearbox failures": """0.92107805 0.848384775 0.69676955 0.531865938
        1.582903383 0.282881376 1.865784759 5.595643678 0.254620024
        -27.21147133 11.31366228 -2.405186814 0.250844265 -170.9651805 116.5422379
        4.113187122 1.738815255 2.365511293 0.254620024 -17.9805555 26.20692975""",
    "pump_housing": """0.989493892 0.979098162 0.978377409 0.176250682
        42.19892237 0.900864782 43.09978715 1358.437773 6.5157E-26
        -9.483433725 0.244340074 -38.81243704 1.49764E-26 -9.983165286 -8.983702164
        1.214831206 0.032960673 36.85699083 6.5157E-26 1.147419062 1.282243351""",
    "wick": """0.980332668 0.96105214 0.957157354 0.234276285
        13.54315999 0.548853779 14.09201377 246.7535165 2.24227E-08
        -4.315571446 0.250321009 -17.24014881 9.1161E-09 -4.873321411 -3.75782148
        0.918643394 0.058481066 15.70839 2.24227E-08 0.788339458 1.048947329""",
}


def to_last_digit(printed):
    digits, _, exponent = printed.partition("E")
    return pytest.approx(
        float(printed), rel=0, abs=0.51 * 10 ** (int(exponent or 0) - len(digits.split(".")[1]))
    )


@pytest.mark.parametrize("case", PRINTED)
def test_the_summary_matches_excel_to_the_last_digit(case):
    name, _, only = case.partition(" ")
    summary = regression_summary(fit(WICK if name == "wick" else example(name), failures_only=bool(only)))
    anova = summary.regression
    lines = (
        [summary.multiple_r, summary.r_squared, summary.adjusted_r_squared, summary.standard_error],
        [anova.ss, summary.residual.ss, summary.total.ss, anova.f, anova.significance_f],
        list(vars(summary.intercept).values()),
        list(vars(summary.slope).values()),
    )
    for found, line in zip(lines, PRINTED[case].splitlines(), strict=True):
        assert found[: len(line.split())] == [to_last_digit(figure) for figure in line.split()]
    assert (anova.df, summary.residual.df + 2, summary.total.df + 1) == (1, *[summary.observations] * 2)


def test_residuals_match_excel_and_lead_back_to_their_rows():
    first, *_, last = regression_summary(fit(WICK)).residuals
    assert (first.observation, first.row, last.observation, last.row) == (1, 9, 12, 5)
    assert (first.predicted, first.residual) == pytest.approx((-2.80104209, -0.044416194))
    assert (last.predicted, last.residual) == pytest.approx((0.560378721, 0.495455292))


def test_the_rank_table_matches_the_template():
    table = rank_table(fit(example("rivets")))
    assert [(row.order, row.reverse_rank) for row in table] == [(order, 9 - order) for order in range(1, 9)]
    assert [row.adjusted_rank for row in table] == pytest.approx(
        [None, 1.125, None, 2.4375, 3.75, 5.0625, 6.375, None]
    )
    row = table[3]
    assert row.median_rank == to_last_digit("0.254464")
    assert (row.inverse_reliability, row.y, row.x) == pytest.approx((1.341317365, -1.225359071, 3.891820298))


def test_a_failure_ranks_before_a_suspension_of_equal_age():
    table = rank_table(fit(sample([5, 9], [5]).select(slice(None, None, -1))))
    assert [(row.failed, row.adjusted_rank) for row in table] == [(True, 1), (False, None), (True, 2.5)]


@pytest.mark.parametrize("method", ["rry", "rrx"])
def test_the_summary_is_of_the_line_that_was_fitted(method):
    weibull, exponential = (fit(WICK, name, method) for name in ("weibull", "exponential"))
    power = 1 if method == "rry" else -1
    assert regression_summary(weibull).slope.value ** power == pytest.approx(weibull.parameters["beta"])
    assert regression_summary(exponential).slope.value ** power == pytest.approx(
        exponential.parameters["rate"]
    )


def test_working_that_does_not_exist_is_refused():
    assert refusal(regression_summary, fit(WICK, method="mle")) == "no-regression-summary"
    assert refusal(regression_summary, fit(sample([1, 2]))) == "no-regression-summary"
    assert refusal(rank_table, fit(example("mixed_censoring"))) == "no-rank-table"


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((5, 1), ["very-few-failures"]),
        ((6, 0.5), ["few-failures"]),
        ((9, 5.01), ["few-failures", "unusual-beta"]),
        ((10, 5), []),
        ((10, 0.49, 2), ["unusual-beta", "failure-at-zero"]),
    ],
)
def test_cautions_follow_the_dae_limits(arguments, expected):
    assert codes(dae_cautions(*arguments)) == expected


def test_beta_names_the_failure_pattern():
    patterns = [failure_pattern(beta).code for beta in (0.92, 1, 1.21, 4, 4.1)]
    assert patterns == ["infant-mortality", "random", "early-wear-out", "early-wear-out", "rapid-wear-out"]
