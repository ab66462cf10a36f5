import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import InputError, fit
from analysis.decisions import simulate_histories

FLEET = {"beta": 2.0, "alpha": 1000.0, "interval": 1000.0, "usage_per_month": 40.0, "months": 60}


def test_units_that_never_fail_are_changed_at_each_interval():
    units = simulate_histories(1, **FLEET | {"alpha": 1e12, "first_month": 5})
    assert list(units.installed_month) == [5, 30, 55]
    assert list(units.age) == [1000, 1000, 200]
    assert (list(units.reached_interval), list(units.still_installed)) == ([1, 1, 0], [0, 0, 1])


def test_a_fit_recovers_the_true_parameters_and_the_life_factor():
    units = simulate_histories(8000, **FLEET, life_factor=[1, 0.5] * 4000)
    for wing, alpha in enumerate((1000, 500)):
        fitted = fit(units.life_data.select(units.position % 2 == wing), method="mle")
        assert fitted.parameters == pytest.approx({"beta": 2, "alpha": alpha}, rel=0.03)


@given(st.floats(0.3, 8), st.sampled_from([None, 300, 1000]), st.integers(0, 70), st.integers(0, 99))
def test_each_position_always_holds_exactly_one_unit(beta, interval, first_month, seed):
    units = simulate_histories(
        5, **FLEET | {"beta": beta, "interval": interval}, first_month=first_month, seed=seed
    )
    assert list(units.position[units.still_installed]) == [0, 1, 2, 3, 4]
    removed = np.flatnonzero(~units.still_installed)
    assert list(units.installed_month[removed + 1]) == list(units.removed_month[removed])
    months = np.nan_to_num(units.removed_month, nan=60) - units.installed_month
    assert units.age == pytest.approx(40 * months, abs=1e-6)
    assert (units.age[units.failed] < (interval or np.inf)).all()


def test_the_seed_decides_the_history():
    first, again, other = (list(simulate_histories(9, **FLEET, seed=seed).age) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"beta": 0}, "beta"),
        ({"interval": -1}, "interval"),
        ({"alpha": [1, 2]}, "alpha"),
        ({"alpha": 1e-6}, "too many"),
    ],
)
def test_impossible_fleets_are_refused(change, words):
    with pytest.raises(InputError, match=words):
        simulate_histories(3, **FLEET | change)
