import numpy as np
import pytest
from django.http import QueryDict
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis import LifeData, Weibull, fit, summarise, weibayes
from fleet.charts.marks import Series
from fleet.results.forms import MethodForm
from fleet.results.method import DISTRIBUTION_NAMES, ESTIMATOR_NAMES, Method
from fleet.results.outcome import analyse
from fleet.results.presenter import present
from fleet.results.serializers import FitSerializer, fit_json
from fleet.results.subject import Subject
from tests.results.shown import PUMP_HOUSING, RIVETS, respond, shown, words

PUMP = {"unit": "hours", "interval": 5000}


@pytest.mark.parametrize(
    ("data", "printed"),
    [
        (PUMP_HOUSING, "Multiple R 0.989493892 R Square 0.979098162 Adjusted R Square 0.978377409"),
        (PUMP_HOUSING, "Regression 1 42.19892237 42.19892237 1358.437773 6.5157E-26"),
        (PUMP_HOUSING, "Residual 29 0.900864782 0.031064303 Total 30 43.09978715"),
        (
            PUMP_HOUSING,
            "Intercept -9.483433725 0.244340074 -38.81243704 1.49764E-26 -9.983165286 -8.983702164",
        ),
        (PUMP_HOUSING, "Parameter) = 1.214831206 Alpha (or Characteristic Life) = 2456.222177"),
        (PUMP_HOUSING, "2 -3.281308311 0.392830007 3 -2.652079206 0.243141663"),
        (RIVETS, "49 F 4 5 2.4375 0.254464 1.341317365 -1.225359071 3.891820298"),
        (RIVETS, "X Variable 1 1.929418162 0.246972857 7.812268071 0.004366138 1.143440307 2.715396017"),
    ],
)
def test_the_working_reads_as_the_daes_excel_sheets_print_it(data, printed):
    assert printed in shown(data)


def test_the_pump_housing_has_its_published_figures():
    text = shown(PUMP_HOUSING, "ages_from=0&ages_to=400&ages_step=200", **PUMP)
    for figure in (
        "β 1.21",
        "α 2,456 hours",
        "TBO −2,544 hours",
        "(B5) 213 hours",
        "Median life 1,817 hours",
    ):
        assert figure in text
    assert "At 5,000 hours, reliability is 9.33%" in text
    assert "200 95.36%" in text
    assert "96.08% 400 89.56%" in text


def test_the_calculator_goes_from_reliability_to_age_and_alone_answers_htmx():
    text = words(respond(PUMP_HOUSING, "at_reliability=50", {"HX-Target": "calculator"}, **PUMP))
    assert "Reliability falls to 50% at 1,817 hours. 90% bounds:" in text
    assert "SUMMARY OUTPUT" not in text


def test_censored_and_failures_only_fits_stand_side_by_side_whichever_is_chosen():
    for query in ("", "failures_only=1"):
        text = shown(RIVETS, query)
        assert "Censored 5 3 1.93 96.89 0.953" in text  # the DAE's figures
        assert "Failures only 5 0 2.01 81.16 0.931" in text
    assert "Censored and failures-only" not in shown(PUMP_HOUSING)


def test_without_survivors_only_the_verdicts_bounds_are_shown():
    facts = PUMP | {"survivors_missing": True, "verdict": "inconclusive", "beta_bounds": (0.7, 1.4)}
    response = respond(PUMP_HOUSING, "show=contours", **facts)
    text = words(response)
    assert "0.70 to 1.40" in text
    assert "If this β is real" in text
    assert "Lower bound" not in text
    assert "contours" not in text
    assert b"tonexty" not in response.content
    assert b"rank bounds" not in response.content


def test_the_wording_follows_a_verdict_that_overrules_the_methods_beta():
    text = shown(PUMP_HOUSING, survivors_missing=True, verdict="infant-mortality", beta_bounds=(0.5, 0.9))
    assert "go by the verdict" in text
    assert "Failure pattern Infant mortality" in text
    assert "wear-out" not in text


def test_a_verdict_on_all_modes_is_not_shown_for_one_mode():
    data = LifeData([1, 2, 3, 4, 5], mode=["leak", "leak", "crack", "leak", "leak"])
    outcome = analyse(Subject(data, verdict="wear-out", beta_bounds=(7, 8)), Method(mode="leak"))
    assert (outcome.verdict, outcome.beta_bounds, outcome.fit.failures) == (None, None, 4)


def test_removal_records_are_single_points_and_need_three_failures():
    grouped = Subject(LifeData([100, 200, 300], count=[10, 10, 10]), single_points=True)
    single = Subject(LifeData(np.repeat([100, 200, 300], 10)))
    assert analyse(grouped, Method()).model.parameters == pytest.approx(
        analyse(single, Method()).model.parameters
    )
    text = shown(LifeData([10, 20]), fewest_for_regression=3)
    assert "2 of the 3 needed" in text
    assert "Use Weibayes" in text


def test_the_method_control_carries_the_pages_other_parameters():
    form = MethodForm(QueryDict("wing=1&wing=6&method=mle&ranks-page=2&download=a.csv"), Method())
    assert form.carried == [("wing", "1"), ("wing", "6")]
    assert form.chosen == Method(method="mle")


def test_the_query_can_turn_off_a_saved_choice():
    saved = Method(failures_only=True, ranks="exact", mode="leak")
    assert MethodForm(QueryDict("failures_only=0&mode="), saved).chosen == Method(ranks="exact")


