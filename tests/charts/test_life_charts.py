import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import DISTRIBUTIONS, LifeData, Weibull, fit, kaplan_meier
from fleet.charts import curves
from fleet.charts.contours import likelihood_contours
from fleet.charts.marks import Series
from fleet.charts.paper import MOST_POINTS, overlaid_paper, probability_paper

# The DAE's rivets.
RIVETS = LifeData([10, 30, 45, 49, 82, 90, 96, 100], [0, 1, 0, 1, 1, 1, 1, 0])
CURVES = [
    probability_paper,
    curves.design_against_actual,
    curves.reliability_calculator,
    curves.density,
    curves.cumulative,
    curves.hazard_rate,
]


def trace(figure, name):
    return next(each for each in figure["data"] if each.get("name", "").startswith(name))


def test_weibull_paper_plots_the_published_points_against_age_on_a_log_axis():
    figure = probability_paper(fit(RIVETS), "hours", 120)
    failures = trace(figure, "Failures")
    assert figure["layout"]["xaxis"]["type"] == "log"
    assert failures["x"] == [30, 49, 82, 90, 96]
    # The DAE's column ln(ln(1 / (1 − median rank))).
    assert failures["y"] == pytest.approx(
        [-2.269359677, -1.225359071, -0.637061542, -0.178008782, 0.25037862]
    )
    assert trace(figure, "Suspensions")["x"] == [10, 45, 100]


def test_weibull_paper_marks_63_percent_and_the_tbo():
    layout = probability_paper(fit(RIVETS), "hours", 120)["layout"]
    characteristic, interval = layout["shapes"]
    assert characteristic["y0"] == pytest.approx(0, abs=1e-12)  # ln ln e
    assert "63.2%" in layout["yaxis"]["ticktext"]
    assert interval["x0"] == 120


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_each_distribution_is_straight_on_its_own_paper(distribution):
    result = fit(LifeData([110, 120, 135, 160, 200, 270, 400]), distribution)
    figure = probability_paper(
        result, bounds=result.bounds(), rank_confidence=0.9, steps=kaplan_meier(RIVETS)
    )
    line = trace(figure, "Fitted line")
    x = np.log(line["x"]) if figure["layout"]["xaxis"].get("type") == "log" else line["x"]
    assert np.corrcoef(x, line["y"])[0, 1] == pytest.approx(1)


def test_a_record_keeps_its_own_hover_text_as_text():
    data = LifeData([90, 30, 60])
    hover = trace(probability_paper(fit(data), labels=["old", "<b>S/N 1</b>\nleak", "mid"]), "Failures")
    assert hover["hovertext"][0].endswith("<br>&lt;b&gt;S/N 1&lt;/b&gt;<br>leak")
    assert hover["hovertext"][2].endswith("old")


def test_a_hundred_thousand_points_are_thinned_and_keep_their_earliest():
    ages = 1000 * np.random.default_rng(1).weibull(2, 100_000)
    failures = trace(probability_paper(fit(LifeData(ages))), "Failures")
    assert 200 < len(failures["x"]) <= MOST_POINTS
    assert failures["x"][:3] == np.sort(ages)[:3].tolist()
    assert "of 100,000" in failures["name"]


def test_design_against_actual_marks_the_pump_housings_published_lives():
    figure = curves.design_against_actual(Weibull(1.214831206, 2456.222177), "hours", 5000)
    labels = [note["text"].replace("\xa0", " ") for note in figure["layout"]["annotations"]]
    assert labels == ["Warranty life (B5): 213 hours", "Median: 1,817 hours", "α: 2,456 hours"]
    design = trace(figure, "Design reliability")
    assert design["y"] == pytest.approx([math.exp(-age / 5000) for age in design["x"]])


@pytest.mark.parametrize("beta", [0.3, 1, 13])
def test_the_hazard_rate_at_alpha_is_clear_of_both_edges(beta):
    top = curves.hazard_rate(Weibull(beta, 100), "hours", 500)["layout"]["yaxis"]["range"][1]
    assert 0.05 < (beta / 100) / top < 0.95  # h(α) = β / α


def test_overlaid_fits_differ_by_more_than_colour():
    several = [Series("<A>", fit(RIVETS)), Series("B", Weibull(1, 50))]
    for figure in (overlaid_paper(several), curves.overlaid_reliability(several)):
        assert trace(figure, "&lt;A&gt;")["line"]["dash"] != trace(figure, "B")["line"]["dash"]


def test_contours_put_alpha_across_and_beta_up():
    result = fit(RIVETS, method="mle")
    outline, estimate = likelihood_contours({0.9: result.contour(0.9)}, result.model)["data"]
    assert min(outline["y"]) < estimate["y"][0] == result.parameters["beta"] < max(outline["y"])


@given(st.floats(-2.5, 4), st.floats(-30, 30), st.none() | st.floats(1e-3, 1e9))
def test_any_reported_beta_and_alpha_can_be_drawn(log_beta, log_alpha, interval):
    for draw in CURVES:
        figure = draw(Weibull(10**log_beta, 10**log_alpha), "hours", interval)
        json.dumps(figure, allow_nan=False)
        for name in ("xaxis", "yaxis"):
            low, high = figure["layout"][name]["range"]
            assert low < high
