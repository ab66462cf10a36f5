import math

import numpy as np
import pytest
from django.http import QueryDict

from analysis import MODELS, LifeData, Mixture, TwoModes, Weibull
from fleet.results.method import Method
from fleet.results.outcome import analyse
from fleet.results.presenter import present
from fleet.results.serializers import FitSerializer, fit_json
from fleet.results.subject import Subject
from tests.analysis.sheets import case, example
from tests.results.shown import PUMP_HOUSING, RIVETS, respond, shown, words

EARLY_BATCH = case("early_batch_wearout")
FRACTIONS = (np.arange(40) + 0.5) / 40
NAMED = LifeData(
    [20, 60, 150, 400, 500, 700, 800, 880, 1000],
    [1] * 8 + [0],
    [1] * 8 + [30],
    mode=["Leak"] * 5 + ["Wear"] * 3 + [""],
)


def test_a_contradiction_is_said_once_with_the_button_that_settles_it():
    response = respond(EARLY_BATCH, "wing=6", unit="hours", interval=1000)
    text = words(response)
    assert text.count("contradicts the survivors") == 1
    assert "About 1 unit in 10 fails early" in text
    assert "?wing=6&amp;distribution=weak-batch&amp;method=mle" in response.text
    assert "Rework or modify" not in text
    assert "expected to fail by that age" not in text
    assert "No single line fits" in shown(EARLY_BATCH, "show=distributions")


def test_the_weak_batch_shows_its_share_and_no_life_that_it_never_reaches():
    text = shown(EARLY_BATCH, "distribution=weak-batch&at_reliability=50", unit="hours", interval=1000)
    assert "Share of weak units p 10.0% 5.8% to 15.6%" in text
    assert "Median life Not reached" in text
    assert "At 1,000 hours, reliability is 90.00%" in text
    assert "reliability never falls to 50%" in text
    assert "Take care" in text and "contradicts" not in text


def test_nothing_is_offered_where_missing_survivors_bend_the_plot():
    assert analyse(Subject(PUMP_HOUSING, survivors_missing=True), Method()).offer is None
    assert "leaving out the survivors looks the same" in shown(PUMP_HOUSING)


@pytest.mark.parametrize("name", MODELS)
def test_every_model_in_the_table_has_a_page_and_json(name):
    truth = {"mixture": Mixture(0.4, 3, 100, 5, 600), "two-modes": TwoModes(0.6, 900, 8, 500)}.get(
        name, Weibull(2, 99)
    )
    data = EARLY_BATCH if name == "weak-batch" else LifeData(truth.quantile(FRACTIONS))
    response = respond(data, f"distribution={name}&bounds=fisher", unit="hours", interval=500)
    assert all(term.symbol in words(response) for term in MODELS[name].terms.values())
    assert response.text.count('class="chart"') >= 6
    result = fit_json(analyse(Subject(data), Method(name, bounds="fisher")), [5], [100])
    assert FitSerializer(result).data == result


def test_named_modes_show_their_shares_and_what_curing_would_gain():
    text = shown(NAMED, unit="hours", interval=1000)
    assert "Curing “Leak” would gain most" in text
    assert "Leak 5 62%" in text
    assert "Leak β₁" in shown(NAMED, "combine_modes=1&method=mle")
    assert "only with the survivors" in shown(NAMED.failures_only(), survivors_missing=True)
    result = fit_json(analyse(Subject(NAMED), Method(combine_modes=True)), [10])
    assert FitSerializer(result).data == result


def test_entry_ages_count_in_a_likelihood_and_leave_the_dae_method_alone():
    data = LifeData([100, 300, 500, 600, 50], [1, 1, 1, 0, 1])
    subject = Subject(data, entry=np.array([0, 200, 400, 100, np.nan]))
    assert analyse(subject, Method()).model == analyse(Subject(data), Method()).model
    # By hand: three failures in 100 + 100 + 100 + 500 hours watched.
    outcome = analyse(subject, Method("exponential", "mle"))
    assert (outcome.model.rate, outcome.describes_failures_only) == (pytest.approx(3 / 800), False)


def test_the_working_of_the_reliasoft_method_has_its_published_tables():
    text = shown(example("mixed_censoring"), "method=rrx&ranks=exact")
    assert "1 10.000 0.299065 0.062673 0.057673 0.000000 0.000000 0.419411 1.419411" in text  # B.6, B.7
    assert "2 42.837 0.000000 0.05248" in text
    assert "Midpoints 1.91367" in text
    assert "1 1.8456" in text  # B.10


def test_the_rank_table_has_the_5_and_95_percent_ranks():
    assert "0.0051 0.2589" in shown(example("grinder_wheels"))  # Kotwal's, for the first of ten


def test_the_share_failed_at_the_mean_and_the_typical_mechanisms_are_given():
    # 1 − exp(−Γ(1 + 1/β)^β), with the rivets' β.
    assert f"{1 - math.exp(-(math.gamma(1 + 1 / 1.929418) ** 1.929418)):.1%} of units have failed" in shown(
        RIVETS
    )
    assert "Ball bearings 2 Yes" in shown(RIVETS)
    assert "such as ceramics > 5 –" in shown(RIVETS)


@pytest.mark.parametrize(
    ("sheet", "query", "reading"),
    [
        ("specimens", "", "a burn-in of that length would help"),
        ("rivets", "", "is as bad as old"),
        ("rivets", "distribution=exponential", "a used unit is as good as new"),
    ],
)
def test_a_used_unit_is_set_against_a_new_one(sheet, query, reading):
    context = present(Subject(example(sheet)), QueryDict(f"{query}&already_run=10&at_age=20"))
    model, sentence = context["result"].model, context["calculator"].for_used_unit.sentence
    assert f"{model.reliability(30) / model.reliability(10):.2%} last another 20" in sentence
    assert reading in sentence


def test_a_part_with_no_fit_still_has_its_design_reliability():
    text = shown(LifeData([100]), unit="cycles", interval=4000)
    assert "400 90.48% 800 81.87%" in text  # the DAE's core module
    assert "4,000 36.79%" in text


def test_the_safe_zone_ends_at_the_median_or_the_tbo_whichever_is_first():
    def end(**facts):
        return present(Subject(RIVETS, **facts), QueryDict(), pieces=[])["result_charts"].design["layout"][
            "shapes"
        ][-1]["x1"]

    assert end() == pytest.approx(96.8894 * math.log(2) ** (1 / 1.929418))
    assert end(interval=60) == 60