@pytest.mark.parametrize(
    "query",
    [
        "confidence=nan",
        "method=%00",
        "mode=%00",
        "at_age=-1",
        "at_age=1e999",
        "at_reliability=100",
        "ages_step=0",
        "ages_step=1e-300",
        "ages_from=9&ages_to=1",
        "assumed_beta=0",
    ],
)
def test_a_bad_value_is_refused_beside_its_field(query):
    assert b"invalid-feedback" in respond(RIVETS, query).content


def test_costly_sections_wait_until_they_are_asked_for():
    many = Subject(LifeData(np.arange(1.0, 2501)))
    assert not {"working", "contours"} & set(present(many, QueryDict()))
    assert {"rank_table", "contours"} <= set(present(many, QueryDict("show=working&show=contours")))


def test_the_json_is_what_its_serializer_describes():
    result = fit_json(analyse(Subject(PUMP_HOUSING, survivors_missing=True), Method()), [50], [5000])
    assert FitSerializer(result).data == result
    assert result["b_lives"] == [
        {"percent": 50, "value": pytest.approx(1816.53, abs=0.01), "lower": None, "upper": None}
    ]
    assert result["caution_codes"] == ["survivors-missing"]


@pytest.mark.parametrize("assumed_beta", [None, 2])
def test_the_json_holds_everything_that_the_command_line_prints(assumed_beta):
    printed, method = summarise(fit(RIVETS), b_lives=[10], at=[50]).to_json(), Method()
    if assumed_beta:
        printed = weibayes(RIVETS, assumed_beta).to_json([10], [50])
        method = Method(method="weibayes", assumed_beta=assumed_beta)
    result = fit_json(analyse(Subject(RIVETS), method), [10], [50])
    assert {name: result[name] for name in printed} == printed


def test_weibayes_without_failures_gives_a_bound_and_no_estimate():
    survivors = LifeData([100], [False], [4])
    assert "Use Weibayes" in shown(survivors)
    # By hand: α ≥ (4 × 100² / −ln 0.1)^½ = 131.8.
    text = shown(survivors, "method=weibayes&assumed_beta=2&at_age=100&show=distributions&show=contours")
    assert "α ≥ 131.8" in text
    assert "At 100, reliability is at least 56.23%" in text  # 0.1^¼
    alpha = fit_json(analyse(Subject(survivors), Method(method="weibayes", assumed_beta=2)))["parameters"][
        "alpha"
    ]
    assert alpha == {"value": None, "lower": pytest.approx(131.802, abs=1e-3), "upper": None}


def test_weibayes_asks_for_its_beta():
    response = respond(RIVETS, "method=weibayes")
    assert "Weibayes needs an assumed β" in words(response)
    assert b'id="method" open' in response.content


def test_distributions_are_compared_on_demand():
    assert "AICc" not in shown(PUMP_HOUSING)
    text = shown(PUMP_HOUSING, "show=distributions")
    assert "Best supported" in text
    assert "Exponential λ 0.0004569" in text  # 31 failures over the sum of the ages


AGES = st.floats(1e-3, 1e6) | st.sampled_from([0, 1e-100, 1, 500, 1e100])
ROWS = st.tuples(AGES, st.booleans(), st.sampled_from([1, 1, 3, 10**9]), st.sampled_from([1, 1, 1, 0, 0.5]))


@settings(max_examples=25)
@given(
    st.lists(ROWS, min_size=1, max_size=6),
    st.sampled_from(list(DISTRIBUTION_NAMES)),
    st.sampled_from(list(ESTIMATOR_NAMES)),
    st.none() | st.floats(1e-3, 1e9),
)
def test_any_data_gives_a_result_or_a_reason(rows, distribution, estimator, interval):
    time, failed, count, seen = map(np.array, zip(*rows, strict=True))
    query = f"distribution={distribution}&method={estimator}&assumed_beta=2&show=contours&bounds=fisher"
    text = shown(LifeData(time, failed, count, time * seen), query, interval=interval)
    assert ("Mean life" in text) != ("gives no result" in text)
    assert " nan " not in text.lower()


def test_an_age_that_no_unit_has_reached_is_marked_as_extrapolated():
    def marked(data):
        figures = present(Subject(data), QueryDict())["key_figures"]
        return {figure.name for figure in figures if figure.extrapolated}

    # A fifth have failed by the oldest age, 200: past B5 and B10, and short of the median, α and the mean.
    mostly_running = LifeData([40, 80, 120, 160, 200], [1, 1, 1, 1, 0], [1, 1, 1, 1, 16])
    assert marked(mostly_running) == {"alpha", "median", "mean"}
    assert "rests on the fitted line alone" in shown(mostly_running)
    assert marked(PUMP_HOUSING) == set()
    assert "xtrapolated" not in shown(PUMP_HOUSING)


def test_a_page_pays_only_for_the_pieces_that_it_names():
    context = present(Subject(RIVETS), QueryDict(), pieces=["working"])
    assert "rank_table" in context
    assert not {"key_figures", "calculator", "ages_table", "side_by_side_table"} & set(context)
    assert "bounds" not in vars(context["result"])


def test_a_second_line_is_named_and_stays_on_the_paper_however_long_its_life():
    beside = Series("What the records support", Weibull(1, 5_000_000))
    paper = present(Subject(PUMP_HOUSING, **PUMP), QueryDict(), beside=beside)["result_charts"].paper
    lines = {trace["name"]: trace for trace in paper["data"]}
    assert "DAE method" in lines
    assert max(lines[beside.name]["y"]) > paper["layout"]["yaxis"]["range"][0]


def test_no_response_is_advised_for_a_pattern_that_the_verdict_does_not_confirm():
    assert "Rework or modify" in shown(RIVETS)
    assert "Rework or modify" not in shown(RIVETS, verdict="inconclusive", beta_bounds=(0.7, 1.4))
